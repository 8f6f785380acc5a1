"""A key that does not apply, and a pair of features with no sound method, are refused."""

import re

import pytest

import egoreport
from egoreport import outcomes
from egoreport.study.applicability import inapplicable
from tests.helpers import (
    BASE,
    BINARY,
    COUNT,
    EVENT_TIME,
    INDEXES_ONLY,
    MEMBERS_ONLY,
    RISK_RATIO,
    study,
)

VISITS = {"visits": {"count": 3, "correlation": 0.5}}
LOOKS = {"interim": {"looks": 3}}
SMALL = {"design": {"small_sample": True}}
RARE = {"outcome": {"control_risk": 0.1}, "effects": {"spillover": 0.1}, "design": {"members": 3}}
OWN_COUNT = {"type": "count", "control_rate": 1, "dispersion": 1}


@pytest.mark.parametrize(
    ("tables", "key", "words"),
    [
        (({"design": {"measured": "members"}},), "effects.individual", 'measured = "both"'),
        ((MEMBERS_ONLY, {"loss": {"indexes": 0.1}}), "loss.indexes", "not measured"),
        ((MEMBERS_ONLY, {"design": {"model": "pooled"}}), "design.model", "Remove it"),
        ((MEMBERS_ONLY, {"design": {"primary": "joint"}}), "design.primary", 'Use "spillover"'),
        ((MEMBERS_ONLY, {"index_outcome": {"sd": 2}}), "index_outcome", "both roles"),
        ((INDEXES_ONLY, {"outcome": {"icc": 0.1}}), "outcome.icc", "no ICC is used"),
        ((INDEXES_ONLY, {"covariates": {"r2_within": 0.2}}), "outcome.icc", "is missing"),
        ((INDEXES_ONLY, {"sensitivity": {"members": [1]}}), "sensitivity.members", "not measured"),
        (({"index_outcome": {"correlation": 0.75}},), "index_outcome.correlation", "±0.7416"),
        (({"index_outcome": {"icc": 0.2}},), "index_outcome.icc", "index_outcome.correlation"),
        (
            ({"index_outcome": {"sd": 2}, "outcome": {"index_variance": 4}},),
            "outcome.index_variance",
            "there instead",
        ),
        (({"index_outcome": OWN_COUNT},), "effects.individual_scale", '"rate_ratio" or'),
        (
            ({"index_outcome": {"name": "pain"}, "design": {"primary": "overall"}},),
            "design.primary",
            "outcomes differ",
        ),
        (({"analysis": {"scale": "odds_ratio"}},), "analysis.scale", "for binary"),
        ((BINARY, {"analysis": {"scale": "rate_ratio"}}), "analysis.scale", "does not fit"),
        ((COUNT, {"outcome": {"variance": 3}}), "outcome.variance", "Keep one"),
        ((COUNT, {"outcome": {"dispersion": None}}), "outcome.dispersion", "or variance"),
        ((COUNT, {"outcome": {"dispersion": None, "variance": 1}}), "outcome.variance", "mean"),
        ((COUNT, {"outcome": {"follow_up": [1, 2]}}), "outcome.follow_up", "one time"),
        ((COUNT, {"outcome": {"dropout": 0.1}}), "outcome.dropout", "for time-to-event"),
        ((COUNT, {"effects": {"spillover": -0.3}}), "effects.spillover", "above 0"),
        (
            (COUNT, {"effects": {"spillover": -2, "scale": "difference"}}),
            "effects.spillover",
            "rate must be above 0",
        ),
        ((EVENT_TIME, {"outcome": {"control_risk": 0.1}}), "outcome.control_risk", "Keep one"),
        ((EVENT_TIME, {"outcome": {"follow_up": [3, 1]}}), "outcome.follow_up", r"\[1, 3\]"),
        ((EVENT_TIME, {"effects": {"scale": "difference"}}), "effects.scale", "Remove it"),
        ((EVENT_TIME, VISITS), "visits", "continuous, binary and count"),
        ((BINARY, VISITS, {"visits": {"baseline": True}}), "visits.baseline", "for continuous"),
        (({"visits": {"count": 2}},), "visits.correlation", "is missing"),
        ((VISITS, {"visits": {"correlation": 0.05}}), "visits.correlation", "below the ICC of 0.1"),
        (
            (VISITS, {"visits": {"baseline": True}, "covariates": {"r2_within": 0.1}}),
            "covariates.r2_within",
            "count again",
        ),
        (({"sensitivity": {"visits": [1, 2]}},), "sensitivity.visits", r"Add a \[visits\]"),
        ((RISK_RATIO, SMALL), "design.small_sample", "simulation.size"),
        ((LOOKS, SMALL), "design.small_sample", "interim looks"),
        ((LOOKS, {"design": {"primary": "joint"}}), "design.primary", "no interim boundary"),
        (({"interim": {"looks": 11}},), "interim.looks", "2 to 10"),
        (({"interim": {"looks": [0.3, 0.7]}},), "interim.looks", "end in 1"),
        (({"interim": {"looks": [0.7, 0.3, 1]}},), "interim.looks", "in order"),
        (({"design": {"arms": 11}},), "design.arms", "2 to 10"),
        (({"design": {"multiplicity": "none"}},), "design.multiplicity", "one comparison"),
        (
            ({"design": {"networks": 50}, "simulation": {"size": True}},),
            "design.networks",
            "Keep one",
        ),
        ((RISK_RATIO, MEMBERS_ONLY, RARE), "effects.spillover", "simulation.size.*risk difference"),
    ],
)
def test_a_contradiction_is_refused_once_with_its_remedy(tables, key, words):
    with pytest.raises(egoreport.InputError) as caught:
        egoreport.plan(study(*tables))
    [problem] = caught.value.problems
    assert problem.key == key
    assert re.search(words, problem.message)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"measured": "members"}, "individual: indexes are not measured"),
        ({"outcome": "ordinal"}, "must be one of"),
        ({"control_rate": 2}, "control_rate: is for count and time-to-event"),
        ({"control_risk": 0.5, "scale": "risk_ratio"}, "a ratio must be above 0"),
        ({"visits": [2, 2.5], "visit_correlation": 0.5}, "whole number"),
        ({"index_correlation": 0.2, "model": "pooled"}, "model: pooling"),
        ({"outcome": "count", "control_rate": [1, 4], "variance": 2}, "below the mean count of 4"),
    ],
)
def test_the_array_functions_share_the_rules(keywords, words):
    with pytest.raises(egoreport.InputError, match=words):
        egoreport.required_networks("spillover", **BASE | keywords)


