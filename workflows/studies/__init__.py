"""Running many designs: sweeps, optimisation and product ranges."""
