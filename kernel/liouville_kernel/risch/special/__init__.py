"""Antiderivatives in special functions, for integrands that the Risch algorithm has given up or refuted."""
