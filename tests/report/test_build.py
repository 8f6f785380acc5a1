"""The line that `build` prints."""

from pathlib import Path

from egoreport.planning.plan import full_plan
from egoreport.report.build import _describe
from egoreport.vocabulary import no_progress
from tests.helpers import study


def test_a_size_from_simulation_comes_with_its_simulated_power_and_the_tests_own_name():
    read = study(
        effects={"individual": None, "spillover": 1.5},
        design={"measured": "members", "treated": "members"},
        simulation={"size": True, "trials": 200},
    )
    plan = full_plan(read, no_progress)
    power = int(100 * plan.simulated_power.value + 0.5)
    expected = f"{power}% simulated power for the test of the effect on members."
    assert expected in _describe(plan, Path("out"), ["report.html"])
