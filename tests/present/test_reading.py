"""Expected figures are worked by hand: a risk within t is 1 − exp(−hazard × t)."""

import pytest

import egoreport
from egoreport.present.reading import reading
from tests.helpers import BINARY, COUNT, EVENT_TIME, INDEXES_ONLY, MEMBERS_ONLY, study

HOUSEHOLDS = {"terms": {"network": "household", "index": "index patient", "member": "contact"}}


def read(*bases, **tables):
    return reading(study(HOUSEHOLDS, *bases, **tables))


def test_a_risk_is_told_in_people_with_who_is_left():
    assert read(
        BINARY,
        MEMBERS_ONLY,
        outcome={"control_risk": 0.03},
        effects={"spillover": 0.3, "scale": "risk_ratio"},
        design={"members": 2.1},
        loss={"networks": 0.167, "members": 0.1},
    ) == [
        "Of 100 contacts in the control arm, 3.0 have the outcome.",
        "With the intervention, 0.9 do: a 70% reduction (risk ratio 0.30, a difference of −2.1 "
        "percentage points).",
        "A household enrols 2.1 contacts on average, and 1.6 give an outcome.",
    ]


@pytest.mark.parametrize(
    ("bases", "tables", "said"),
    [
        (
            [EVENT_TIME, MEMBERS_ONLY],
            {"outcome": {"control_rate": None, "control_risk": 0.03, "follow_up": 2}},
            ["3.0 have the outcome within 1 year, and so 5.91 within 2 years.", "4.17 do: a 30%"],
        ),
        (
            [EVENT_TIME, MEMBERS_ONLY],
            {"outcome": {"dropout": 0.1, "time_unit": "months"}},
            ["33.0 have the outcome within 2 months, the mean follow-up", "19% of contacts drop"],
        ),
        (
            [COUNT, MEMBERS_ONLY],
            {"outcome": {"follow_up": 3}, "visits": {"count": 2, "correlation": 0.5}},
            ["2.0 events per year, or 12 over a follow-up of 6 years", "1.5, or 9 in all: a 25%"],
        ),
        (
            [BINARY, MEMBERS_ONLY],
            {"outcome": {"control_risk": 0.2}, "effects": {"spillover": 2, "scale": "odds_ratio"}},
            ["33.3 do: a 66.7% increase (risk ratio 1.67, odds ratio 2.00"],
        ),
        (
            [BINARY, MEMBERS_ONLY],
            {"outcome": {"control_risk": 0.0004}, "effects": {"spillover": -0.0002}},
            ["Of 10,000 contacts in the control arm, 4.0 have", "2.0 do"],
        ),
        (
            [],
            {"outcome": {"variance": 4, "unit": "kg"}, "effects": {"individual": 1}},
            ["index patients is 1 kg higher", "(0.5 SD, where the SD is 2)", "0.35 kg lower"],
        ),
        ([INDEXES_ONLY], {"loss": {"indexes": 0.2}}, ["80% of index patients give an outcome"]),
        ([MEMBERS_ONLY], {"loss": {"members": 0.01}}, ["2 contacts, and 1.98 on average give"]),
    ],
)
def test_each_kind_of_input_is_said_back(bases, tables, said):
    sentences = read(*bases, **tables)
    assert 2 <= len(sentences) <= 5
    assert [part for part in said if part not in " ".join(sentences)] == []


def test_the_json_has_the_reading():
    planned = study(HOUSEHOLDS, BINARY)
    assert egoreport.plan(planned)["reading"] == reading(planned)
