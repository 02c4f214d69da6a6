"""Commands on the valve's torque, head loss and cavitation."""

import typer

commands = typer.Typer()
