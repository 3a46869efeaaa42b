"""Installs the example plugin, and a broken one, into an environment of their own."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.support import EXAMPLES


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stranger")
    venv.create(folder / "env")
    executable = str(folder / "env" / "bin" / "python")
    (site,) = (folder / "env").glob("lib/*/site-packages")
    # lotframe and its dependencies are borrowed, so that nothing is downloaded.
    (site / "borrowed.pth").write_text(f"import site; site.addsitedir({sysconfig.get_path('purelib')!r})\n")
    package = shutil.copytree(EXAMPLES / "lotframe-extras", folder / "source")
    install = ["install", "--quiet", "--no-index", "--no-deps", "--no-build-isolation", str(package)]
    subprocess.run([sys.executable, "-m", "pip", "--python", executable, *install], check=True)
    broken = site / "broken_plugin-1.dist-info"
    broken.mkdir()
    (broken / "METADATA").write_text("Metadata-Version: 2.1\nName: broken-plugin\nVersion: 1\n")
    (broken / "entry_points.txt").write_text("[lotframe]\nbroken = no_such_module\n")

    def run(*arguments):
        return subprocess.run(
            [executable, *arguments], cwd=folder, capture_output=True, text=True, check=True
        )

    return run


def test_its_strategies_are_listed_and_a_broken_plugin_gives_one_warning(python):
    done = python("-m", "lotframe", "plugins", "--format=json")
    listed = {
        (entry["kind"], entry["name"])
        for entry in json.loads(done.stdout)["strategies"]
        if entry["package"] == "lotframe-extras"
    }
    assert listed == {
        ("planner", "stop-at-peak"),
        ("forecaster", "median"),
        ("valuation", "saturating"),
        ("pattern", "promotions"),
    }
    (warning,) = done.stderr.splitlines()
    assert "'broken' of broken-plugin" in warning


def test_they_all_run(python):
    line = "compare --planner stop-at-peak:reach=4 --planner eiv --planner ww --valuation saturating"
    line += " --forecaster median --pattern promotions --periods 40 --horizons 2 --format json"
    cost = {
        row["planner"]: row["cost"]
        for row in json.loads(python("-m", "lotframe", *line.split()).stdout)["rows"]
    }
    # With two periods in sight the plugin's rule takes both, as ww does; its valuation makes eiv buy beyond.
    assert cost["stop-at-peak:reach=4"] == cost["ww"] != cost["eiv"]


def test_they_pass_the_conformance_kit(python):
    names = {
        "planner": "stop-at-peak",
        "forecaster": "median",
        "valuation": "saturating",
        "pattern": "promotions",
    }
    checks = "; ".join(f"print(check_{kind}({name!r}, 20))" for kind, name in names.items())
    assert python("-c", f"from lotframe.testing import *; {checks}").stdout.split() == ["None"] * 4
