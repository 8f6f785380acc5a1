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
        (BINARY, {"effects": {"spillover": 70}}, '0.3 to 0.09, write 0.7 with scale = "efficacy"'),
        (BINARY, {"effects": {"spillover": 0.8}}, '0.24, write 0.8 with scale = "risk_ratio"'),
        (BINARY, {"effects": {"spillover": -10}}, r"from 0.3 to 0.2, write -0.1\."),
        (BINARY, {"effects": {"spillover": -0.5}}, 'write 0.5 with scale = "efficacy"'),
        (BINARY, {"effects": {"spillover": 15, "scale": "treated"}}, r"to 0.15, write 0.15\."),
        (BINARY, {"effects": {"spillover": 70, "scale": "efficacy"}}, "write 0.7"),
        (BINARY, {"effects": {"spillover": 0, "spillover_margin": 1.25}}, "0.375, write 0.075"),
        (BINARY, {"effects": {"spillover": 0}}, "add effects.spillover_margin"),
        (EVENT_TIME, {"effects": {"spillover": 70}}, 'write 0.7 with scale = "efficacy"'),
        (EVENT_TIME, {"effects": {"spillover": -0.3}}, 'scale = "efficacy"'),
        (BINARY, {"outcome": {"dropout": 0.1}}, "mean loss.members"),
        (EVENT_TIME, {"effects": {"spillover": "70%"}}, 'set scale = "efficacy"'),
        (EVENT_TIME, {"effects": {"scale": "risk_ratio"}}, 'takes "hazard_ratio", "efficacy"'),
        ({}, {"design": {"measured": None}}, 'set design.measured = "members"'),
        ({}, {"design": {"members": "2-5"}}, "members_sd"),
        ({}, {"outcome": {"icc": [0.05, 0.1]}}, "icc_range"),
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
