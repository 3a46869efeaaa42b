"""The command line. Until a command runs, it imports nothing but click."""

import click

from lotframe import __version__
from lotframe.cli.commands import compare, plan, reproduce, run
from lotframe.cli.listing import plugins


@click.group(
    commands=[run, compare, plan, reproduce, plugins],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="lotframe")
def main() -> None:
    """When to order and how much, when only the next few periods of demand are known."""
