"""Unsteady flow in one pipe: water hammer, and the pressure-time method that measures flow with it."""