def test_too_few_events_give_no_size_from_the_array_functions_or_a_grid():
    design = {"measured": "members", "control_risk": 0.1, "members": 3, "icc": 0.1}
    ratios = {"spillover": [0.1, 0.7], "scale": "risk_ratio", "analysis_scale": "risk_ratio"}
    rare, usual = egoreport.required_networks("spillover", **design, **ratios)
    assert str(rare) == "nan"
    swept = {"effects": {"spillover": 0.7}, "sensitivity": {"spillover": [0.1, 0.7]}}
    grid = egoreport.grid(study(RISK_RATIO, MEMBERS_ONLY, RARE, swept))
    assert grid["required_networks_exact"].tolist() == pytest.approx([rare, usual], nan_ok=True)
    assert grid["notes"].tolist() == ["under 5 expected events in a group: the formula fails", ""]


def test_a_form_can_tell_which_keys_apply():
    hidden = inapplicable(study(COUNT, MEMBERS_ONLY))
    assert {"outcome.sd", "effects.individual", "index_outcome.correlation"} <= hidden.keys()
    assert not {"outcome.dispersion", "visits.count", "effects.spillover"} & hidden.keys()


def test_an_unknown_type_raises():
    with pytest.raises(egoreport.InputError, match="no type of outcome"):
        outcomes.named("ordinal")
