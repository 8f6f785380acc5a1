"""The simulation check of every kind of design."""

import pytest

import egoreport
from egoreport.errors import InputError
from tests.helpers import BINARY, TESTS, study

MEMBERS = {"effects": {"individual": None}, "design": {"measured": "members"}}
INDEXES = {"effects": {"spillover": None}, "design": {"measured": "indexes"}}
COUNT = {
    "outcome": {"type": "count", "variance": None, "control_rate": 2.0, "dispersion": 0.8},
    "effects": {"individual": 0.55, "spillover": 0.65},
}
EVENT_TIME = {
    "outcome": {"type": "time_to_event", "variance": None, "control_rate": 0.5}
    | {"follow_up": [1.0, 3.0], "dropout": 0.1},
    "effects": {"individual": 0.5, "spillover": 0.55},
}
VISITS = {"visits": {"count": 3, "correlation": 0.5, "missed": 0.2}}
POCOCK = {"interim": {"looks": 3, "spending": "pocock"}}
DESIGNS = {
    "members only": (MEMBERS,),
    "indexes only": (INDEXES, {"outcome": {"icc": None}, "effects": {"individual": 0.45}}),
    "own correlation": ({"index_outcome": {"correlation": 0.5}, "design": {"networks": 120}},),
    "two types": (COUNT, {"index_outcome": {"type": "continuous", "variance": 1.0}}),
    "risk ratio": (BINARY, MEMBERS, {"analysis": {"scale": "risk_ratio"}}),
    "odds ratio, visits": (BINARY, VISITS, {"analysis": {"scale": "odds_ratio"}}),
    "count": (COUNT,),
    # At 100 networks the sandwich is still optimistic: see docs/methods/validation.md.
    "event time": (EVENT_TIME, {"effects": {"individual": 0.6, "spillover": 0.65}}),
    "baseline": (VISITS, {"visits": {"baseline": True}}),
    "visits, covariates": (MEMBERS, VISITS, {"covariates": {"r2_between": 0.3, "r2_within": 0.4}}),
    "looks": (MEMBERS, POCOCK, {"effects": {"spillover": -0.27}}),
    "looks by events": (EVENT_TIME, MEMBERS, POCOCK),
}


@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.long
def test_the_simulation_agrees_with_the_formulas(name):
    planned = study(*DESIGNS[name])
    tests = egoreport.simulate(planned, trials=2500)["tests"]
    assert [test for test in TESTS if tests[test]["power"] is not None] == list(planned.tests)
    for test in planned.tests:  # Each margin is about three standard errors.
        assert tests[test]["power"] == pytest.approx(tests[test]["formula_power"], abs=0.03)
        assert 0.03 < tests[test]["type_1_error"] < 0.07


def test_one_comparison_of_three_arms_is_tested_at_the_divided_alpha():
    found = egoreport.simulate(study(MEMBERS, design={"arms": 3}), trials=3000)["tests"]
    assert found["spillover"]["type_1_error"] == pytest.approx(0.025, abs=0.009)
    assert found["spillover"]["power"] == pytest.approx(0.8, abs=0.025)
    assert (found["joint"]["power"], found["joint"]["formula_power"]) == (None, None)


@pytest.mark.long
def test_a_formula_that_leaves_out_some_crossings_is_not_contradicted_by_them():
    planned = study(POCOCK, effects={"individual": -0.3}, design={"networks": 200})
    found = egoreport.simulate(planned, trials=2500)["tests"]["conjunctive"]
    assert found["power"] > found["formula_power"]
    assert "it is cautious" in found["notes"][0]
    nil = study(POCOCK, effects={"spillover": 0}, design={"primary": "individual"})
    found = egoreport.simulate(nil, trials=1000)["tests"]["spillover"]
    assert not found["contradicts_formula"]


