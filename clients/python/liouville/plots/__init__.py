"""Pictures of integrals. The kernel gives the points, and Matplotlib draws them."""
