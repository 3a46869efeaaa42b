import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, Phase, settings

from lotframe.cli import lotframe

settings.register_profile(
    "lotframe",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    phases=[Phase.explicit, Phase.generate, Phase.shrink],
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("lotframe")


@pytest.fixture
def file(tmp_path):
    """Writes a file and returns its path."""

    def write(content, name="demand.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command line in the test's own folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0, stdin=None):
        result = CliRunner().invoke(lotframe, shlex.split(line), input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def sales():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not (folder / "jewelry.csv").exists():
        pytest.skip("the sales data sets are not here")
    return folder
