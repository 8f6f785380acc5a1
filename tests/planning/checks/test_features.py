"""The simulation of recruitment, an inflation, adherence, margins and correlations that fade."""

import pytest

import egoreport
from egoreport.planning.checks.runs import check_by_simulation
from egoreport.planning.plan import formula_plan
from egoreport.vocabulary import no_progress
from tests.helpers import EVENT_TIME, MEMBERS_ONLY, RISK_RATIO, study

INFLATED = {"design": {"inflation": 1.37, "inflation_reason": "Clinics"}}
LARGE = {"effects": {"spillover": -0.6}}
NON_INFERIOR = {"effects": {"spillover": 0.0, "spillover_margin": 0.5}}
BY_A_MARGIN = {"effects": {"spillover": -1.0, "spillover_margin": -0.3}}
FADING = {"count": 2, "correlation": 0.6, "cluster_autocorrelation": 0.2}
# Each has a feature so strong that a simulation which ignored it would miss by far.
DESIGNS = {
    "recruitment": (LARGE, {"recruitment": {"members": 0.4}}),
    "by network": (
        {"effects": {"spillover": -1.2}, "design": {"members": 6}},
        {"adherence": {"intervention": 0.6, "contamination": 0.2}},
    ),
    "by person": (
        {"effects": {"spillover": -1.0}, "design": {"members": 4, "treated": "members"}},
        {"adherence": {"intervention": 0.6, "contamination": 0.2}},
    ),
    "fading": (
        {"outcome": {"icc": 0.4}, "design": {"members": 4}},
        {"visits": FADING | {"baseline": True, "baseline_correlation": 0.3}},
    ),
    "t tests of a ratio": (
        RISK_RATIO,
        MEMBERS_ONLY,
        {"effects": {"spillover": 0.5}, "design": {"members": 20, "small_sample": True}},
    ),
}
MARGINS = {
    "non-inferiority": (NON_INFERIOR,),
    "one-sided": (NON_INFERIOR, {"design": {"sides": 1, "alpha": 0.025}}),
    "looks": (NON_INFERIOR, {"effects": {"spillover_margin": 0.35}, "interim": {"looks": 2}}),
    "adherence": (BY_A_MARGIN, {"adherence": {"intervention": 0.7}}),
}


def checked(*tables, trials=3000):
    planned = study(MEMBERS_ONLY, *tables, simulation={"trials": trials})
    return check_by_simulation(formula_plan(planned), no_progress)


@pytest.mark.parametrize("name", DESIGNS)
def test_the_simulation_agrees_with_the_formulas(name):
    found = checked(*DESIGNS[name], trials=2000).tests["spillover"]
    assert found.power.value == pytest.approx(found.formula_power, abs=0.03)
    assert 0.03 < found.type_1_error.value < 0.07


@pytest.mark.parametrize("name", MARGINS)
def test_a_margin_has_one_tail_and_its_type_1_error_is_at_the_margin(name):
    found = checked(*MARGINS[name]).tests["spillover"]
    assert found.power.value == pytest.approx(found.formula_power, abs=0.025)
    assert found.level == 0.025
    assert found.type_1_error.value == pytest.approx(0.025, abs=0.009)


def test_a_role_with_no_margin_keeps_its_ordinary_test():
    planned = study(NON_INFERIOR, effects={"individual": -0.6}, simulation={"trials": 3000})
    tests = check_by_simulation(formula_plan(planned), no_progress).tests
    assert (tests["individual"].level, tests["spillover"].level) == (0.05, 0.025)
    assert tests["individual"].type_1_error.value == pytest.approx(0.05, abs=0.013)
    assert not tests["conjunctive"].too_many_false_positives


@pytest.mark.parametrize("effect", [-0.5, -0.55, -0.6, -0.7])
def test_the_trial_that_is_simulated_is_the_one_before_inflation(effect):
    planned = {"effects": {"spillover": effect}, "interim": {"looks": 2}}
    plain, inflated = checked(planned, trials=100), checked(planned, INFLATED, trials=100)
    assert inflated.tests == plain.tests
    assert inflated.before_inflation == formula_plan(study(MEMBERS_ONLY, planned)).enrolment
    assert plain.before_inflation is None


def test_a_fixed_size_is_divided_by_the_inflation():
    found = checked(INFLATED, {"design": {"networks": 136}}, trials=10)
    assert found.before_inflation.networks == 100


def test_a_simulated_size_is_inflated_afterwards():
    sized = (
        MEMBERS_ONLY,
        {"effects": {"spillover": -1}, "simulation": {"size": True, "trials": 100}},
    )
    plain, inflated = egoreport.plan(study(*sized)), egoreport.plan(study(*sized, INFLATED))
    assert inflated["enrolment"]["control"] == -(-137 * plain["enrolment"]["control"] // 100)
    assert inflated["simulation"]["tests"] == plain["simulation"]["tests"]
    before = inflated["simulation"]["enrolment_before_inflation"]
    assert before["networks"] == plain["enrolment"]["networks"]


@pytest.mark.parametrize(("primary", "where"), [("spillover", "notices"), ("overall", "warnings")])
def test_a_contradiction_under_looks_timed_by_one_role_does_not_fail_strict(primary, where):
    tables = {
        "outcome": {"control_rate": 2.0, "icc": 0.3},
        "design": {"primary": primary, "model": "separate", "networks": 12, "members": 6},
        "interim": {"looks": 2, "spending": "pocock"},
    }
    result = egoreport.plan(study(EVENT_TIME, tables, simulation={"trials": 500}))
    told = [key for key in ("warnings", "notices") if "type I error was" in " ".join(result[key])]
    assert told == [where]


@pytest.mark.parametrize(("networks", "warned"), [(38, True), (40, False)])
def test_a_ratios_t_test_is_trusted_from_20_networks_an_arm(networks, warned):
    planned = study(*DESIGNS["t tests of a ratio"], design={"networks": networks})
    assert ("small_arm" in [caution.kind for caution in formula_plan(planned).cautions]) == warned
