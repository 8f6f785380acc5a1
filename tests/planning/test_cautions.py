import pytest

import egoreport
from tests.helpers import EVENT_TIME, MEMBERS_ONLY, RISK_RATIO, study

SOURCED = {"outcome": {"source": "a pilot"}, "effects": {"rationale": "it matters"}}


def remarks(*bases, **tables):
    result = egoreport.plan(study(SOURCED, *bases, **tables), simulation=False)
    return result["warnings"], result["notices"]


@pytest.mark.parametrize(("networks", "told"), [(None, "25.6 events"), (1300, "122 e"), (1400, "")])
def test_few_events_are_counted_after_clustering(networks, told):
    # The design effect is near 1 + 14 × 0.3 = 5.2, and a network adds 15 × 0.0125 / 2 events.
    warnings, notices = remarks(
        RISK_RATIO,
        MEMBERS_ONLY,
        outcome={"control_risk": 0.05, "icc": 0.3},
        effects={"spillover": 0.25},
        design={"members": 15, "power": 0.9, "networks": networks},
    )
    assert warnings == []
    assert len(notices) == bool(told)
    assert all(told in notice and "cluster in networks" in notice for notice in notices)


@pytest.mark.parametrize(("first", "is_warning"), [(0.1, False), (0.02, True)])
def test_a_look_that_is_early_for_one_role_alone_is_a_notice(first, is_warning):
    # About 150 of the trial's 660 events are the members'.
    found = remarks(
        EVENT_TIME,
        outcome={"control_rate": 0.1, "follow_up": 2, "icc": 0.05},
        index_outcome={"control_rate": 6},
        effects={"individual": 1.3, "spillover": 0.6},
        design={"primary": "spillover"},
        interim={"looks": [first, 1]},
    )
    told = ["The first look has only" in " ".join(each) for each in found]
    assert told == [is_warning, not is_warning]
