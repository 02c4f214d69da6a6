"""Commands that run many designs."""

import typer

commands = typer.Typer()
