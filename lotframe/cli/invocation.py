"""Turns a command's options into one library call, and writes its result."""

import contextlib
from pathlib import Path
from typing import Any

import lotframe
from lotframe.cli.console import explained, progress_bar
from lotframe.errors import InputError
from lotframe.model import defaults


def invoke(call: str, options: dict[str, Any]) -> None:
    """The options that the user gave become keywords of the same name."""
    with explained(options.pop("debug")):
        from lotframe.cli.warming import compiling_in_parallel
        from lotframe.output import write_result

        given = {name: value for name, value in options.items() if value is not None and value != ()}
        if given.get("output") == "-":
            del given["output"]
        _check_files(given)
        output, chosen, view = (given.pop(name, None) for name in ("output", "format", "view"))
        report, per_item, scheduler = (given.pop(name, None) for name in ("report", "per_item", "scheduler"))
        given["registry"] = registry_with(given.pop("plugin", ()))
        if call != "reproduce":
            given["demand"] = _demand(given)

        with contextlib.ExitStack() as stack:
            if scheduler is not None:
                from lotframe.engine.remote import dask_client

                given["executor"] = stack.enter_context(dask_client(scheduler))
            elif call == "reproduce" and given.get("instances", 0) <= defaults.PAPER_INSTANCES:
                from lotframe.cli.forking import forked_pool

                given |= stack.enter_context(forked_pool(given.get("jobs")))
            if "executor" not in given:
                stack.enter_context(compiling_in_parallel(given.get("jobs")))
            result = getattr(lotframe, call)(**given, progress=stack.enter_context(progress_bar()))

        # Files come first, so that a closed pipe cannot lose them.
        if report is not None:
            lotframe.write_report(result, report)
        if per_item is not None:
            write_result(result, per_item, _per_item_format(per_item), "items")
        write_result(result, output, chosen, view)


def registry_with(files: tuple[str, ...]) -> "lotframe.Registry":
    registry = lotframe.Registry()
    for path in files:
        registry.load_file(path)
    return registry


def _check_files(given: dict[str, Any]) -> None:
    """Before the work, so that none is wasted."""
    from lotframe.output import check_destination, format_of

    inputs = [given[name] for name in ("file", "items", "receipts") if name in given]
    outputs = [given[name] for name in ("output", "report", "per_item") if name in given]
    if inputs.count("-") > 1:
        raise InputError("only one file can come from standard input")
    if len({Path(path).resolve() for path in outputs}) < len(outputs):
        raise InputError("two outputs have the same name")
    for path in outputs:
        check_destination(path, [*inputs, *given.get("plugin", ())])
    format_of(given.get("output"), given.get("format"))
    format_of(given.get("per_item"), None)


def _per_item_format(path: str) -> str | None:
    return None if Path(path).suffix else "csv"


def _demand(given: dict[str, Any]) -> Any:
    """Takes out the options that describe the demand."""
    import attrs

    reading = {name: given.pop(name) for name in attrs.fields_dict(lotframe.FileFormat) if name in given}
    drawing = {name: given.pop(name) for name in ("pattern", "periods", "instances", "seed") if name in given}
    given["file_format"] = lotframe.FileFormat(**reading)
    if "file" not in given:
        return lotframe.generate(**drawing, registry=given["registry"])
    if drawing.keys() - {"seed"}:
        raise InputError(f"--{next(iter(drawing))} is for generated demand, and cannot go with a FILE")
    if drawing:
        lotframe.note("--seed is for generated demand; a planner takes its own, as in hedge:seed=1")
    return given.pop("file")
