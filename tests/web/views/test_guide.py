"""Which questions the guided start asks."""

import itertools

import pytest

import egoreport
from egoreport import outcomes
from egoreport.web.views.guide import BLANK
from tests.web.helpers import Editor, exact_size

EFFECTS = {"difference": "-0.1", "standardised": "0.3", "treated": "0.1"}
ANSWERS = {
    "terms": "Households",
    "design.treated": "members",
    "design.measured": "members",
    "design.primary": "conjunctive",
    "design.members": "3",
    "outcome.type": "binary",
    "outcome.icc": "0.1",
    "outcome.control_risk": "20%",
    "outcome.control_rate": "0.2",
    "outcome.control_mean": "0.2",
    "outcome.time_unit": "day",
    "outcome.risk_time": "28",
    "outcome.follow_up": "28",
    "outcome.dispersion": "0.5",
    "outcome.sd": "0.4",
}


def answer_all(**own):
    """Answer each question as it comes, and return the editor and the questions that were asked."""
    answers = ANSWERS | {key.replace("__", "."): value for key, value in own.items()}
    effect = answers.get("effect") or EFFECTS.get(answers["effects.scale"], "0.5")
    editor, asked = Editor(BLANK, guided=True), []
    for number in range(len(editor.sections)):
        while waiting := editor.sections[number]["waiting"]:
            key, answer = waiting[0], answers.get(waiting[0], effect)
            assert key not in asked, editor.view["problems"]
            field = next(f for f in editor.sections[number]["fields"] if f["id"] == key)
            assert field["value"] == ""
            assert field["help"]
            chosen = {option["value"]: option for option in field["options"]}
            assert answer in chosen or "For example" in field["help"]
            editor.edit(chosen.get(answer, {}).get("edit", {key: answer}))
            asked.append(key)
    return editor, asked


def test_a_household_trial_takes_under_ten_answers_and_holds_nothing_else():
    editor, asked = answer_all(effects__scale="risk_ratio")
    assert len(asked) < 10
    assert {key for key in editor.values if not key.startswith("terms.")} == set(asked) - {"terms"}
    assert exact_size(editor.text) == pytest.approx(156.977, abs=1e-3)
    assert "Of 100 contacts" in editor.view["reading"]


KINDS = [(kind.name, scale.name) for kind in outcomes.TYPES.values() for scale in kind.scales]


@pytest.mark.parametrize(
    ("kind", "measured"), list(zip(KINDS, itertools.cycle(["both", "members", "indexes"])))
)
def test_every_way_through_the_questions_ends_in_a_study(kind, measured):
    editor, _ = answer_all(outcome__type=kind[0], effects__scale=kind[1], design__measured=measured)
    assert editor.view["problems"] == []
    assert egoreport.parse_study(editor.text).design.model == "separate"
    assert exact_size(editor.text) > 0


@pytest.mark.parametrize(("measured", "is_asked"), [("both", True), ("members", False)])
def test_pairs_are_asked_for_an_icc_only_if_both_are_measured(measured, is_asked):
    editor, asked = answer_all(
        effects__scale="efficacy", design__members="1", design__measured=measured
    )
    assert ("outcome.icc" in asked, editor.view["problems"]) == (is_asked, [])


def test_the_diagram_draws_only_what_has_been_said():
    editor = Editor(BLANK, guided=True)
    drawn = editor.view["diagram"]
    assert (list(drawn["treated"]), list(drawn["measured"]), drawn["members"]) == ([], [], None)
    drawn = editor.edit({"design.treated": "networks", "design.members": "4"}).view["diagram"]
    assert (list(drawn["treated"]), drawn["counted"]) == (["index", "member"], "4 members")


def test_an_impossible_effect_is_refused_at_its_own_step():
    editor, _ = answer_all(effects__scale="difference")
    editor.edit({"design.members": "", "outcome.icc": "", "effects.spillover": "-0.3"})
    assert editor.sections[2]["waiting"] == ["effects.spillover"]


def test_no_difference_is_refused_in_the_guides_words_until_there_is_a_margin():
    editor, _ = answer_all(effects__scale="treated")
    (problem,) = editor.edit({"effects.spillover": "20%"}).view["problems"]
    assert problem["beside"].startswith("This is no effect")
    assert "“Margin for contacts”" in problem["beside"]
    editor.press("This is a non-inferiority trial").edit({"effects.spillover_margin": "25%"})
    assert exact_size(editor.text) == pytest.approx(803.725, abs=1e-3)


def test_a_pair_has_one_partner_until_another_word_is_chosen():
    editor = Editor(BLANK, guided=True)
    for name, members in (("Pairs", "1"), ("Households", None)):
        edits = {each["value"]: each["edit"] for each in editor.sections[0]["fields"][0]["options"]}
        assert editor.edit(edits[name]).values.get("design.members") == members
