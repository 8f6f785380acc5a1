"""Where the inputs of protocols meet: what is not asked for, what is swept, and what is refused."""

import re

import numpy as np
import pytest
from scipy.stats import norm

import egoreport
from egoreport.planning.plan import formula_plan
from egoreport.planning.sensitivity.tipping_points import tolerances
from tests.helpers import COUNT, EVENT_TIME, HOUSEHOLDS, INDEXES_ONLY, MEMBERS_ONLY, study

DYADS = {"design": {"members": 1}, "outcome": {"icc": None}}
BY_DESIGN_EFFECT = {"outcome": {"icc": None, "design_effect": 1.5}}
IN_SDS = {"outcome": {"variance": None}, "effects": {"scale": "standardised"}}
NO_WORSE = {"effects": {"spillover": 0, "spillover_margin": 0.05}}
ADHERENCE = {"adherence": {"intervention": 0.8}}
VISITS = {"visits": {"count": 3, "correlation": 0.5}}
SMALL_RATIO = {"design": {"small_sample": True}, "analysis": {"scale": "risk_ratio"}}
KEYWORDS = {"measured": "members", "members": 3, "icc": 0.1, "control_risk": 0.2, "spillover": -0.1}


def needs(*tables, **more):
    return egoreport.plan(study(*tables, **more))["tests"]["spillover"]["required_networks_exact"]


def test_dyads_need_neither_an_icc_nor_an_sd():
    read = study(MEMBERS_ONLY, DYADS, IN_SDS, costs={"per_index": 10, "per_member": 1})
    result, two_groups = egoreport.plan(read), 4 * (norm.isf(0.025) + norm.ppf(0.8)) ** 2 / 0.35**2
    test = result["tests"]["spillover"]
    assert test["required_networks_exact"] == pytest.approx(two_groups, rel=1e-5)
    assert (result["inputs"]["icc"], result["inputs"]["variance"]) == (None, None)
    assert (test["required_members"], result["costs"]["cheapest"]["members"]) == (None, 1)
    assert not {"icc", "variance", "members"} & set(egoreport.grid(read))
    with pytest.raises(egoreport.InputError, match="larger networks need one"):
        egoreport.grid(read, "members")


def test_a_treated_mean_or_rate_is_the_same_effect():
    treated = {"effects": {"scale": "treated", "individual": 11.65, "spillover": 11.65}}
    assert needs(treated, outcome={"control_mean": 12}) == pytest.approx(121.74, abs=0.005)
    rates = {"effects": {"scale": "treated", "individual": 1.2, "spillover": 1.5}}
    assert needs(COUNT, rates) == pytest.approx(249.341, abs=6e-4)


def test_indexes_share_the_time_of_a_risk_unless_they_have_their_own():
    risk = {"outcome": {"control_rate": None, "control_risk": 0.2, "risk_time": 2}}
    for own, hazard in (
        ({"control_risk": 0.5}, np.log(2) / 2),
        ({"risk_time": 4}, -np.log(0.8) / 4),
    ):
        roles = egoreport.plan(study(EVENT_TIME, risk, index_outcome=own))["inputs"]["roles"]
        assert roles["index"]["control"] == pytest.approx(hazard)


def test_looks_that_end_above_one_are_read_in_proportion():
    assert study(interim={"looks": [60, 120, 240]}).interim.looks == (0.25, 0.5, 1)


def test_the_icc_that_a_design_effect_implies_holds_at_other_sizes():
    axes = {"design_effect": [1.5, 2, 4], "members": [3, 5]}
    grid = egoreport.grid(study(HOUSEHOLDS, BY_DESIGN_EFFECT, sensitivity=axes))
    assert grid["icc"].tolist()[:4] == pytest.approx([0.25, 0.25, 0.5, 0.5])
    effects = np.array([1.5 / 3, 2 / 5, 2 / 3, 3 / 5, np.nan, np.nan])
    expected = 156.977 * effects / (1.2 / 3)
    assert grid["required_networks_exact"].tolist() == pytest.approx(
        expected, rel=1e-5, nan_ok=True
    )


