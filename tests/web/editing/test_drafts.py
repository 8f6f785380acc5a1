"""What the form's changes do to a study's text."""

import random
import tomllib

import pytest

import egoreport
from egoreport.study.keys import KEYS
from egoreport.web.views.draft import describe
from tests.helpers import ROOT, SAMPLES
from tests.web.helpers import STUDY, Editor

STARTER = (ROOT / "templates" / "starter.toml").read_text("utf-8")
PIECES = [*"\"'“”[]{}=#.,%\\-−_019e \n\x00é١", '"""', "nan", "1e999", "true", "a = 1", "2026-01-01"]
EFFECTS = "[effects]\nindividual = -0.35\nspillover = -0.35\n"
LAYOUTS = [
    "outcome = { sd = 1, icc = 0.1 }\ndesign = { members = 2 }\n" + EFFECTS,
    "outcome.sd = 1\ndesign.members = 2\noutcome.icc = 0.1\n" + EFFECTS,
    '[Outcome]\n  SD = 1\n  "icc" = 0.1\n[DESIGN]\n  Members = 2\n' + EFFECTS.strip(),
    "[design.member_counts]\n2 = 5\n[outcome]\nsd = 1\nicc = 0.1\n" + EFFECTS,
]


@pytest.mark.parametrize(
    ("key", "typed", "written"),
    [
        ("design.power", " .90 ", "0.90"),
        ("design.power", "0,9", "0.9"),
        ("design.power", "90%", '"90%"'),
        ("design.networks", "1 000", "1000"),
        ("design.networks", "1,000", '"1,000"'),
        ("design.power", "0.9 # or so", '"0.9 # or so"'),
        ("design.power", "0.9\n[costs]", '"0.9 [costs]"'),
        ("design.small_sample", "true", "true"),
        ("design.member_counts", "1 = 42, 2 = 30", "{ 1 = 42, 2 = 30 }"),
        ("sensitivity.individual", "−0.3, .4", "[-0.3, 0.4]"),
        ("sensitivity.icc", "from = 0, to = 0.2, step = 0.1", "{ from = 0, to = 0.2, step = 0.1 }"),
        ("outcome.icc_range", "0.05 to 0.15", "[0.05, 0.15]"),
        ("outcome.icc_range", "1e-2-0.2", "[1e-2, 0.2]"),
        ("study.version", "1.10", '"1.10"'),
        ("study.title", 'A "b" \\ “c”', '"A \\"b\\" \\\\ “c”"'),
        ("study.authors", "First, A.\n\nSecond, B.", '["First, A.", "Second, B."]'),
    ],
)
def test_what_is_typed_is_written_as_toml(key, typed, written):
    assert f"\n{key.partition('.')[2]} = {written}\n" in describe(STUDY, {key: typed})["text"]


def test_a_new_key_follows_its_tables_last_and_not_the_next_tables_comment():
    text = describe(STUDY, {"outcome.unit": "kg"})["text"]
    assert text == STUDY.replace("# a guess\n", '# a guess\nunit = "kg"\n')


def test_what_is_taken_out_stays_as_a_comment_and_an_emptied_table_goes():
    text = STUDY + "[costs]  # in euros\nper_index = 5  # a quote\n"
    gone = STUDY + "# [costs]  # in euros\n# per_index = 5  # a quote\n"
    assert describe(text, {"costs.per_index": ""})["text"] == gone
    assert describe(text, {"costs": ""})["text"] == gone
    assert describe(STUDY, {"costs.per_index": ""})["text"] == STUDY


def test_a_key_that_never_applied_is_a_problem_and_is_not_set_aside():
    draft = describe(STUDY.replace("icc =", "control_risk = 0.3\nicc ="), {"design.power": "0.9"})
    assert [problem["remove"] for problem in draft["problems"]] == [{"outcome.control_risk": None}]
    assert "outcome.control_risk" in draft["values"]


def test_a_table_that_is_removed_can_be_added_again_and_starts_empty():
    editor = Editor(STUDY + "[loss]\nmembers = 0.1\n").edit({"loss.networks": "0.2"})
    assert editor.press("Remove losses").text == STUDY + "# [loss]\n# members = 0.1\n"
    editor.press("Add losses").edit({"loss.indexes": "0.3"})
    assert tomllib.loads(editor.text)["loss"] == {"indexes": 0.3}


def test_further_outcomes_close_up_when_one_is_removed():
    editor = Editor()
    for number, name in enumerate(("sleep", "mood"), start=1):
        values = {"name": name, "sd": "1", "icc": "0.1", "individual": "1", "spillover": "1"}
        editor.press("Add another outcome")
        editor.edit({f"other_outcomes.{number}.{key}": value for key, value in values.items()})
    editor.press("Remove Other outcome 1").edit({"other_outcomes.1.sd": "2"})
    others = egoreport.parse_study(editor.text).other_outcomes
    assert [(other.name, other.sd) for other in others] == [("mood", 2)]


@pytest.mark.parametrize("text", LAYOUTS)
def test_every_layout_of_toml_can_be_edited(text):
    changes = {"outcome.icc": "0.2", "outcome.sd": "", "outcome.variance": "4"}
    changes |= {"design.members": "3", "design.member_counts": "", "loss.members": "0.1"}
    assert egoreport.parse_study(describe(text, changes)["text"]).source.values == {
        "outcome.icc": 0.2,
        "outcome.variance": 4,
        "effects.individual": -0.35,
        "effects.spillover": -0.35,
        "design.members": 3,
        "loss.members": 0.1,
    }


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_typing_in_what_the_form_shows_gives_the_same_study(sample):
    draft = describe(sample.read_text("utf-8"), {})
    tables = egoreport.read_study(sample).source.tables - {"format", "other_outcomes"}
    retyped = describe("format = 1", dict.fromkeys(tables, "add") | draft["values"])
    asked = {"outcome.risk_time", "outcome.dropout_time"}  # A file may leave these at 1.
    assert {problem["key"] for problem in retyped["problems"]} <= asked
    assert retyped["values"] == draft["values"]


def test_any_changes_give_valid_toml_with_every_comment_in_order():
    chance = random.Random(0)
    texts = [STARTER, STUDY, *(sample.read_text("utf-8") for sample in SAMPLES)]
    for _ in range(30):
        text = chance.choice(texts)
        keys = [key.replace("other_outcomes", "other_outcomes.1") for key in KEYS]
        keys = chance.choices(keys, k=2) + chance.choices(list(describe(text, {})["values"]), k=2)
        draft = describe(text, {}, [{key: "".join(chance.choices(PIECES, k=2))} for key in keys])
        assert draft["editable"], draft["problems"]
        tomllib.loads(draft["text"])
        lines = iter(draft["text"].split("\n"))
        assert all(line in lines for line in text.split("\n") if line.startswith("#"))
