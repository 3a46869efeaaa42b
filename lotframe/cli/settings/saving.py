"""Writes the flags of a run as a settings file."""

import os
from pathlib import Path

import click
import tomli_w

from lotframe.cli.settings.values import FORMAT_VERSION, VERSION_KEY, Typed, Values, is_path, texts_of
from lotframe.cli.topics import OUTPUT, STRATEGIES, name_of, topic_of
from lotframe.output.destination import whole_file

_HEAD = "# Settings for lotframe's --settings. A key is a flag, and paths count from this file's folder.\n"


def save_settings(path: str, command: click.Command, values: Values) -> None:
    """What describes the data serves every command. What to run, and where it goes, is this one's own."""
    general: dict[str, object] = {VERSION_KEY: FORMAT_VERSION}
    own: dict[str, object] = {}
    for flag in command.params:
        if flag in values:
            table = own if topic_of(command.name, flag) in (STRATEGIES, OUTPUT) else general
            table[name_of(flag)] = _stored(values[flag], flag, Path(path).parent.resolve())
    if own:
        general[str(command.name)] = own
    with whole_file(None if path == "-" else path) as stream:
        stream.write((_HEAD + tomli_w.dumps(general)).encode())


def _stored(value: Typed, flag: click.Parameter, folder: Path) -> object:
    if isinstance(value, bool):
        return value
    texts = texts_of(value)
    if is_path(flag):
        texts = [_relative(text, folder) for text in texts]
    if flag.multiple:
        return texts
    if flag.type in (click.INT, click.FLOAT):
        return int(texts[0]) if flag.type is click.INT or texts[0].isdecimal() else float(texts[0])
    return texts[0]


def _relative(path: str, folder: Path) -> str:
    """A path that has no folder in common with the settings stays absolute."""
    if path == "-":
        return path
    # The name is not resolved, as it may be a link to each week's newest export.
    target = Path(path).parent.resolve() / Path(path).name
    if target.parts[:2] != folder.parts[:2]:
        return target.as_posix()
    return Path(os.path.relpath(target, folder)).as_posix()
