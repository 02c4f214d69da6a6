"""Commands that complete and qualify a design."""

import typer

commands = typer.Typer()
