"""Values in the wrong form, each told where its figure goes."""

import pytest

import egoreport
from tests.helpers import BINARY, COUNT, EVENT_TIME, MEMBERS_ONLY, study


@pytest.mark.parametrize(
    ("base", "changes", "said"),
    [
        ({}, {"outcome": {"icc": 1.07}}, "design_effect = 1.07"),
        ({}, {"outcome": {"icc": None, "design_effect": 0.05}}, "icc = 0.05"),
        ({}, {"design": {"inflation": "10%", "inflation_reason": "sites"}}, "write 1.1"),
        (COUNT, {"outcome": {"control_rate": "3 per 1,000 person-years"}}, "Write 0.003"),
        (BINARY, {"outcome": {"control_risk": "12/80"}}, "Write 0.15"),
        (EVENT_TIME, {"outcome": {"follow_up": "28 days"}}, 'time_unit = "day"'),
        ({}, {"outcome": {"type": "survival"}}, 'mean "time_to_event"'),
        ({}, {"outcome": {"type": "dichotomous"}}, 'mean "binary"'),
        ({}, {"outcome": {"type": "negative binomial"}}, 'mean "count"'),
        (BINARY, {"effects": {"scale": "relative risk"}}, 'mean "risk_ratio"'),
        (BINARY, {"effects": {"scale": "relative risk reduction"}}, 'mean "efficacy"'),
        (BINARY, {"analysis": {"scale": "OR"}}, 'mean "odds_ratio"'),
        ({}, {"design": {"treated": "households"}}, 'mean "networks"'),
        ({}, {"design": {"measured": "contacts"}}, 'mean "members"'),
    ],
)
def test_a_value_in_the_wrong_form_is_told_its_own(base, changes, said):
    with pytest.raises(egoreport.InputError, match=said):
        egoreport.plan(study(base, MEMBERS_ONLY, changes))
