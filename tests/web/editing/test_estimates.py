"""Pilot data in the panel, and what a study takes from them."""

import pytest

import egoreport
from egoreport.web.editing import estimates
from egoreport.web.editing.drafts import Draft
from egoreport.web.views import pilots
from tests.helpers import ROOT
from tests.web.helpers import HOUSEHOLDS, RISKS, STUDY, Editor, text_of

PILOTS = ROOT / "tests" / "data" / "pilots"
ALL = ("outcome", "icc", "sizes")


def panel(name, text=STUDY, **chosen):
    return pilots.panel(Draft.of(text, {}), (PILOTS / name).read_bytes(), name, chosen)


def take(editor, name, parts):
    study = egoreport.parse_study(editor.text)
    return editor.edit(estimates.edit(study, panel(name, editor.text)["found"], parts))


def test_the_estimates_replace_the_studys_in_whichever_form_and_bring_their_source():
    editor = Editor(STUDY.replace("variance = 1.0", 'sd = 1.0\nsource = "A guess"'))
    study = egoreport.parse_study(take(editor, "index_gap.csv", ALL).text)
    assert study.outcome.icc == pytest.approx(0.28, abs=0.005)  # lme4, allowing for the gap.
    assert study.outcome.sd is study.design.members is None
    assert "SHA-256" in study.outcome.source
    assert "A guess" not in study.outcome.source
    assert (study.effects.spillover, study.design.model) == (-0.35, "separate")


def test_the_icc_alone_is_cited_once_beside_the_studys_own_source():
    editor = Editor(text_of(HOUSEHOLDS, RISKS, {"outcome.source": "Surveillance."}))
    take(take(editor, "plain.csv", ["icc"]), "index_gap.csv", ["icc"])
    assert editor.values["outcome.control_risk"] == "0.2"
    source = editor.values["outcome.source"]
    assert source.startswith("Surveillance. The ICC: ")
    assert (source.count("SHA-256"), "36 households" in source) == (1, True)


def test_a_pilot_of_another_type_has_the_effect_asked_again():
    editor = take(Editor(text_of(HOUSEHOLDS, RISKS)), "index_gap.csv", ALL)
    assert (editor.values["outcome.type"], editor.needed) == ("continuous", {"effects.spillover"})


def test_the_trials_follow_up_is_asked_and_never_the_pilots():
    assert "outcome.follow_up" in take(Editor(), "times.csv", ALL).needed


def test_a_list_that_is_cleared_is_not_guessed_again_and_a_refusal_names_lists():
    found = panel("index_gap.csv", role="")
    lists = {field["id"]: (field["value"], field["tag"]) for field in found["fields"]}
    assert (lists["pilot-role"], lists["pilot-arm"]) == (("", ""), ("arm", "a guess"))
    assert "“Index participant or member”" in found["error"]
    assert "--" not in found["error"]


@pytest.mark.parametrize("name", ["household_totals.csv", "start_and_end.csv", "visits.csv"])
def test_choosing_what_was_guessed_gives_the_same_estimates(name):
    guessed = panel(name)
    chosen = {field["id"].removeprefix("pilot-"): field["value"] for field in guessed["fields"]}
    assert panel(name, **chosen)["found"] == guessed["found"]
