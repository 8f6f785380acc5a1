"""A printed power never claims more than is true."""

import pytest

from egoreport.report import rounding


@pytest.mark.parametrize(
    ("value", "target", "formula", "simulated"),
    [
        (0.7996, 0.8, "79%", "79.9%"),
        (0.8, 0.8, "80%", "80%"),
        (0.858, 0.9, "85%", "86%"),
        (0.9996, 0.8, "99%", ">99%"),
        (1.0, 0.8, ">99%", ">99%"),
        (0.004, 0.8, "<1%", "<1%"),
        (0.97496, 0.975, "97.4%", "97.49%"),
    ],
)
def test_power(value, target, formula, simulated):
    assert (rounding.power(value, target), *rounding.simulated(value, target)) == (
        formula,
        simulated,
    )


def test_an_interval_that_just_misses_the_target_is_not_rounded_up_to_it():
    assert rounding.simulated(0.783, 0.8, (0.7702, 0.7951)) == ["78.3%", "77.0%", "79.5%"]
    assert rounding.simulated(0.804, 0.8, (0.7917, 0.8163)) == ["80%", "79%", "82%"]


def test_a_correlation_has_two_decimals_or_all_that_were_typed():
    values = (0.1, 0.115, 0.088216345, 0, -0.2, 1.01)
    assert [*map(rounding.coefficient, values)] == ["0.10", "0.115", "0.0882", "0", "−0.20", "1.01"]
