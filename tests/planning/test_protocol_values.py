"""Inputs as protocols state them. Expected values come from explicit matrices and quadrature."""

import math

import pytest

import egoreport
from egoreport.planning.inputs.described import describe
from egoreport.planning.inputs.scenarios import scenario_of
from egoreport.statistics.events import trusted_networks
from tests.helpers import HOUSEHOLDS, TESTS, study

RR, OR = ({"analysis": {"scale": scale}} for scale in ("risk_ratio", "odds_ratio"))
BY_DAY_28 = {"outcome": {"type": "time_to_event", "risk_time": 28, "follow_up": 28}}
NORMAL = {"outcome": {"type": "continuous", "control_risk": None}}
SEPARATE = {"design": {"model": "separate"}}


def effect(size, scale=None, margin=None, control=None):
    tables = {"effects": {"spillover": size, "scale": scale, "spillover_margin": margin}}
    return tables | ({"outcome": {"control_risk": control}} if control else {})


def sized(members, icc=0.1, **design):
    return {"design": {"members": members, **design}, "outcome": {"icc": icc}}


def networks(*tables):
    return float(trusted_networks("spillover", scenario_of(study(HOUSEHOLDS, *tables))))


def near(expected):
    """Match a value that is given to three decimals."""
    return pytest.approx(expected, abs=6e-4)


@pytest.mark.parametrize(
    "typed",
    [effect(-0.1), effect(0.5, "efficacy"), effect("50%", "efficacy"), effect(0.1, "treated")],
)
@pytest.mark.parametrize(("analysis", "expected"), [({}, 156.977), (RR, 157.488)])
def test_each_form_of_one_effect_gives_one_size(typed, analysis, expected):
    assert networks(typed, analysis) == near(expected)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (effect(0.6), 303.121),
        (effect(0.5, "efficacy"), 178.995),
        (effect(1 - 0.8**0.5, "treated"), 178.995),
    ],
)
def test_a_risk_over_a_time(typed, expected):
    assert networks(BY_DAY_28, typed) == near(expected)


def test_times_change_only_the_unit():
    in_days = {"outcome": {"dropout": 0.1, "dropout_time": 28, "follow_up": [0, 56]}}
    in_cycles = {"outcome": {"dropout": 0.1, "risk_time": None, "follow_up": [0, 2]}}
    first, second = (networks(BY_DAY_28, effect(0.6), each) for each in (in_days, in_cycles))
    assert first == pytest.approx(second, rel=1e-12)


@pytest.mark.parametrize(
    ("members", "given", "icc"), [(3, 1.5, 0.25), (2.1, 1.1, 0.088216), (3, 1, 0)]
)
def test_a_design_effect_implies_an_icc(members, given, icc):
    result = egoreport.plan(
        study(HOUSEHOLDS, sized(members, None), outcome={"design_effect": given})
    )
    assert result["inputs"]["icc"] == pytest.approx(icc, abs=6e-7)
    assert result["tests"]["spillover"]["design_effect"] == pytest.approx(given)


def test_a_design_effect_under_coxs_model():
    counts = {"members": None, "member_counts": {1: 30, 2: 35, 3: 25, 4: 10}}
    tables = {"design": counts, "outcome": {"icc": None, "design_effect": 1.31628}}
    assert scenario_of(study(HOUSEHOLDS, BY_DAY_28, effect(0.6), tables)).icc == pytest.approx(
        0.2, abs=1e-5
    )


def test_v_quin():
    """ACTRN12616000215426, analysed as a risk difference. It published 2,006 contacts."""
    tables = {"outcome": {"design_effect": 1.1}, "loss": {"networks": 0.167, "members": 0.1}}
    found = networks(effect(0.7, "efficacy", control=0.03), sized(2.1, None), tables)
    assert found == pytest.approx(936.35, abs=0.006)


def test_recruitment():
    tables = {"recruitment": {"members": 0.4, "indexes": 0.8}, "loss": {"members": 0.1}}
    assert networks(tables) == near(388.008)
    enrolment = egoreport.plan(study(HOUSEHOLDS, tables))["enrolment"]
    assert (enrolment["networks"], enrolment["approached"]) == (390, 488)
    assert (enrolment["participants"], enrolment["analysed"]) == (390 + 468, pytest.approx(421.2))


@pytest.mark.parametrize(
    "beside", [{}, {"design": {"small_sample": True}}, {"interim": {"looks": 3}}]
)
def test_an_inflated_trial_has_the_results_of_a_smaller_one(beside):
    inflated = {"design": {"networks": 300, "inflation": 1.5, "inflation_reason": "clinics"}}
    plain, found = (
        egoreport.plan(study(beside, d)) for d in ({"design": {"networks": 200}}, inflated)
    )
    for test in TESTS[:3] + TESTS[4:]:
        own, expected = found["tests"][test], plain["tests"][test]
        for name in ("power", "detectable_scale", "required_members", "design_effect"):
            assert own[name] == pytest.approx(expected[name], rel=1e-7), (test, name)
        if needs := expected["required_networks_exact"]:
            assert own["required_networks_exact"] == pytest.approx(1.5 * needs, rel=1e-7)


