import os

import pytest

from lotframe import InputError, LotframeError, plan, write, write_report
from lotframe.output.destination import whole_file


def test_an_interrupted_write_leaves_the_old_file_and_no_other(file):
    path = file("old", "orders.csv")

    def interrupted():
        with whole_file(path) as stream:
            stream.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert {entry.name: entry.read_text() for entry in path.parent.iterdir()} == {"orders.csv": "old"}


def test_a_replaced_file_keeps_its_permissions(file):
    path = file("old", "orders.csv")
    path.chmod(0o600)
    write(plan([1], setup_cost=1, holding_cost=1), path)
    assert (path.stat().st_mode & 0o777, path.read_text()[:5]) == (0o600, "item,")


@pytest.mark.parametrize("writer", [write, write_report])
def test_never_over_an_input_under_any_name(file, writer):
    demand = file("1\n2\n")
    link = demand.with_name("link.csv")
    link.symlink_to(demand)
    with pytest.raises(InputError, match="which is an input"):
        writer(plan(demand, setup_cost=1, holding_cost=1), link)
    assert demand.read_text() == "1\n2\n"


@pytest.mark.parametrize("writer", [write, write_report])
def test_never_over_a_read_only_file(file, writer):
    path = file("signed off", "orders.csv")
    path.chmod(0o444)
    with pytest.raises(InputError, match="which is read-only"):
        writer(plan([1], setup_cost=1, holding_cost=1), path)
    assert path.read_text() == "signed off"


def test_an_open_stream_is_continued_under_any_name(file):
    log = file("earlier\n", "log")
    with log.open("a") as appended:
        link = log.with_name("link.csv")
        link.symlink_to(f"/dev/fd/{appended.fileno()}")
        write(plan({"item": ["é"], "demand": [1]}, setup_cost=1, holding_cost=1), link)
    assert log.read_text().startswith("earlier\nitem,")


def test_a_closed_pipe_other_than_standard_output_is_a_failure():
    reader, writer = os.pipe()
    os.close(reader)
    with pytest.raises(LotframeError, match="Broken pipe"):
        write(plan([1], setup_cost=1, holding_cost=1), f"/dev/fd/{writer}")
    os.close(writer)
