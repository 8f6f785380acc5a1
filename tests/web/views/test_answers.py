"""What can be detected, and two designs side by side."""

import re

import pytest

import egoreport
from egoreport.vocabulary import no_progress
from egoreport.web.views.comparison import comparison
from egoreport.web.views.detectable import detectable
from tests.web.helpers import HOUSEHOLDS, RISKS, text_of


def study(**typed):
    changes = {key.replace("__", "."): value for key, value in typed.items()}
    return egoreport.parse_study(text_of(HOUSEHOLDS, RISKS, changes))


@pytest.mark.parametrize(
    ("scale", "hoped", "form", "halved"),
    [
        ("efficacy", "0.3", r"Efficacy (.*)%", 50),
        ("risk_ratio", "0.7", r"Risk ratio (.*)", 0.5),
        ("treated", "0.15", r"(.*)% if treated", 10),
    ],
)
def test_the_size_for_a_halving_detects_a_halving_in_the_typed_form(scale, hoped, form, halved):
    fixed = study(effects__scale=scale, effects__spillover=hoped, design__networks="158")
    (figure,) = detectable(fixed)
    assert float(re.fullmatch(form, figure["value"])[1]) == pytest.approx(halved, rel=0.01)
    assert figure["label"] == "in contacts, for 80% power"


def test_a_size_that_can_detect_nothing_says_so():
    (figure,) = detectable(study(design__networks="4"))
    assert (figure["value"], figure["short"]) == ("–", True)


def test_side_by_side_shows_that_a_design_effect_at_another_size_is_another_icc():
    sized = [study(outcome__icc="", outcome__design_effect="1.6", design__members=n) for n in "43"]
    found = comparison(*sized, no_progress)
    assert found["figures"][-1] == {"label": "ICC implied", "old": "0.2", "new": "0.3"}


def test_side_by_side_gives_what_each_change_did_and_leaves_out_words():
    now = study(analysis__scale="risk_ratio", loss__members="10%", study__title="Another")
    found = comparison(study(), now, no_progress)
    assert found["figures"][0] == {"label": "Households in all", "old": "158", "new": "172"}
    assert [(row["changes"], row["added"]) for row in found["rows"]] == [
        ([{"label": "Analysed as", "old": "Difference", "new": "Risk ratio"}], "0"),
        ([{"label": "Contacts lost", "old": "0", "new": "0.1"}], "+14"),
    ]
