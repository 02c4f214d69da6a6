"""Commands on pipes and outlets."""

import typer

commands = typer.Typer()
