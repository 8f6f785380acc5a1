"""A choice never changes what a figure means: the figure is converted, or asked again."""

import itertools

import pytest

from tests.web.helpers import HOUSEHOLDS, RISKS, STUDY, Editor, exact_size, text_of

OF_TYPE = {
    "binary": RISKS,
    "continuous": {
        "outcome.variance": "4",
        "outcome.control_mean": "9",
        "effects.spillover": "-0.5",
    },
    "count": {
        "outcome.type": "count",
        "outcome.control_rate": "2",
        "outcome.variance": "4",
        "outcome.follow_up": "1.5",
        "outcome.time_unit": "year",
        "effects.spillover": "0.7",
    },
    "time_to_event": {
        "outcome.type": "time_to_event",
        "outcome.control_rate": "0.2",
        "outcome.follow_up": "1, 2",
        "outcome.time_unit": "year",
        "effects.spillover": "0.7",
    },
}


@pytest.mark.parametrize(("old", "new"), list(itertools.permutations(OF_TYPE, 2)))
def test_another_type_of_outcome_asks_again_for_its_figures_and_its_effect(old, new):
    editor = Editor(text_of(HOUSEHOLDS, OF_TYPE[old])).edit({"outcome.type": new})
    kept = editor.values.keys() - HOUSEHOLDS.keys()
    assert kept <= {"outcome.type", "outcome.follow_up", "outcome.time_unit"}
    assert {"effects.spillover", "outcome.icc"} <= editor.needed
    assert f"for contacts ({OF_TYPE[old]['effects.spillover']})" in editor.view["note"]["text"]


@pytest.mark.parametrize(
    ("scale", "written"),
    [("risk_ratio", "0.5"), ("odds_ratio", "0.444444"), ("efficacy", "0.5"), ("treated", "0.1")],
)
def test_a_fall_from_20_to_10_percent_is_rewritten_on_each_scale(scale, written):
    editor = Editor(text_of(HOUSEHOLDS, RISKS)).edit({"effects.scale": scale})
    assert editor.values["effects.spillover"] == written
    assert editor.view["note"]["as_typed"] == {"effects.spillover": "-0.1"}
    assert exact_size(editor.text) == pytest.approx(156.977, abs=1e-3)


@pytest.mark.parametrize("kind", OF_TYPE)
def test_no_scale_changes_the_size(kind):
    editor = Editor(text_of(HOUSEHOLDS, OF_TYPE[kind]))
    size = exact_size(editor.text)
    for option in editor.fields.get("effects.scale", {"options": []})["options"][::-1]:
        editor.edit({"effects.scale": option["value"]})
        assert exact_size(editor.text) == pytest.approx(size, rel=1e-4)


def test_the_values_to_try_and_other_outcomes_are_converted_too():
    other = "[[other_outcomes]]\nsd = 4\nicc = 0.1\nindividual = 2\nspillover = 1\n"
    text = STUDY.replace("1.0", "4.0") + "[sensitivity]\nspillover = [-0.2, -0.4]\n" + other
    editor = Editor(text).edit({"effects.scale": "standardised"})
    assert editor.values["sensitivity.spillover"] == "-0.1, -0.2"
    assert editor.values["other_outcomes.1.spillover"] == "1"
    editor.edit({"other_outcomes.1.scale": "standardised"})
    assert editor.values["other_outcomes.1.spillover"] == "0.25"


@pytest.mark.parametrize("risk", ["", "lots", "0.05"])
def test_an_effect_that_cannot_be_converted_is_asked_again(risk):
    editor = Editor(text_of(HOUSEHOLDS, RISKS, {"outcome.control_risk": risk}))
    assert "effects.spillover" in editor.edit({"effects.scale": "risk_ratio"}).needed


@pytest.mark.parametrize(
    "typed",
    [
        OF_TYPE["count"],
        OF_TYPE["count"] | {"effects.scale": "difference", "effects.spillover": "-0.6"},
        OF_TYPE["time_to_event"],
        OF_TYPE["time_to_event"] | {"effects.scale": "treated", "effects.spillover": "0.1"},
        OF_TYPE["time_to_event"]
        | {"outcome.control_rate": "", "outcome.control_risk": "0.2", "outcome.dropout": "0.1"},
    ],
)
def test_another_unit_of_time_leaves_the_trial_the_same(typed):
    editor = Editor(text_of(HOUSEHOLDS, typed))
    size = exact_size(editor.text)
    assert editor.edit({"outcome.time_unit": "month"}).values["outcome.follow_up"] in (
        "18",
        "12, 24",
    )
    assert exact_size(editor.text) == pytest.approx(size, rel=1e-4)


def test_a_risk_that_becomes_a_time_to_event_must_be_given_its_time():
    editor = Editor(text_of(HOUSEHOLDS, RISKS)).edit({"outcome.type": "time_to_event"})
    for key, typed in {
        "time_unit": "day",
        "control_risk": "20%",
        "follow_up": "28",
        "icc": "0.1",
    }.items():
        editor.edit({f"outcome.{key}": typed})
    assert editor.edit({"effects.spillover": "0.6"}).needed == {"outcome.risk_time"}
    editor.edit({"outcome.risk_time": "28"})
    assert exact_size(editor.text) == pytest.approx(303.121, abs=1e-3)

    editor.edit({"effects.scale": "treated"}).press("Give the control rate instead")
    assert editor.needed == {"outcome.control_rate", "effects.spillover"}


def test_a_first_unit_of_time_only_names_the_figures_unit():
    editor = Editor(text_of(HOUSEHOLDS, OF_TYPE["count"], {"outcome.time_unit": ""}))
    assert editor.edit({"outcome.time_unit": "day"}).values["outcome.follow_up"] == "1.5"


def test_the_members_risk_never_becomes_the_indexes():
    editor = Editor(text_of(HOUSEHOLDS, RISKS)).edit({"design.measured": "indexes"})
    assert editor.needed == {"outcome.control_risk", "effects.individual"}


def test_a_choice_that_the_design_no_longer_has_is_taken_out():
    editor = Editor().edit({"design.primary": "joint", "design.model": "pooled"})
    assert editor.edit({"design.measured": "members"}).view["problems"] == []


def test_a_given_size_ends_the_search_by_simulation():
    editor = Editor(STUDY + "[simulation]\nsize = true\n").edit({"design.networks": "100"})
    assert editor.values["design.networks"] == "100"
    assert "simulation.size" not in editor.values
