"""What the form shows, and in whose words."""

import re

import pytest

import egoreport
from egoreport.present.terms import in_terms
from egoreport.study.applicability import inapplicable
from egoreport.study.json_schema import choices, is_text, key_schema
from egoreport.study.keys import KEYS, unnumbered
from egoreport.web.editing.drafts import Draft
from egoreport.web.views import form, samples
from egoreport.web.views.remarks import remarks
from tests.helpers import SAMPLES
from tests.web.helpers import HOUSEHOLDS, RISKS, STUDY, Editor, exact_size, text_of

HOUSEHOLD = text_of(HOUSEHOLDS, RISKS)


def with_every_table(text):
    editor = Editor(text)
    tables = (button["edit"] for button in editor.buttons.values())
    return editor.edit({key: "add" for edit in tables for key in edit if edit[key] == "add"})


def test_a_household_trial_opens_with_its_essentials_alone():
    shown = [field["id"] for part in Editor(HOUSEHOLD).sections[:4] for field in part["fields"]]
    assert shown == [
        *("design.treated", "design.measured", "design.members", "outcome.icc"),
        *("outcome.type", "outcome.control_risk", "effects.scale", "effects.spillover"),
        *("design.power", "design.alpha", "design.allocation", "analysis.scale"),
    ]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_all_that_a_study_says_is_in_view_and_all_that_applies_can_be_added(sample):
    study = egoreport.read_study(sample)
    editor = Editor(study.source.text)
    lone = {key for key in editor.values if choices(key_schema(key))}  # Such as the only test.
    assert editor.values.keys() - editor.fields.keys() <= {form.SIZE, *lone}
    added = {key for button in editor.buttons.values() for key in button["edit"]}
    within_reach = {unnumbered(key) for key in (*editor.fields, *added, form.SIZE)}
    unreached = set(KEYS) - inapplicable(study).keys() - within_reach
    unreached = {key for key in unreached if key.partition(".")[0] not in within_reach}
    assert unreached <= {
        "design.primary",
        "design.model",
        "effects.scale",
        "effects.individual_scale",
    }


def test_every_key_of_an_added_table_has_a_field_with_help():
    editor = with_every_table(STUDY)
    assert {"loss.members", "interim.looks", "other_outcomes.1.name"} <= editor.fields.keys()
    assert [key for key, field in editor.fields.items() if not field["help"]] == []


def test_no_label_speaks_of_networks_indexes_or_members_once_the_trial_has_terms():
    editor = with_every_table(text_of(HOUSEHOLDS, RISKS, {"design.measured": "both"}))
    fields = [field for key, field in editor.fields.items() if not key.startswith("terms.")]
    said = [*editor.buttons, *(part["title"] for part in editor.sections)]
    said += [each["label"] for field in fields for each in (field, *field["options"])]
    said += [field["help"] for field in fields]
    word = re.compile(r"(?i)(?<![._\"])\b(network|member|index(?! patient))(e?s)?\b")
    assert list(filter(word.search, said)) == []


def test_terms_take_their_own_articles_and_plurals_and_keys_stay_as_they_are():
    study = egoreport.parse_study(STUDY + '[terms]\nindex = "child"\nnetwork = "estate"\n')
    said = "An index's network, a network, the indexes' risk, design.networks"
    assert in_terms(said, study) == (
        "A child's estate, an estate, the children's risk, design.networks"
    )


def test_a_field_that_is_cleared_stays_in_view():
    editor = Editor().press("Add varying sizes").edit({"design.members_sd": "1"})
    assert editor.edit({"design.members_sd": ""}).fields["design.members_sd"]["value"] == ""
    assert editor.text == STUDY


def test_a_figure_in_another_form_takes_the_place_of_the_first():
    editor = Editor().press("Give the SD instead")
    assert {"outcome.sd", "outcome.variance"} & editor.fields.keys() == {"outcome.sd"}
    assert editor.needed <= set(editor.fields["outcome.sd"]["covers"])
    assert editor.edit({"outcome.sd": "2"}).view["problems"] == []


@pytest.mark.parametrize("sample", samples.samples(), ids=lambda sample: sample["title"][:20])
def test_a_samples_words_are_marked_until_they_are_changed(sample):
    editor = Editor(sample["text"])
    prose = [key for key in editor.values if is_text(key_schema(key)) and "terms" not in key]
    prose = [key for key in prose if not key.endswith("time_unit")]
    assert [key for key in prose if not editor.fields[key]["borrowed"]] == []
    assert sample["about"][:40] not in sample["text"]
    for key in prose[:1]:
        reopened = Editor(editor.edit({key: "My own"}).text)
        assert [each["key"] for each in reopened.view["borrowed"]] == prose[1:]


def test_a_study_of_ones_own_has_no_samples_words():
    assert Editor(STUDY + '[study]\ncontrol = "placebo"\n').view["borrowed"] == []


def test_a_remark_leads_to_the_input_that_it_names():
    text = text_of(HOUSEHOLDS, RISKS, {"effects.scale": "risk_ratio", "effects.spillover": "0.5"})
    found = remarks(
        Draft.of(text, {}), egoreport.preview(egoreport.parse_study(text), simulation=False)
    )
    assert "analysis.scale" in [way["focus"] for remark in found for way in remark["ways"]]
    assert found[-1]["text"].endswith("why you chose this effect.")
    assert not any("[outcome]" in remark["text"] for remark in found)


def test_a_doubt_about_the_formula_goes_once_the_simulation_has_answered_it():
    study = egoreport.parse_study(HOUSEHOLD)  # It expects 23.7 events in the intervention arm.
    for simulation in (False, True):
        found = remarks(Draft.of(HOUSEHOLD, {}), egoreport.preview(study, simulation=simulation))
        assert any("events are expected" in remark["text"] for remark in found) != simulation


def test_a_baseline_is_added_by_name_and_lowers_the_size():
    editor = Editor(STUDY).press("Add a baseline")
    assert editor.needed == {"visits.correlation"}
    editor.edit({"visits.correlation": "0.8"})
    assert exact_size(editor.text) < exact_size(STUDY) / 2
