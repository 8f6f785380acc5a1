"""Each tipping point, typed back into the study file, gives the power that it stands for."""

import copy
import math
import tomllib

import pytest

import egoreport
from egoreport.planning.plan import make_plan
from egoreport.planning.sensitivity.tipping_points import tolerances
from tests.helpers import BINARY, COUNT, EVENT_TIME, INDEXES_ONLY, MEMBERS_ONLY, study, toml

SEPARATE = {"design": {"model": "separate"}}
VISITS = {"visits": {"count": 3, "correlation": 0.5, "missed": 0.1}}
OWN = {
    "index_outcome": {"type": "continuous", "sd": 2, "correlation": 0.2},
    "effects": {"individual": -0.6},
}
ELSEWHERE = {
    "individual": "effects.individual",
    "spillover": "effects.spillover",
    "members": "design.members",
    "network_loss": "loss.networks",
    "member_loss": "loss.members",
    "index_correlation": "index_outcome.correlation",
    "visit_correlation": "visits.correlation",
    "missed_visits": "visits.missed",
    "r2_within": "covariates.r2_within",
}
BOTH = "effects individual spillover icc members network_loss"
DESIGNS = {
    f"{BOTH} variance r2_within": [{"covariates": {"r2_within": 0.3}}],
    f"{BOTH} control_risk sd index_correlation": [BINARY, OWN],
    f"{BOTH} control_rate dispersion follow_up member_loss": [COUNT, {"loss": {"members": 0.2}}],
    "spillover control_rate follow_up dropout icc members network_loss": [
        *(EVENT_TIME, MEMBERS_ONLY),
        {"outcome": {"dropout": 0.1}, "interim": {"looks": 2}},
    ],
    "individual variance visit_correlation missed_visits network_loss": [INDEXES_ONLY, VISITS],
}


def power_with(tables, point, value):
    tables = copy.deepcopy(tables)
    home = "index_outcome" if point.role == "index" else "outcome"
    table, key = ELSEWHERE.get(point.name, f"{home}.{point.name}").split(".")
    if point.name == "effects":
        ratio = "control_rate" in tables["outcome"]
        for name, size in tables["effects"].items():
            tables["effects"][name] = size**value if ratio else size * value
    elif isinstance(span := tables.get(table, {}).get(key), list):
        tables[table][key] = [end * value / point.planned for end in span]
    else:
        tables.setdefault(table, {})[key] = value
    return make_plan(egoreport.read_study(tables)).primary.power


@pytest.mark.parametrize("names", DESIGNS)
def test_every_guess_has_the_tipping_point_that_the_study_file_confirms(names):
    plan = make_plan(study(*DESIGNS[names]))
    tables = tomllib.loads(toml(*DESIGNS[names], design={"networks": plan.enrolment.networks}))
    found = tolerances(plan)
    assert {point.name for point in found.inputs} == set(names.split())
    checked = 0
    for point in found.inputs:
        for value in filter(None, vars(point.crossings[1]).values()):
            assert power_with(tables, point, value) == pytest.approx(0.7, abs=1e-6), point
            checked += 1
    assert checked >= len(found.inputs) - 2


def test_a_size_that_falls_short_is_told_what_would_restore_it():
    found = tolerances(make_plan(study(INDEXES_ONLY, design={"networks": 100})))
    points = {point.name: point.crossings[0] for point in found.inputs}
    # The two-sample formula: 100 = 4 (1.959964 + 0.841621)² σ² / τ².
    assert points["individual"].below == pytest.approx(-2.801585 / 5, rel=1e-5)
    assert points["variance"].below == pytest.approx(25 * (0.35 / 2.801585) ** 2, rel=1e-5)
    assert points["network_loss"].below is points["network_loss"].above is None


def test_an_effect_in_sds_stays_the_same_difference_when_the_sd_is_wrong():
    def sd_point(**effects):
        plan = make_plan(study(outcome={"variance": None, "sd": 2}, effects=effects))
        return next(p for p in tolerances(plan).inputs if p.name == "sd").crossings[1].above

    in_sds = sd_point(scale="standardised")
    assert in_sds == pytest.approx(sd_point(individual=-0.7, spillover=-0.7))


def test_unequal_networks_are_scaled_and_not_evened_out():
    sizes = {"members": None, "networks": 100, "member_counts": {"2": 1, "10": 1}}
    halved = make_plan(study(MEMBERS_ONLY, design=sizes | {"member_counts": {"1": 1, "5": 1}}))
    target = round(halved.primary.power, 6)
    plan = make_plan(study(MEMBERS_ONLY, design=sizes | {"power": target}))
    point = next(p for p in tolerances(plan).inputs if p.name == "members")
    assert math.isclose(point.crossings[0].below, 3, rel_tol=1e-4)


def test_inputs_that_play_no_part_are_set_apart():
    found = tolerances(make_plan(study(SEPARATE, design={"primary": "individual"})))
    assert {point.name for point in found.idle} == {"icc", "members"}
