"""What follows from a margin, beyond its size."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

import egoreport
from tests.helpers import HOUSEHOLDS, MEMBERS_ONLY, study

NO_WORSE = {"effects": {"spillover": 0, "spillover_margin": 0.3}}
Z = norm.isf(0.025)
# The separate model's SDs of the two estimates at one network, and their correlation.
INDIVIDUAL, SPILLOVER, R = 2, 2.2**0.5, 0.4 / (2 * 2.2**0.5)


def test_the_conjunctive_test_counts_one_corner_and_the_other_role_keeps_both_tails():
    result = egoreport.plan(study(NO_WORSE, effects={"individual": 0.1}, design={"networks": 100}))
    tests, index, member = result["tests"], 1 / INDIVIDUAL, 3 / SPILLOVER
    assert result["inputs"]["model"] == "separate"
    assert (tests["overall"]["power"], tests["joint"]["power"]) == (None, None)
    assert tests["spillover"]["power"] == pytest.approx(norm.cdf(member - Z))
    assert tests["individual"]["power"] == pytest.approx(norm.cdf(index - Z) + norm.cdf(-index - Z))
    # The index's effect is sought upwards and the member's downwards.
    corner = multivariate_normal(cov=[[1, -R], [-R, 1]]).cdf([index - Z, member - Z])
    assert tests["conjunctive"]["power"] == pytest.approx(corner, abs=2e-5)


def test_the_detectable_effect_is_measured_from_the_margin():
    found = egoreport.plan(study(MEMBERS_ONLY, NO_WORSE, design={"networks": 400}))["tests"]
    gap = (Z + norm.ppf(0.8)) * SPILLOVER / 20
    assert found["spillover"]["detectable_effect"] == pytest.approx(0.3 - gap)
    assert found["spillover"]["detectable_scale"] == pytest.approx(gap / 0.3)


@pytest.mark.parametrize("adherence", [None, 0.8])
@pytest.mark.parametrize(("planned", "margin"), [(0.7, 0.3), (-1.0, -0.2)])
def test_a_detectable_ratio_has_the_target_power(planned, margin, adherence):
    design = {"measured": "members", "control_risk": 0.2, "members": 3, "icc": 0.1, "networks": 900}
    design |= {"scale": "efficacy", "analysis_scale": "risk_ratio", "spillover_margin": margin}
    design |= {"adherence": adherence}
    efficacy = 1 - np.exp(egoreport.detectable_effect("spillover", spillover=planned, **design))
    assert min(planned, margin) < efficacy < max(planned, margin)
    assert egoreport.achieved_power("spillover", spillover=efficacy, **design) == pytest.approx(0.8)


@pytest.mark.parametrize("small_sample", [False, True])
def test_the_plan_fixes_the_tail_of_a_sweep(small_sample):
    swept = {"sensitivity": {"spillover": [-0.3, 0, 0.3, 0.6]}}
    read = study(MEMBERS_ONLY, NO_WORSE, swept, design={"small_sample": small_sample})
    sizes = egoreport.grid(read)["required_networks_exact"]
    assert sizes[:2].tolist() == pytest.approx([191.861 / 4, 191.861], abs=2 * small_sample + 1e-3)
    assert sizes[2:].isna().all()
    power = egoreport.grid(read, "power")["power"]
    assert (power[2], power[3]) == (pytest.approx(0.025), pytest.approx(0, abs=1e-5))
    assert np.ptp(egoreport.grid(read, "detectable")["detectable_effect"]) < 1e-9


def test_looks_have_the_boundaries_of_a_one_sided_test():
    looks = {"interim": {"looks": 3, "spending": "pocock"}}
    found = egoreport.plan(study(MEMBERS_ONLY, NO_WORSE, looks))
    one_sided = egoreport.plan(study(MEMBERS_ONLY, looks, design={"sides": 1, "alpha": 0.025}))
    assert found["interim"]["nominal_alpha"] == one_sided["interim"]["nominal_alpha"]
    exact = found["tests"]["spillover"]["required_networks_exact"]
    assert exact == pytest.approx(191.861 * 1.17042, rel=1e-4)


def test_alpha_is_divided_among_arms_and_then_by_sides():
    found = egoreport.plan(
        study(HOUSEHOLDS, effects={"spillover": 0, "spillover_margin": 0.05}, design={"arms": 3})
    )
    growth = ((norm.isf(0.0125) + norm.ppf(0.8)) / (Z + norm.ppf(0.8))) ** 2
    assert found["tests"]["spillover"]["required_networks_exact"] == pytest.approx(803.725 * growth)


@pytest.mark.parametrize("own", ["main", "other"])
def test_a_margin_implies_the_separate_model_for_its_own_outcome_alone(own):
    plain = {"individual": -0.35, "spillover": -0.35}
    effects = {
        name: plain | (NO_WORSE["effects"] if name == own else {}) for name in ("main", "other")
    }
    outcome = {"variance": 1, "icc": 0.1}
    tables = {"outcome": outcome, "effects": effects["main"], "design": {"members": 2}}
    result = egoreport.plan(
        egoreport.read_study(tables | {"other_outcomes": [outcome | effects["other"]]})
    )
    models = {
        "main": result["inputs"]["model"],
        "other": result["other_outcomes"][0]["inputs"]["model"],
    }
    assert models == {"main": "pooled", "other": "pooled"} | {own: "separate"}
