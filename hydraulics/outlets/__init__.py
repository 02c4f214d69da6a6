"""Outlets along a pipe: gated irrigation pipe and drip laterals."""
