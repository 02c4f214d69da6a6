"""Progress on standard error: a spinner on a terminal, plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_lines() -> Iterator[Callable[[str], None]]:
    """A function to call with a line of text as each step starts."""
    if not sys.stderr.isatty():
        start = time.perf_counter()
        yield lambda text: print(f"[{time.perf_counter() - start:5.1f} s] {text}", file=sys.stderr, flush=True)
        return

    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn("line"), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        task = display.add_task("Starting", total=None)
        yield lambda text: display.update(task, description=text, refresh=True)
