"""Has scenes painted in a child process with a time limit, because a missing or broken OpenGL can abort it."""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Self

from ...core.child_process import ChildDied, ChildProcess, ChildTimedOut
from ...core.errors import InputError

# With OpenGL and without. These names are released: users set them, and results.json records them.
PAINTERS = ("pyvista", "matplotlib")
TIME_LIMIT = 120.0


class PaintingProcess:
    """Starts its painter at once, so that opening one before an analysis hides the time that VTK takes to load."""

    def __init__(self, time_limit: float = TIME_LIMIT) -> None:
        first = os.environ.get("VALVEKIT_PICTURES", "").lower() or PAINTERS[0]
        if first not in PAINTERS:
            raise InputError(f"VALVEKIT_PICTURES: '{first}' is not known; set it to {' or '.join(PAINTERS)}")
        self.painter: str | None = None
        """The one that painted the last pictures; None if all failed."""
        self.failures: list[str] = []
        self._painters, self._time_limit = PAINTERS[PAINTERS.index(first) :], time_limit
        self._child: ChildProcess | None = None
        self._closed = False
        with suppress(OSError):  # `paint` tries again, and reports it
            self._start(first)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed = True
        self._stop()

    def _start(self, painter: str) -> ChildProcess:
        from .painters import paint

        child = self._child = ChildProcess()
        child.start(paint, painter, [])
        return child

    def _stop(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.stop()

    def paint(self, scenes: Sequence[Any]) -> list[bytes] | None:
        """A JPEG for each `painters.Scene`, or None if no painter could make them."""
        from .painters import paint

        self.painter, self.failures = None, []
        for painter in self._painters:
            if self._closed:
                break
            try:
                child = self._child or self._start(painter)
                child.wait(self._time_limit)
                photos, self.painter = child.call(paint, painter, scenes, time_limit=self._time_limit), painter
                return photos
            except ChildTimedOut:
                self.failures.append(f"{painter} did not finish in {self._time_limit:g} s")
            except ChildDied as death:
                self.failures.append(f"{painter} stopped with {death}")
            except Exception as error:  # the numbers are worth a report without pictures
                self.failures.append(f"{painter} stopped on {type(error).__name__}: {error}")
            finally:
                self._stop()
        return None
