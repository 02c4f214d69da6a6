"""The `valvekit` command: gathers the subcommands and turns errors into one message and an exit status."""

import atexit
import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from typer.core import TyperGroup
from typer.main import get_group

from ..core.errors import InputError, ValvekitError, unforeseen
from . import cad, flow, materials, qualification, serve, studies, verification
from .hydraulics import constant_flow, outlets, pipe_friction, transients, valve, valve_coefficients

_SECTIONS = {
    "Qualification": (serve, qualification, cad, studies, materials, verification),
    "Valve hydraulics": (flow, valve, valve_coefficients),
    "Line hydraulics": (transients, pipe_friction, outlets, constant_flow),
}


class _Commands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """List the commands by section, each with its whole first sentence, which the default cuts short."""
        for title, modules in _SECTIONS.items():
            listed = [item for module in modules for item in get_group(module.commands).commands.items()]
            with formatter.section(title):
                formatter.write_dl([(name, command.get_short_help_str(200)) for name, command in listed])


app = typer.Typer(
    cls=_Commands,
    help="Qualify butterfly valves: finite elements, AWWA C504 and EN 593 rules, fatigue and hydraulics.",
    epilog='Values carry their units, such as --diameter "0.3 m" or "12 in".\n\n'
    "Exit status: 0 pass, 1 fail or incomplete, 2 bad input, 3 the analysis could not be completed.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
for module in (module for modules in _SECTIONS.values() for module in modules):
    app.add_typer(module.commands)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"valvekit {version('valvekit')}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Holds the flags that come before a subcommand."""


@contextmanager
def _tidy_termination() -> Iterator[None]:
    """Has SIGTERM unwind the command as Ctrl-C does, so that no half-written results stay behind."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Searching the libraries' objects for garbage takes a quarter of a second as they load, and again at exit."""
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)
    usual = gc.get_threshold()
    gc.set_threshold(50_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy console cannot print every name
    try:
        with _tidy_termination(), _rare_collections():
            app(args=arguments, prog_name="valvekit")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0
    except ValvekitError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 3
    except Exception as error:
        # Python's own status for a crash is 1, which a script would read as a verdict.
        if os.environ.get("VALVEKIT_DEBUG"):
            raise
        print(f"Error: {unforeseen(error)}", file=sys.stderr)
        return 3
    return 0
