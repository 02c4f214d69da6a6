"""The [hydraulics] section of a design file."""

from .fields import Section


class Hydraulics(Section):
    """The valve's own flow and torque coefficients, and the system it works in."""
