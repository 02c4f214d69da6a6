"""Commands, progress and exit codes. No engineering."""

from .app import main

__all__ = ["main"]
