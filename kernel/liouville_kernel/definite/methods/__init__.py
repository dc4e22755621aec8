"""The ways to a closed form or to a proof of divergence."""
