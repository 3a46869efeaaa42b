import pytest

from lotframe import InputError, generate


@pytest.mark.parametrize(
    ("pattern", "demand"),
    [
        ("stationary:sigma=0,mu=7", [7, 7, 7, 7]),
        ("increasing:sigma=0,trend=10", [100, 110, 120, 130]),
        ("decreasing:sigma=0,trend=10", [130, 120, 110, 100]),
        ("seasonal:sigma=0,amplitude=20,season_length=4", [100, 80, 100, 120]),
    ],
)
def test_the_papers_formulas(pattern, demand):
    assert generate(pattern, 4, 1).values[0] == pytest.approx(demand)


def test_demand_is_drawn_again_until_it_is_positive():
    assert generate("stationary:sigma=300").values.min() > 0


def test_intermittent_demand():
    values = generate("intermittent:probability=0.2,size=5", instances=100).values
    assert (values > 0).mean() == pytest.approx(0.2, abs=0.01)
    assert values[values > 0].mean() == pytest.approx(5, abs=0.2)


def test_a_wave_may_not_go_below_zero():
    with pytest.raises(InputError, match="makes demand negative"):
        generate("seasonal:amplitude=101")