@pytest.mark.parametrize(
    ("tables", "shares", "by_network", "by_person"),
    [
        ([], (0.8, 0), (0.105422, 262.937), (0.099398, 260.321)),
        ([RR], (0.8, 0.1), (0.110558, 338.955), (0.098827, 332.443)),
        ([RR, sized(20, 0.02), effect(-0.16)], (0.6, 0.1), (0.067768, 68.352), (0.019025, 40.680)),
        (
            [NORMAL, sized(10, 0.05), effect(0.5, "standardised")],
            (0.7, 0),
            (0.0743, 43.890),
            (0.048721, 37.835),
        ),
        ([BY_DAY_28, effect(0.5)], (0.8, 0.1), (0.109110, 383.427), None),
    ],
)
def test_adherence_and_contamination(tables, shares, by_network, by_person):
    for by, expected in (("network", by_network), ("person", by_person))[: 1 + bool(by_person)]:
        adherence = {"adherence": {"intervention": shares[0], "contamination": shares[1], "by": by}}
        read = study(HOUSEHOLDS, *tables, adherence)
        assert describe(read, scenario_of(read)).adjusted_icc == pytest.approx(
            expected[0], abs=6e-7
        )
        assert networks(*tables, adherence) == near(expected[1])


def test_a_hazard_ratio_as_randomised():
    read = study(
        HOUSEHOLDS, BY_DAY_28, effect(0.5), adherence={"intervention": 0.8, "contamination": 0.1}
    )
    assert math.exp(scenario_of(read).estimand("member")) == pytest.approx(0.628697, abs=6e-7)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ([effect(0, margin=0.05)], 803.725),
        ([effect(0.2, "treated", margin=0.25)], 803.725),
        ([effect(-0.01, margin=0.025, control=0.05)], 440.306),
        ([RR, effect(1, "risk_ratio", margin=1.25)], 1010.305),
        ([RR, effect(0.8, "risk_ratio", margin=1.5, control=0.05)], 673.622),
        ([OR, effect(1, "odds_ratio", margin=0.7, control=0.7)], 470.250),
        ([RR, effect(0.7, "efficacy", margin=0.3)], 148.054),
        ([NORMAL, sized(2), effect(0, "standardised", margin=0.3)], 191.861),
    ],
)
def test_margins(tables, expected):
    assert networks(*tables) == near(expected)
    assert networks(*tables, {"design": {"sides": 1, "alpha": 0.025}}) == near(expected)


@pytest.mark.parametrize(
    ("icc", "visits", "adjusted", "expected"),
    [
        (
            0.1,
            {"correlation": 0.5, "count": 3, "cluster_autocorrelation": 0.5},
            (0.666667, 0.1),
            [170.860, 93.973, 68.344, 83.894, 180.025],
        ),
        (
            0.1,
            {"correlation": 0.5, "count": 3, "cluster_autocorrelation": 0.5, "baseline": True},
            (0.416667, 0.1),
            [106.787, 58.733, 42.715, 52.434, 112.516],
        ),
        (
            0.1,
            {"correlation": 0.6, "count": 3, "baseline": True, "baseline_correlation": 0.4},
            (0.573333, 0.062791),
            [146.939, 78.083, 55.131, 67.674, 154.094],
        ),
        (
            0.73,
            {"correlation": 0.61, "baseline": True, "cluster_autocorrelation": 0.7},
            (0.6279, 0.602346),
            [160.924, 128.928, 118.263, 145.171, 177.106],
        ),
    ],
)
def test_correlations_that_fade(icc, visits, adjusted, expected):
    read = study(SEPARATE, outcome={"icc": icc}, visits=visits)
    inputs, result = describe(read, scenario_of(read)), egoreport.plan(read)
    assert (inputs.visit_factor, inputs.adjusted_icc) == pytest.approx(adjusted, abs=6e-7)
    assert [result["tests"][test]["required_networks_exact"] for test in TESTS] == near(expected)
    assert (result["power_if_sharing_halves"] is None) == ("cluster_autocorrelation" in visits)


@pytest.mark.parametrize(
    ("analysis", "control", "expected"), [(RR, 0.3, 38.764), (OR, 0.3, 38.538), (RR, 0.5, 20.873)]
)
def test_mancl_and_derouens_correction(analysis, control, expected):
    typed = effect(0.5, "efficacy", control=control)
    assert networks(analysis, typed, sized(20, small_sample=True)) == near(expected)
