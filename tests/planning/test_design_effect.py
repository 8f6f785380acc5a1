"""Design effects, against explicit matrices and quadrature, and the chain that uses them."""

import math

import pytest

import egoreport
from egoreport.planning.plan import formula_plan
from tests.helpers import COUNT, EVENT_TIME, HOUSEHOLDS, MEMBERS_ONLY, TESTS, study

UNEQUAL = {"members": None, "member_counts": {1: 30, 2: 35, 3: 25, 4: 10}}


@pytest.mark.parametrize(
    ("model", "expected"),
    [("pooled", [1.05, 1.14, 1.2, 1.2, 1.06125]), ("separate", [1.0, 1.1, 1.2, 1.2, 1.01288])],
)
@pytest.mark.parametrize("beside", [{}, {"small_sample": True}])
def test_each_tests_design_effect(model, expected, beside):
    tests = egoreport.plan(study(design={"model": model} | beside))["tests"]
    assert [tests[test]["design_effect"] for test in TESTS] == pytest.approx(expected, abs=6e-6)


@pytest.mark.parametrize(("outcome", "expected"), [({}, 1.28816), (EVENT_TIME, 1.31628)])
def test_unequal_sizes(outcome, expected):
    result = egoreport.plan(study(outcome, MEMBERS_ONLY, design=UNEQUAL, outcome={"icc": 0.2}))
    assert result["tests"]["spillover"]["design_effect"] == pytest.approx(expected, abs=6e-6)


def test_the_chain_of_a_household_trial():
    plan = formula_plan(study(HOUSEHOLDS, analysis={"scale": "risk_ratio"}, loss={"members": 0.1}))
    chain = plan.chain
    people = chain.independent, chain.analysed, chain.enrolled, chain.networks
    assert people == pytest.approx((393.72, 463.94, 515.49, 171.83), abs=0.006)
    assert chain.design_effect == pytest.approx(1.17836, abs=6e-6)
    assert (chain.share_analysed, chain.per_network) == pytest.approx((0.9, 3))
    assert (plan.enrolment.networks, chain.factors) == (172, {})
    assert plan.enrolment.analysed == pytest.approx(172 * 3 * 0.9)


def test_the_chain_names_each_further_factor():
    tables = {"design": {"primary": "spillover", "arms": 3, "multiplicity": "none"}}
    chain = formula_plan(study(COUNT, tables, interim={"looks": 3})).chain
    assert chain.factors == pytest.approx({"looks": 1.01279, "arms": 1.5}, abs=6e-6)
    product = chain.independent * chain.design_effect * math.prod(chain.factors.values())
    assert product == pytest.approx(249.341 * 1.01279 * 1.5 * 3, rel=1e-5)
