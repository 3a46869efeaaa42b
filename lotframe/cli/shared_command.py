"""What every command can do: take its flags from a file, save them, and list them by topic."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from lotframe.cli.console import explained
from lotframe.cli.settings.values import Values, is_path, overridden, texts_of
from lotframe.cli.topics import OUTPUT, topic_of, write_flags
from lotframe.errors import InputError

_SETTINGS = click.Option(
    ["--settings"],
    metavar="FILE.toml",
    expose_value=False,
    help="Take flags from this file. Those on the command line override it.",
)
_SAVE_SETTINGS = click.Option(
    ["--save-settings"],
    metavar="FILE.toml",
    expose_value=False,
    help="Write the flags of this run to a file, once it has succeeded.",
)
_TO_SAVE = "lotframe.settings"


class SharedCommand(click.Command):
    """A plain click command, with `--settings`, `--save-settings` and help by topic."""

    def __init__(self, plain: click.Command) -> None:
        params = [*plain.params, _SETTINGS, _SAVE_SETTINGS]
        super().__init__(plain.name, callback=plain.callback, params=params, help=plain.help)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        write_flags(ctx, formatter)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        values = self._typed(ctx, args)
        source = str(values.pop(_SETTINGS, ""))
        target = str(values.pop(_SAVE_SETTINGS, ""))
        wants_help = self.get_help_option(ctx) in values
        if not (source or target) or wants_help or ctx.resilient_parsing:
            return super().parse_args(ctx, args)
        with explained(debug="--debug" in args):
            if source:
                from lotframe.cli.settings.loading import load_settings

                values = overridden(load_settings(source, ctx, _commands(ctx)), values)
            self._check_files(values, source, target)
        if target:
            ctx.meta[_TO_SAVE] = target, values
        ctx.default_map = {str(flag.name): value for flag, value in values.items()}
        # The flags are all among the defaults now. What is parsed is only what may be left over.
        return super().parse_args(ctx, self._arguments(ctx, args, values))

    def invoke(self, ctx: click.Context) -> Any:
        result = super().invoke(ctx)
        if _TO_SAVE in ctx.meta:
            from lotframe.cli.settings.saving import save_settings

            target, values = ctx.meta[_TO_SAVE]
            with explained(debug=False):
                save_settings(target, self, values)
        return result

    def _typed(self, ctx: click.Context, args: list[str]) -> Values:
        """The flags on the command line, before click converts them."""
        found, _, _ = self.make_parser(ctx).parse_args(list(args))
        given = {flag: found.get(str(flag.name)) for flag in self.get_params(ctx)}
        return {flag: value for flag, value in given.items() if isinstance(value, str | list | bool)}

    def _arguments(self, ctx: click.Context, args: list[str], values: Values) -> list[str]:
        _, extra, _ = self.make_parser(ctx).parse_args(list(args))
        files = [str(value) for flag, value in values.items() if isinstance(flag, click.Argument)]
        return ["--", *files, *extra]

    def _check_files(self, values: Values, source: str, target: str) -> None:
        """Settings are an input and an output like any other."""
        from lotframe.output.destination import check_destination

        inputs = [source] if source else []
        outputs: list[str] = []
        for flag, value in values.items():
            if is_path(flag):
                paths = outputs if topic_of(self.name, flag) == OUTPUT else inputs
                paths += texts_of(value)
        for path in outputs:
            check_destination(path, [source] if source else [])
        if target and target != "-":
            check_destination(target, inputs)
            if Path(target).resolve() in {Path(path).resolve() for path in outputs}:
                raise InputError("two outputs have the same name")


def _commands(ctx: click.Context) -> Mapping[str, click.Command]:
    group = ctx.find_root().command
    return group.commands if isinstance(group, click.Group) else {str(group.name): group}
