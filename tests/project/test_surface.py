"""The released surface. A line may be added to `surface.txt`; none may be changed or taken out."""

import configparser
import inspect
import json
import subprocess
import sys
from pathlib import Path

import lotframe
import lotframe.report
import lotframe.solver
import lotframe.testing
from lotframe.cli import lotframe as command_line
from lotframe.registry import hookspecs
from tests.support import PAPER_COSTS, ROOT


def parameters(function):
    return [f"({name})" for name in inspect.signature(function).parameters if name != "self"]


def library():
    for module in (lotframe, lotframe.report, lotframe.solver, lotframe.testing):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path
            if inspect.isfunction(thing):
                yield from (f"{path} {place} {argument}" for place, argument in enumerate(parameters(thing)))
            elif inspect.isclass(thing) and not issubclass(thing, BaseException):
                members = thing.__annotations__ if issubclass(thing, dict) else dir(thing)
                yield from (f"{path}.{member}" for member in members if not member.startswith("_"))
    yield from (f"hook {name}" for name in dir(hookspecs) if name.startswith("lotframe_"))
    for entry in lotframe.Registry().strategies():
        if entry.package == "lotframe":
            yield from (f"{entry.kind} {entry.name} {option}".strip() for option in ["", *entry.options])


def outputs(folder):
    demand = {"item": ["a"], "location": ["N"], "demand": [1]}
    results = {
        "run": (lotframe.simulate(demand, **PAPER_COSTS), "items orders grid"),
        "plan": (lotframe.plan(demand, **PAPER_COSTS), "orders grid items actions"),
        "compare": (lotframe.compare(demand, "ww", 1, **PAPER_COSTS), "summary items best"),
        "forecast": (lotframe.forecast([[1, 2]], forecaster="mean", warmup=1), "forecast scores items"),
        "reproduce": (lotframe.reproduce("ww", 2), "summary"),
    }
    for name, (result, views) in results.items():
        for view in views.split():
            lotframe.write(result, folder / "out.csv", view=view)
            yield from (
                f"csv {name} {view} {c}" for c in (folder / "out.csv").read_text().splitlines()[0].split(",")
            )
        lotframe.write(result, folder / "out.json")
        output = json.loads((folder / "out.json").read_text())
        yield from (f"json {name} {key}" for key in output)
        yield from (
            f"json {name} {part} {key}" for part in ("items", "rows") for key in output.get(part, [{}])[0]
        )


def surface(folder):
    flags = (
        f"{name} {flag}"
        for name, command in command_line.commands.items()
        for p in command.params
        for flag in p.opts
    )
    return sorted({*library(), *flags, *outputs(folder)})


def test_the_surface_is_as_released(tmp_path):
    assert surface(tmp_path) == Path(__file__).with_name("surface.txt").read_text().splitlines()


def test_importing_prints_and_configures_nothing():
    script = (
        "import logging, signal, warnings, gc; import numba, polars\n"
        "state = lambda: (list(warnings.filters), list(logging.root.handlers), "
        "gc.get_threshold(), signal.getsignal(15))\n"
        "before = state(); from lotframe import *; Registry(); assert state() == before"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_every_package_is_in_the_distribution():
    settings = configparser.ConfigParser()
    settings.read(ROOT / "setup.cfg")
    roots = [(ROOT, "lotframe"), (ROOT / "plugins", "lotframe_plugins")]
    found = {
        ".".join(path.parent.relative_to(root).parts)
        for root, name in roots
        for path in (root / name).rglob("*.py")
    }
    assert set(settings["options"]["packages"].split()) == found
