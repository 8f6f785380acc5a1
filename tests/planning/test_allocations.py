"""The allocation that is advised, against planning the study at each."""

import pytest

from egoreport.planning.plan import make_plan
from egoreport.planning.sensitivity.allocations import compare_allocations
from tests.helpers import MEMBERS_ONLY, study

SHARES = (1 / 4, 2 / 7, 1 / 3, 2 / 5, 3 / 7, 1 / 2, 4 / 7, 3 / 5, 2 / 3, 5 / 7, 3 / 4)


def enrolled(*design, share):
    return make_plan(study(*design, design={"allocation": share})).enrolment.networks


@pytest.mark.parametrize("design", [[{"design": {"arms": 4}}, MEMBERS_ONLY], []])
def test_the_best_simple_ratio_enrols_fewest_over_all_arms(design):
    plan = make_plan(study(*design))
    found, totals = compare_allocations(plan), [enrolled(*design, share=p) for p in SHARES]
    assert found.moderate.enrolment.networks == min(totals) < plan.enrolment.networks
    assert totals[SHARES.index(found.moderate.allocation)] == min(totals)
    assert found.moderate.saving == plan.enrolment.networks - min(totals)
    assert found.extreme is None


def test_an_extreme_optimum_comes_with_a_moderate_one():
    design = {"design": {"primary": "individual", "members": 50}, "outcome": {"icc": 0.0}}
    found = compare_allocations(make_plan(study(design)))
    # The variance is 1/p + 1/(51 (1 − p)), which is least at odds of √51.
    assert found.extreme.allocation == round(51**0.5 / (1 + 51**0.5), 2)
    assert found.moderate.allocation == 0.75
    assert found.extreme.enrolment.networks == enrolled(design, share=found.extreme.allocation)


def test_a_saving_that_comes_of_rounding_alone_is_not_advised():
    # K is least at 1:1, where its 14.3 enrols 16. At 3:2 its 14.9 enrols 9 and 6.
    design = [MEMBERS_ONLY, {"effects": {"spillover": -1.1}}]
    assert min(enrolled(*design, share=p) for p in SHARES) < enrolled(*design, share=0.5)
    assert compare_allocations(make_plan(study(*design))).moderate.saving == 0
