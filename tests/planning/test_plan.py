import json

import numpy as np
import pytest

import egoreport
from egoreport.compat.tipping import tipping_points
from egoreport.planning.plan import make_plan
from tests import oracles
from tests.helpers import BASE, BINARY, TESTS, study

SOURCED = {"outcome": {"source": "Pilot"}, "effects": {"rationale": "Worthwhile"}}


def test_the_base_enrolment():
    result = egoreport.plan(study(SOURCED))
    expected = {
        "networks": 196,
        "intervention": 98,
        "control": 98,
        "participants": 588,
        "measured": 588,
        "analysed": 588,
    }
    assert (result["enrolment"], result["warnings"]) == (expected, [])
    individual = result["tests"]["individual"]
    assert individual["required_networks"] == 180
    assert individual["ratio_to_primary"] == pytest.approx(179.4025 / 194.4499, rel=1e-6)
    assert json.loads(result.to_json()) == dict(result)


@pytest.mark.parametrize("test", TESTS)
def test_power_uses_the_arms_as_enrolled(test):
    result = egoreport.plan(study(design={"networks": 24, "allocation": 0.1}))
    assert (result["enrolment"]["intervention"], result["enrolment"]["control"]) == (2, 22)
    expected = oracles.power(test, oracles.pooled_sigma({2: 1}, 2 / 24, 0.1), (-0.35, -0.35), 2, 24)
    assert result["tests"][test]["power"] == pytest.approx(expected, abs=1e-7)


def test_a_fixed_total_is_split_half_up_and_people_are_rounded_up():
    enrolment = egoreport.plan(study(design={"networks": 45, "allocation": 0.7, "members": 2.5}))[
        "enrolment"
    ]
    assert enrolment == {
        "networks": 45,
        "intervention": 32,
        "control": 13,
        "participants": 158,
        "measured": 158,
        "analysed": 157.5,
    }


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"effects": {"individual": 50, "spillover": 50}}, "minimum enrolment"),
        ({"effects": {"individual": 0.001, "spillover": 0.001}}, "23,820,110 networks"),
        ({"effects": {"individual": 0.35}}, "opposite signs"),
        ({"design": {"networks": 100}}, "falls short"),
        ({"effects": {"individual": 1.2, "spillover": 1.2}}, "small_sample = true"),
        ({"design": {"networks": 12, "small_sample": True, "members_sd": 1}}, "egoreport simulate"),
        ({"design": {"networks": 60}, "covariates": {"r2_within": 0.3}}, "in a design like this"),
        ({"design": {"networks": 100}, "outcome": {"icc": 0.0}}, "so low an ICC"),
        ({"design": {"alpha": 0.5}}, "do not mean 0.05"),
        ({"outcome": {"source": " "}}, "outcome.source is not stated"),
        ({"effects": {"rationale": None}}, "effects.rationale is not stated"),
        (
            BINARY | {"design": {"networks": 200}},
            "15 events are expected among index participants in the int",
        ),
        ({"costs": {"per_index": 100}}, "costs.max_members"),
    ],
)
def test_warnings(tables, warning):
    assert warning in " ".join(egoreport.plan(study(SOURCED, tables))["warnings"])


def test_with_one_effect_zero_the_other_tests_are_still_computed():
    tests = egoreport.plan(study(effects={"spillover": 0}, design={"primary": "joint"}))["tests"]
    assert [name for name in TESTS if tests[name]["required_networks"] is None] == [
        "spillover",
        "conjunctive",
    ]
    assert tests["spillover"]["detectable_effect"] > 0
    assert "cannot succeed" in tests["spillover"]["notes"][0]


def test_when_no_size_is_enough_the_networks_that_would_be_are_given():
    result = egoreport.plan(study(design={"networks": 100}))["tests"]["individual"]
    best = (2.8016**2 * oracles.pooled_sigma({1000: 1}, 0.5, 0.1)[0, 0]) / 0.35**2
    assert (result["required_members"], result["fewest_networks"]) == (None, np.ceil(best))
    assert "with 142 networks" in " ".join(result["notes"])


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_other_units_give_the_same_plan(unit):
    effects = {"individual": -0.35 * unit, "spillover": -0.35 * unit}
    result = egoreport.plan(study(outcome={"variance": unit**2}, effects=effects))
    assert result["enrolment"]["networks"] == 196
    assert "× 10" in str(result).replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("base", "effects", "differences"),
    [
        ({"outcome": {"variance": 4}}, ("standardised", -0.5, 0.25), (-1, 0.5)),
        (BINARY, ("risk_ratio", 0.5, 1.5), (-0.15, 0.15)),
        (BINARY, ("odds_ratio", 7 / 12, 14 / 9), (-0.1, 0.1)),
    ],
)
def test_effects_on_other_scales(base, effects, differences):
    given = dict(zip(("scale", "individual", "spillover"), effects, strict=True))
    inputs = egoreport.plan(study(base, effects=given))["inputs"]
    assert (inputs["individual"], inputs["spillover"]) == pytest.approx(differences)


def test_the_worse_end_of_the_icc_range_can_be_the_lower():
    tables = {"effects": {"individual": 0.4, "spillover": -0.2}, "design": {"primary": "joint"}}
    assert make_plan(study(tables, outcome={"icc_range": [0.0, 0.5]})).worse_icc.icc == 0
    assert make_plan(study(outcome={"icc_range": [0.0, 0.5]})).worse_icc.icc == 0.5


@pytest.mark.parametrize("networks", [170, 300])
def test_power_at_each_tipping_point_is_its_level(networks):
    levels, points = tipping_points(
        make_plan(study(design={"networks": networks}, loss={"members": 0.1}))
    )
    checked = 0
    for point in points:
        for level, value in zip(levels, point.crossings, strict=True):
            if value is not None:
                at = {
                    "icc": 0.1,
                    "variance": 1,
                    "effects": 1,
                    "network_loss": 0,
                    "member_loss": 0.1,
                }
                at[point.name] = value
                losses = at["network_loss"], 0, at["member_loss"]
                sigma = oracles.pooled_sigma(
                    {2: 1}, 0.5, at["icc"], [at["variance"] ** 0.5] * 3, losses
                )
                power = oracles.power(
                    "conjunctive", sigma, [-0.35 * at["effects"]] * 2, 2, networks
                )
                assert power == pytest.approx(level.power, abs=1e-8)
                checked += 1
    assert checked >= 6


def test_a_result_prints_in_a_notebook_with_the_users_text_escaped():
    result = egoreport.plan(study(study={"title": "<script>"}))
    assert "&lt;script&gt;" in result._repr_html_()
    assert str(int(np.ceil(egoreport.required_networks("joint", **BASE)))) in repr(result)
