"""The [cad] section of a design file."""

from .fields import Section


class Cad(Section):
    """A CAD file that takes the place of the parametric shapes."""
