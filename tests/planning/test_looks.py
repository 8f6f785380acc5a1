"""Looks by events count the events that the primary test uses."""

import math

import pytest

import egoreport
from tests.helpers import study

UNLIKE_HAZARDS = {
    "outcome": {"type": "time_to_event", "variance": None, "control_rate": 0.1, "follow_up": 2},
    "index_outcome": {"control_rate": 6},
    "effects": {"individual": 1.3, "spillover": 0.6},
    "interim": {"looks": 3, "spending": "pocock"},
}


def planned(primary):
    return egoreport.plan(study(UNLIKE_HAZARDS, outcome={"icc": 0.05}, design={"primary": primary}))


def test_the_spillover_test_is_monitored_by_members_events():
    result = planned("spillover")
    assert result["enrolment"]["networks"] == 516
    assert result["interim"]["events"] == [51, 102, 152]


@pytest.mark.parametrize(
    ("primary", "roles"),
    [("individual", ["index"]), ("conjunctive", ["member"]), ("overall", ["index", "member"])],
)
def test_each_test_counts_its_own_roles(primary, roles):
    result = planned(primary)
    hazards = {"index": [6, 7.8], "member": [0.1, 0.1, 0.06, 0.06]}  # In one network of each arm.
    in_a_pair = sum(1 - math.exp(-2 * hazard) for role in roles for hazard in hazards[role])
    assert result["interim"]["counted"] == roles
    assert result["interim"]["events"][-1] == math.ceil(in_a_pair * result["enrolment"]["control"])
