"""The kinds of flag."""

from collections.abc import Callable
from typing import Any

import click

Decorator = Callable[[Any], Any]


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def number(name: str, text: str) -> Decorator:
    return click.option(name, type=float, metavar="X", help=text)


def count(name: str, text: str) -> Decorator:
    return click.option(name, type=int, metavar="N", help=text)


def choice(name: str, choices: str, text: str) -> Decorator:
    return click.option(name, type=click.Choice(choices.split(), case_sensitive=False), help=text)
