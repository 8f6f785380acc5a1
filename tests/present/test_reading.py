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
            ["33.0 have the outcome within 2 months, the mean follow-up", "19% of contacts would"],
        ),
        (
            [COUNT, MEMBERS_ONLY],
            {"outcome": {"follow_up": 3}, "visits": {"count": 2, "correlation": 0.5}},
            [
                "2.0 events per year, or 12 over a follow-up of 6 years",
                "1.5, or 9 over that time: a 25%",
            ],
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
        ([INDEXES_ONLY], {"loss": {"indexes": 0.2}}, ["80% of the index patients enrolled give"]),
        ([MEMBERS_ONLY], {"outcome": {"unit": "%"}}, ["0.35 percentage points lower"]),
        ([EVENT_TIME], {"outcome": {"dropout": 0.1}}, ["and 19% of people would drop out"]),
        (
            [{"outcome": {"unit": "points"}, "effects": {"individual": -1}}],
            {"loss": {"networks": 0.15}, "adherence": {"intervention": 0.8}},
            ["is 1 point lower", "index patients and by 0.28 points", "and 85% of households give"],
        ),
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


H = [BINARY, MEMBERS_ONLY, {"outcome": {"control_risk": 0.2}, "design": {"members": 3}}]
IN_SDS = {"outcome": {"variance": None}, "effects": {"scale": "standardised"}}


@pytest.mark.parametrize(
    ("bases", "tables", "said"),
    [
        (H, {"effects": {"spillover": 0, "spillover_margin": 0.05}}, "rule out 25 or more of 100"),
        (H, {"effects": {"spillover": 0, "spillover_margin": -0.05}}, "rule out 15 or fewer of"),
        (
            H,
            {"effects": {"spillover": 0.7, "spillover_margin": 0.3, "scale": "efficacy"}},
            "14 or more of 100 contacts having the outcome with the intervention (a superiority",
        ),
        (
            [MEMBERS_ONLY, IN_SDS],
            {"effects": {"spillover": 0, "spillover_margin": -0.3}},
            "rule out a difference of −0.3 SD or below for contacts (a non-inferiority margin)",
        ),
        (
            H,
            {"adherence": {"intervention": 0.8, "contamination": 0.1}},
            "19 have the outcome in the control arm and 12 in the intervention arm",
        ),
        (
            H,
            {"recruitment": {"members": 0.4}, "loss": {"members": 0.1}},
            "on average 1.2 of the 3 contacts who are named, and 1.1 give an outcome",
        ),
        (
            [MEMBERS_ONLY],
            {"outcome": {"control_mean": 140}, "effects": {"spillover": 139, "scale": "treated"}},
            "contacts is 140. With the intervention, it is 139: 1 lower",
        ),
        (
            [EVENT_TIME, MEMBERS_ONLY],
            {
                "outcome": {
                    "control_rate": None,
                    "control_risk": 0.03,
                    "risk_time": 2,
                    "follow_up": 2,
                }
            },
            "3.00 have the outcome within 2 years.",
        ),
    ],
)
def test_margins_adherence_and_recruitment_are_said_back(bases, tables, said):
    assert said in " ".join(read(*bases, **tables))


def test_everything_at_once_takes_five_sentences():
    margins = {"individual_margin": -0.02, "spillover_margin": -0.02}
    assert len(read(BINARY, effects=margins, adherence={"intervention": 0.9})) == 5
