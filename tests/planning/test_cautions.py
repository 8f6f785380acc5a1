import pytest

import egoreport
from tests.helpers import BINARY, EVENT_TIME, MEMBERS_ONLY, RISK_RATIO, study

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


RISK = {"control_rate": None, "control_risk": 0.3, "follow_up": 2}
COMMON = RISK | {"control_risk": 0.9, "risk_time": 2}


@pytest.mark.parametrize(
    ("base", "changes", "told"),
    [
        (EVENT_TIME, {"outcome": RISK}, "30% within 1 year, which is 51% within 2 years"),
        (EVENT_TIME, {"outcome": RISK | {"risk_time": 1}}, None),
        (EVENT_TIME, {"outcome": RISK | {"follow_up": 1}}, None),
        (EVENT_TIME, {"outcome": {"dropout": 0.1}}, "add dropout_time = 2"),
        (EVENT_TIME, {"interim": {"looks": [60, 120, 180]}}, "33.3%, 66.7% and 100%"),
        (EVENT_TIME, {"interim": {"looks": [0.5, 1]}}, None),
        (EVENT_TIME, {"outcome": COMMON, "adherence": {"intervention": 0.7}}, "Up to 90% of"),
        (EVENT_TIME, {"outcome": COMMON}, None),
        ({}, {"loss": {"members": 0.9}}, "share retained, write 0.1."),
        ({}, {"design": {"inflation": 10, "inflation_reason": "sites"}}, "write 1.1."),
        (EVENT_TIME, {"effects": {"spillover": -0.3, "scale": "efficacy"}}, "a rise of 30%"),
        (BINARY, {"effects": {"spillover": 0.1}}, "a rise from 30% to 40%"),
        (BINARY, {"effects": {"spillover": 0.1, "scale": "difference"}}, None),
        (BINARY, {"effects": {"spillover": 0.3, "scale": "efficacy"}}, 'scale = "risk_ratio"'),
        (
            EVENT_TIME,
            {"effects": {"spillover": 70}, "design": {"networks": 500}},
            'write 0.7 with scale = "efficacy"',
        ),
    ],
)
def test_a_figure_that_could_be_read_two_ways_is_told_how_it_was(base, changes, told):
    warnings, notices = remarks(base, MEMBERS_ONLY, changes)
    assert warnings == []
    assert [told in notice for notice in notices] == ([True] if told else [])


@pytest.mark.parametrize(("visits", "told"), [({}, 1), ({"baseline": True}, 0), ({"count": 2}, 0)])
def test_a_correlation_between_visits_that_changes_nothing_is_noticed(visits, told):
    warnings, notices = remarks(MEMBERS_ONLY, visits={"correlation": 0.3, **visits})
    assert (warnings, sum("baseline = true" in notice for notice in notices)) == ([], told)


@pytest.mark.parametrize(("inflation", "is_told"), [(1, False), (2, True)])
def test_a_margin_with_few_events_is_warned_of_before_any_inflation(inflation, is_told):
    # Each arm has 300 × 2 × 0.02 = 12 events.
    reason = "sites" if inflation > 1 else None
    warnings, _ = remarks(
        BINARY,
        MEMBERS_ONLY,
        outcome={"control_risk": 0.02},
        effects={"spillover": 0, "spillover_margin": 0.04},
        design={"networks": 600, "inflation": inflation, "inflation_reason": reason},
    )
    assert ("at its margin" in " ".join(warnings)) == is_told


def test_a_small_loss_within_a_margin_is_no_opposite_sign():
    changes = {"individual": 0.05, "individual_margin": 0.4}
    assert remarks(effects=changes)[0] == []


@pytest.mark.parametrize(("members", "is_offered"), [(20, True), (1, False)])
def test_t_tests_are_offered_for_a_ratio_only_where_they_are_accepted(members, is_offered):
    design = {"members": members, "networks": 78}
    warnings, _ = remarks(RISK_RATIO, MEMBERS_ONLY, design=design)
    [small_arm] = [warning for warning in warnings if "smaller arm" in warning]
    assert ("small_sample = true" in small_arm) == is_offered
