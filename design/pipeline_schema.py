"""The [pipeline] section of a design file."""

from .fields import Section


class Pipeline(Section):
    """The line that the valve closes, for the surge check."""