def test_a_design_effect_is_of_those_who_enrol():
    result = egoreport.plan(study(HOUSEHOLDS, BY_DESIGN_EFFECT, recruitment={"members": 0.6}))
    assert result["tests"]["spillover"]["design_effect"] == pytest.approx(1.5)
    assert result["tests"]["spillover"]["required_members_exact"] is None


def test_costs_count_the_members_who_enrol():
    costs = {"per_index": 10, "per_member": 100}
    result = egoreport.plan(study(HOUSEHOLDS, recruitment={"members": 0.4}, costs=costs))
    assert result["costs"]["planned"]["cost"] == pytest.approx(
        result["enrolment"]["networks"] * 130
    )


def test_the_new_axes():
    axes = {"adherence": [0.8, 1], "contamination": [0, 0.8], "member_recruitment": [1]}
    sizes = egoreport.grid(study(HOUSEHOLDS, ADHERENCE, sensitivity=axes))[
        "required_networks_exact"
    ]
    assert sizes.tolist()[:3] == pytest.approx([262.937, np.nan, 156.977], abs=6e-4, nan_ok=True)


def test_each_new_guess_tips_where_the_power_does():
    shares = {"adherence": {"contamination": 0.05}, "recruitment": {"members": 0.9}}
    efficacy = {"effects": {"scale": "efficacy", "spillover": 0.5}}
    plan = formula_plan(study(HOUSEHOLDS, BY_DESIGN_EFFECT, ADHERENCE, shares, efficacy))
    found = {each.name: each.crossings[1] for each in tolerances(plan).inputs}
    keywords = KEYWORDS | {
        "scale": "efficacy",
        "spillover": 0.5,
        "networks": plan.enrolment.networks,
    }
    keywords |= {"adherence": 0.8, "contamination": 0.05, "member_recruitment": 0.9}
    keywords |= {"icc": plan.inputs.icc}
    changes = [
        {name: found[name].below} for name in ("spillover", "adherence", "member_recruitment")
    ]
    changes += [{"contamination": found["contamination"].above}]
    changes += [{"icc": None, "design_effect": found["design_effect"].above}]
    powers = [egoreport.achieved_power("spillover", **keywords | change) for change in changes]
    assert powers == pytest.approx([0.7] * 5)


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({"scale": "efficacy", "spillover": [0.5, 0]}, [156.977, np.inf]),
        ({"icc": None, "design_effect": [1.2, 4]}, [156.977, np.nan]),
        ({"member_recruitment": [0.4], "member_loss": 0.1}, [388.008]),
        ({"inflation": [1, 2]}, [156.977, 313.954]),
        ({"adherence": [1, 0.8], "adherence_by": "person"}, [156.977, 260.321]),
        ({"spillover": 0, "spillover_margin": [0.05, -0.05]}, [803.725, 803.725]),
        (
            {
                "outcome": "time_to_event",
                "risk_time": [28],
                "follow_up": 28,
                "scale": "efficacy",
                "spillover": 0.4,
                "dropout": 0,
                "dropout_time": 7,
            },
            [303.121],
        ),
        (
            {
                "control_risk": 0.3,
                "spillover": -0.15,
                "members": [20, 1],
                "small_sample": True,
                "analysis_scale": "risk_ratio",
            },
            [38.764, np.nan],
        ),
    ],
)
def test_the_array_functions_take_them(keywords, expected):
    found = egoreport.required_networks("spillover", **KEYWORDS | keywords)
    assert found.tolist() == pytest.approx(expected, abs=1e-3, nan_ok=True)


def test_members_cannot_be_solved_for_without_an_icc():
    with pytest.raises(TypeError, match="'icc'"):
        egoreport.required_members(
            "spillover", networks=99, **KEYWORDS | {"icc": None, "members": 1}
        )


