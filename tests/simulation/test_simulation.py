import pytest
from scipy import stats

import egoreport
from tests.helpers import BINARY, study

LARGE = {"design": {"networks": 160}}
MESSY = {"design": {"members_sd": 1.1}, "loss": {"networks": 0.05, "indexes": 0.1, "members": 0.2}}
SEPARATE = {"design": {"model": "separate"}}


@pytest.mark.parametrize(
    "tables",
    [
        (LARGE,),
        (LARGE, MESSY, SEPARATE, {"outcome": {"index_variance": 0.7}, "design": {"sides": 1}}),
        (LARGE, {"covariates": {"r2_between": 0.5, "r2_within": 0.3}}),
        (BINARY, MESSY, {"outcome": {"control_risk": 0.5}, "design": {"networks": 220}}),
        (
            {
                "effects": {"individual": 1.3, "spillover": 0.9},
                "design": {"members": 5, "networks": 12, "small_sample": True},
            },
        ),
    ],
)
@pytest.mark.long
def test_the_simulation_agrees_with_the_formulas(tables):
    for result in egoreport.simulate(study(*tables), trials=5000)["tests"].values():
        assert result["power"] == pytest.approx(result["formula_power"], abs=0.025)
        assert 0.025 < result["type_1_error"] < 0.065


def test_z_tests_in_a_tiny_trial_are_contradicted():
    tiny = study(
        effects={"individual": 1, "spillover": 1},
        design={"networks": 8, "members": 5},
        outcome={"icc": 0.3},
    )
    result = egoreport.simulate(tiny, trials=4000)
    assert result["tests"]["overall"]["contradicts_formula"]
    assert "type I error was" in " ".join(result["warnings"])


def test_the_seed_fixes_the_result_and_intervals_are_wilsons():
    first, again, other = (egoreport.simulate(study(), trials=300, seed=seed) for seed in (1, 1, 2))
    assert first.to_json() == again.to_json()
    assert first["tests"] != other["tests"]
    joint = first["tests"]["joint"]
    expected = stats.binomtest(round(joint["power"] * 300), 300).proportion_ci(method="wilson")
    assert joint["power_interval"] == pytest.approx(expected, abs=1e-6)


def test_failed_fits_are_counted_and_warned_of():
    # With no event among 10 treated indexes at risk 0.15, which has chance 0.85^10, a fit fails.
    result = egoreport.simulate(study(BINARY, design={"networks": 20, "members": 8}), trials=2000)
    assert result["failed_fits"] / 2000 == pytest.approx(0.85**10, abs=0.035)
    assert "The fit failed in" in " ".join(result["warnings"])


def test_an_impossible_null_is_left_empty_with_the_reason():
    planned = study(BINARY, effects={"individual": 0.3, "spillover": 0.3}, outcome={"icc": 0.7})
    tests = egoreport.simulate(planned, trials=50)["tests"]
    assert tests["individual"]["type_1_error"] is None
    assert "Fréchet" in tests["individual"]["notes"][0]
    assert tests["joint"]["type_1_error"] is not None


def test_progress_is_reported_in_chunks():
    steps = []
    egoreport.simulate(
        study(), trials=1000, progress=lambda task, done, total: steps.append(done / total)
    )
    assert len(steps) > 4
    assert (steps == sorted(steps), steps[-1]) == (True, 1)