def test_on_a_ratio_scale_a_failed_fit_counts_as_not_rejecting():
    # With an ICC of 0, none of 123 exposed members has an event with chance 0.99^123.
    rare = {"outcome": {"control_risk": 0.1, "icc": 0}, "design": {"members": 3, "networks": 82}}
    ratio = {"effects": {"spillover": -0.09}, "analysis": {"scale": "risk_ratio"}}
    result = egoreport.simulate(study(BINARY, MEMBERS, rare, ratio), trials=3000)
    assert result["failed_fits"] / 3000 == pytest.approx(0.99**123, abs=0.025)
    assert result["tests"]["spillover"]["power"] < 1 - result["failed_fits"] / 3000
    assert "count as not rejecting" in " ".join(result["warnings"])


def test_a_correlation_that_no_generator_reaches_leaves_the_simulation_out():
    far = EVENT_TIME, {"outcome": {"icc": 0.8}, "effects": {"individual": 3.0, "spillover": 0.3}}
    result = egoreport.plan(study(*far, simulation={"trials": 100}))
    assert result["simulation"] is None
    assert any("left out" in text and "an ICC of 0.8" in text for text in result["warnings"])
    with pytest.raises(InputError, match=r"an ICC of 0\.8"):
        egoreport.simulate(study(*far))
    with pytest.raises(InputError, match=r"simulation\.size.*an ICC of 0\.8"):
        egoreport.plan(study(*far, simulation={"size": True}))


def test_a_null_that_no_generator_reaches_is_left_empty_with_the_reason():
    far = {"outcome": {"icc": 0.8}, "effects": {"individual": 0.2, "spillover": 0.2}}
    tests = egoreport.simulate(study(EVENT_TIME, far, design={"networks": 150}), trials=20)["tests"]
    assert tests["individual"]["type_1_error"] is None
    assert "an ICC of 0.8" in tests["individual"]["notes"][0]
    assert tests["joint"]["type_1_error"] is not None


def test_visits_count_towards_the_limit_on_a_trials_size():
    with pytest.raises(InputError, match="1,080,000 measurements is over the limit"):
        egoreport.simulate(study(VISITS, design={"networks": 120_000}), trials=10)


@pytest.mark.parametrize(("networks", "warned"), [(420, True), (430, False)])
def test_skewed_counts_are_warned_of_below_20_effective_events(networks, warned):
    # A treated index is worth 1.5/(1 + 10 × 1.5) events, so 20 takes 213.3 of them.
    skewed = {"outcome": {"control_rate": 3.0, "dispersion": 10.0}, "effects": {"individual": 0.5}}
    result = egoreport.plan(study(COUNT, skewed, design={"networks": networks}))
    assert ("counts vary so much" in " ".join(result["warnings"])) == warned


@pytest.mark.parametrize(("spending", "warned"), [("pocock", True), ("obrien_fleming", False)])
def test_a_small_first_look_is_warned_of_sooner_if_it_spends_much_alpha(spending, warned):
    planned = study(COUNT, design={"networks": 150}, interim={"looks": 3, "spending": spending})
    assert ("first look has about 50" in " ".join(egoreport.plan(planned)["warnings"])) == warned


@pytest.mark.long
def test_simulated_looks_wait_for_the_events_that_the_primary_test_uses():
    # Nearly every index soon has the event. Counting theirs, no trial would stop early.
    tables = {
        "outcome": {"control_rate": 0.1, "follow_up": 2.0, "dropout": None, "icc": 0.05},
        "index_outcome": {"control_rate": 6.0},
        "effects": {"individual": 1.3, "spillover": 0.6},
        "design": {"primary": "spillover"},
    }
    found = egoreport.simulate(study(EVENT_TIME, POCOCK, tables), trials=400)["tests"]["spillover"]
    # Schoenfeld's z at 51 events has the mean log(1/0.6) × √51/2 = 1.82, against a bound of 2.28.
    assert found["chance_of_stopping"][0] == pytest.approx(0.32, abs=0.08)
    assert sum(found["chance_of_stopping"]) == pytest.approx(found["power"])