@pytest.mark.parametrize(
    ("tables", "key", "words"),
    [
        ([{"effects": {"scale": "efficacy"}}], "effects.scale", "is for binary, count and time"),
        ([{"effects": {"scale": "treated"}}], "outcome.control_mean", "is missing"),
        ([IN_SDS, {"outcome": {"control_mean": 3}}], "outcome.variance", "is missing"),
        (
            [HOUSEHOLDS, {"effects": {"scale": "efficacy", "spillover": 70}}],
            "effects.spillover",
            "0.7",
        ),
        ([EVENT_TIME, {"outcome": {"risk_time": 2}}], "outcome.risk_time", "control_risk"),
        ([EVENT_TIME, {"outcome": {"dropout_time": 2}}], "outcome.dropout_time", "dropout"),
        ([EVENT_TIME, {"outcome": {"follow_up": [0, 0]}}], "outcome.follow_up", "must be from"),
        (
            [{"outcome": {"icc": None, "design_effect": 1.2}}],
            "outcome.design_effect",
            "members alone",
        ),
        ([HOUSEHOLDS, {"outcome": {"design_effect": 1.2}}], "outcome.design_effect", "the same as"),
        (
            [HOUSEHOLDS, {"outcome": {"icc": None, "design_effect": 0.9}}],
            "outcome.design_effect",
            "1",
        ),
        (
            [HOUSEHOLDS, {"outcome": {"icc": None, "design_effect": 3.1}}],
            "outcome.design_effect",
            "above 2.9999",
        ),
        (
            [HOUSEHOLDS, BY_DESIGN_EFFECT, {"outcome": {"icc_range": [0, 0.1]}}],
            "outcome.icc_range",
            "0.25",
        ),
        (
            [HOUSEHOLDS, DYADS, {"sensitivity": {"members": [1, 2]}}],
            "sensitivity.members",
            "need an ICC",
        ),
        ([{"design": {"inflation": 1.2}}], "design.inflation_reason", "is missing"),
        ([{"design": {"inflation_reason": "clinics"}}], "design.inflation_reason", "there is none"),
        ([INDEXES_ONLY, {"recruitment": {"members": 0.5}}], "recruitment.members", "no members"),
        ([ADHERENCE, {"adherence": {"contamination": 0.8}}], "adherence.contamination", "below"),
        ([ADHERENCE, {"design": {"model": "pooled"}}], "design.model", "adherence"),
        ([{"sensitivity": {"adherence": [0.8]}}], "sensitivity.adherence", r"\[adherence\] table"),
        ([NO_WORSE, {"design": {"model": "pooled"}}], "design.model", "margin"),
        ([NO_WORSE, {"design": {"primary": "overall"}}], "design.primary", "margin"),
        ([{"effects": {"spillover_margin": 0}}], "effects.spillover_margin", "no effect at all"),
        ([{"effects": {"spillover_margin": -0.35}}], "effects.spillover_margin", "equals"),
        ([NO_WORSE, ADHERENCE], "effects.spillover_margin", "per-protocol"),
        (
            [{"effects": {"spillover_margin": -0.3}}, ADHERENCE],
            "effects.spillover_margin",
            "diluted",
        ),
        (
            [VISITS, {"visits": {"baseline_correlation": 0.4}}],
            "visits.baseline_correlation",
            "no baseline",
        ),
        (
            [VISITS, {"visits": {"baseline": True, "baseline_correlation": 0.9}}],
            "visits.baseline_correlation",
            "below 0.81",
        ),
        (
            [{"visits": {"correlation": 0.5, "cluster_autocorrelation": 0.5}}],
            "visits.cluster_autocorrelation",
            "only once",
        ),
        (
            [VISITS, {"outcome": {"icc": 0.7}, "visits": {"cluster_autocorrelation": 0.1}}],
            "visits.correlation",
            "above 0.37",
        ),
        (
            [HOUSEHOLDS, SMALL_RATIO, {"loss": {"members": 0.4}}],
            "design.small_sample",
            "at least 2",
        ),
        (
            [EVENT_TIME, MEMBERS_ONLY, {"design": {"small_sample": True}}],
            "design.small_sample",
            "hazard",
        ),
    ],
)
def test_what_makes_no_trial_is_refused_once_with_its_remedy(tables, key, words):
    with pytest.raises(egoreport.InputError) as caught:
        egoreport.plan(study(*tables))
    [problem] = caught.value.problems
    assert problem.key == key
    assert re.search(words, problem.message)
