from collections import Counter

from lotframe import InputError, read_demand
from tests.reading.exports import make_export

EXPORTS = 200


def outcome(path, truth):
    try:
        demand = read_demand(path)
    except InputError:
        return "refused"
    # An item's name tells the same items apart as its code.
    found = {
        (item.removeprefix("Fine "), demand.calendar.period(period)): quantity
        for item, row in zip(demand.items, demand.values.tolist(), strict=True)
        for period, quantity in enumerate(row)
        if quantity
    }
    return "read" if found == truth else "misread"


def test_an_export_is_read_as_its_truth_or_refused(file):
    outcomes = {}
    for seed in range(EXPORTS):
        export = make_export(seed)
        outcomes[seed] = outcome(file(export.text), export.truth)
    assert [seed for seed, result in outcomes.items() if result == "misread"] == []
    assert Counter(outcomes.values())["read"] >= 0.95 * EXPORTS
