"""Commands on CAD files."""

import typer

commands = typer.Typer()
