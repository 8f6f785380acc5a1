"""What compare lists, the steps that it takes, and what it says."""

import io
import json
import math
import random
import re
import tomllib

import docx
import pytest
from pypdf import PdfWriter
from scipy.stats import norm

import egoreport
from tests.helpers import (
    BINARY,
    DATA,
    MEMBERS_ONLY,
    MINIMAL,
    SAMPLES,
    pdf_pages,
    squeezed,
    study,
    toml,
    words,
)

REPORT = DATA / "released" / "reports" / "report_pooled.pdf"
REPORTED = DATA / "released" / "studies" / "report_pooled.toml"
MARKUP = "<script>a</script> {{ 7*7 }} </style> & *b*"
SLEEP = {"name": "sleep", "sd": 1, "icc": 0.1, "individual": 0.3, "spillover": 0.3}
MOOD = SLEEP | {"name": "mood", "sd": 2}


def steps(result):
    grouped = {}
    for change in result["changes"]:
        grouped.setdefault(change["step"], set()).add(change["key"])
    return list(grouped.values())


def with_others(*others):
    return tomllib.loads(toml()) | {"other_outcomes": list(others)}


def test_each_step_has_the_textbooks_size_for_two_means():
    def textbook(sd, power, kept):
        z = norm.ppf(0.975) + norm.ppf(power)
        return 2 * math.ceil(2 * (z * sd / 0.35) ** 2 / kept)

    design = {"model": "separate", "primary": "individual"}
    result = egoreport.compare(
        study(design=design),
        study(outcome={"variance": 2.25}, design=design | {"power": 0.9}, loss={"networks": 0.2}),
    )
    sizes = [textbook(1, 0.8, 1), textbook(1.5, 0.8, 1), textbook(1.5, 0.9, 1)]
    sizes.append(textbook(1.5, 0.9, 0.8))
    assert (result["old"]["networks"], result["new"]["networks"]) == (sizes[0], sizes[3])
    assert [(c["key"], c["old"], c["new"], c["networks"]) for c in result["changes"]] == [
        ("outcome.variance", 1, 2.25, sizes[1]),
        ("design.power", 0.8, 0.9, sizes[2]),
        ("loss.networks", 0, 0.2, sizes[3]),
    ]
    for phrase in (
        f"raises the enrolment from {sizes[0]} networks",
        f"target power from 0.8 to 0.9 adds {sizes[2] - sizes[1]} networks, to make {sizes[2]}.",
        "depends on their order",
    ):
        assert phrase in result["paragraph"]


def test_layout_comments_spelling_and_written_defaults_are_no_change():
    old = toml(design={"primary": "joint"}, sensitivity={"icc": [0.1, 0.2]})
    new = """# A comment.
    format = 1
    effects = { spillover = −.35, individual = "-0,35", scale = "Difference" }
    sensitivity.icc = { from = 0.1, to = 0.2, step = 0.1 }
    [loss]
    [Design]
    primary = "HISpJ"
    power = "80%"
    members = 2.0
    [outcome]
    icc = 1e-1
    variance = 1
    """
    result = egoreport.compare(egoreport.parse_study(old), egoreport.parse_study(new))
    assert (result["changes"], result["old"]) == ([], result["new"])
    assert result["paragraph"].startswith("The two versions have the same inputs.")


@pytest.mark.parametrize(
    ("new", "together"),
    [
        ({"outcome": {"variance": None, "sd": 2}}, {"outcome.variance", "outcome.sd"}),
        (
            {"design": {"members": None, "member_counts": {"1": 1, "4": 1}}},
            {"design.members", "design.member_counts"},
        ),
        (
            {"design": {"measured": "members"}, "effects": {"individual": None}},
            {"design.measured", "effects.individual"},
        ),
        (  # Each alone is valid, and would be a number on the wrong scale.
            {"effects": {"scale": "standardised", "individual": -0.2, "spillover": -0.2}},
            {"effects.scale", "effects.individual", "effects.spillover"},
        ),
        (
            BINARY,
            {f"outcome.{key}" for key in BINARY["outcome"]}
            | {f"effects.{key}" for key in BINARY["effects"]},
        ),
    ],
    ids=["sd", "counts", "roles", "scale", "type"],
)
def test_changes_that_hold_only_together_are_one_step(new, together):
    old, new = study(), study(new, design=new.get("design", {}) | {"alpha": 0.01})
    for result in (egoreport.compare(old, new), egoreport.compare(new, old)):
        assert sorted(steps(result), key=len) == [{"design.alpha"}, together]


def told(result):
    return [(change["key"], change["old"], change["new"]) for change in result["changes"]]


@pytest.mark.parametrize("stated", [None, 0])
def test_a_fractional_mean_has_the_sd_of_its_two_sizes(stated):
    old, new = (study(design={"members": 2.5, "members_sd": sd}) for sd in (stated, 1.2))
    result = egoreport.compare(old, new)
    assert told(result) == [("design.members_sd", 0.5, 1.2)]
    assert "from 0.5 (implied) to 1.2" in result["paragraph"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (  # 1 + (3 − 1) × 0.25 = 1.5
            {},
            {"outcome": {"icc": None, "design_effect": 1.5}},
            [("outcome.icc", 0.1, 0.25), ("outcome.design_effect", None, 1.5)],
        ),
        (
            {"effects": {"scale": "risk_ratio", "spillover": 0.4}},
            {"effects": {"scale": "efficacy", "spillover": 0.6}},
            [("effects.spillover", 0.4, 0.6), ("effects.scale", "risk_ratio", "efficacy")],
        ),
        (
            {"effects": {"scale": "treated", "spillover": 0.1}},
            {"effects": {"scale": "treated", "spillover": 0.15}, "outcome": {"control_risk": 0.4}},
            [("outcome.control_risk", 0.3, 0.4), ("effects.spillover", 0.1, 0.15)],
        ),
        (
            {},
            {"effects": {"spillover": -0.02, "spillover_margin": 0.1}},
            [("effects.spillover", -0.1, -0.02), ("effects.spillover_margin", None, 0.1)],
        ),
        (
            {"design": {"members": 1}},
            {"design": {"members": 1}, "outcome": {"icc": None}},
            [("outcome.icc", 0.1, None)],
        ),
        ({}, {"adherence": {"intervention": 0.8}}, [("adherence.intervention", 1, 0.8)]),
    ],
    ids=["design effect", "efficacy", "treated", "margin", "no ICC", "adherence"],
)
def test_an_input_in_another_form_is_one_step_between_the_values_in_force(old, new, expected):
    old, new = (study(BINARY, MEMBERS_ONLY, {"design": {"members": 3}}, own) for own in (old, new))
    result = egoreport.compare(old, new)
    assert (told(result), len(steps(result))) == (expected, 1)
    assert told(egoreport.compare(new, old)) == [(key, b, a) for key, a, b in expected]


@pytest.mark.parametrize(
    "added", [{"adherence": {"intervention": 0.8}}, {"effects": {"spillover_margin": -0.1}}]
)
@pytest.mark.parametrize("model", [None, "pooled"])
def test_a_model_that_another_change_implies_is_a_step_of_its_own(added, model):
    pooled = study(design={"model": model})
    there, back = egoreport.compare(pooled, study(added)), egoreport.compare(study(added), pooled)
    first, last = there["changes"][0], back["changes"][-1]
    assert (first["key"], first["new"], first["networks"]) == ("design.model", "separate", 272)
    assert (last["key"], back["changes"][0]["networks"]) == ("design.model", 272)
    assert "need the separate model" in there["paragraph"]
    assert ("and superiority by a margin in members" in there["paragraph"]) == ("effects" in added)


def test_the_amendment_speaks_in_the_amended_studys_terms(tmp_path):
    terms = {"terms": {"network": "family", "index": "patient", "member": "relative"}}
    changes = {"design": {"members": 3, "treated": "members"}, "loss": {"networks": 0.1}}
    new = study(terms, changes, effects={"spillover": -0.3}, index_outcome={"variance": 2})
    paragraph = egoreport.compare(study(terms), new, output=tmp_path / "page.html")["paragraph"]
    assert "the effect on relatives from −0.35 to −0.3" in paragraph
    assert "the variance for patients from 1 (implied) to 2" in paragraph
    assert not re.search("(?i)network|member|index", words((tmp_path / "page.html").read_text()))


def test_changes_that_go_together_keep_their_turn():
    new = study(outcome={"variance": None, "sd": 15}, effects={"spillover": -5})
    order = [{"outcome.variance", "outcome.sd"}, {"effects.spillover"}]
    assert steps(egoreport.compare(study(), new)) == order


def test_a_table_comes_and_goes_with_its_keys():
    old = study(costs={"per_index": 10}, simulation={})
    assert steps(egoreport.compare(old, study())) == [{"costs.per_index"}, {"simulation"}]
    assert steps(egoreport.compare(study(), old)) == [{"costs.per_index"}, {"simulation"}]


def test_further_outcomes_are_matched_by_name_and_come_and_go_whole():
    assert egoreport.compare(with_others(SLEEP, MOOD), with_others(MOOD, SLEEP))["changes"] == []
    result = egoreport.compare(with_others(SLEEP, MOOD), with_others(MOOD | {"primary": True}))
    assert steps(result) == [
        {f"other_outcomes.1.{key}" for key in SLEEP},
        {"other_outcomes.2.primary"},
    ]
    assert "Dropping the outcome “sleep” leaves the networks at 196." in result["paragraph"]


def test_a_further_outcomes_default_scale_is_that_of_its_type():
    falls = {"type": "count", "control_rate": 1, "dispersion": 0, "icc": 0.1}
    falls |= {"individual": 0.5, "spillover": 0.5}
    old = with_others(falls)
    assert steps(egoreport.compare(old, with_others(falls | {"scale": "rate_ratio"}))) == []
    [change] = egoreport.compare(old, with_others(falls | {"scale": "difference"}))["changes"]
    assert (change["old"], change["new"]) == ("rate_ratio", "difference")


def test_a_fixed_size_tells_of_the_power_that_is_lost():
    fixed = {"design": {"networks": 196}}
    result = egoreport.compare(study(fixed), study(fixed, loss={"networks": 0.3}))
    assert "keeps the enrolment at 196 networks" in result["paragraph"]
    assert "falls short of the target of 80%" in result["paragraph"]
    assert result["warnings"]


@pytest.mark.long
def test_a_size_from_simulation_is_the_one_that_calc_gives():
    new = study(simulation={"size": True, "trials": 200})
    result = egoreport.compare(study(simulation={"trials": 200}), new)
    assert result["new"] == egoreport.plan(new)["enrolment"]
    assert steps(result) == [{"simulation.size"}]
    assert "in simulated trials" in result["paragraph"]


def test_between_any_two_samples_each_step_is_the_study_with_the_changes_so_far():
    samples = [tomllib.loads(path.read_text("utf-8")) for path in SAMPLES]
    samples = [s for s in samples if "other_outcomes" not in s]
    samples = [s for s in samples if not s["design"].get("small_sample")]  # They are slow.
    for sample in samples:
        sample.pop("simulation", None)
    random.Random(0).shuffle(samples)
    for old, new in zip(samples[::2], samples[1::2], strict=False):
        changes = egoreport.compare(old, new)["changes"]
        changed = {change["key"] for change in changes}
        for table in new.keys() - {"format"}:  # A default that only the new one writes out.
            same = {k: v for k, v in new[table].items() if f"{table}.{k}" not in changed}
            old[table] = same | old.get(table, {})
        for change, following in zip(changes, [*changes[1:], {"step": None}], strict=True):
            table, key = change["key"].split(".")
            old.setdefault(table, {})[key] = new.get(table, {}).get(key)
            made = {
                t: v
                for t, v in old.items()
                if t != "format" and set(map(str, v.values())) - {"None"}
            }
            if following["step"] != change["step"] and not isinstance(change["new"], str):
                assert egoreport.preview(made).headline()[0]["number"] == change["networks"]
        assert egoreport.preview(made).headline() == egoreport.preview(new).headline()


def test_a_report_stands_for_its_study_file_whatever_its_name(cli, tmp_path):
    (tmp_path / "approved").write_bytes(REPORT.read_bytes())
    from_report = json.loads(cli("compare", "approved", MINIMAL, "--json").out)
    assert from_report == dict(egoreport.compare(REPORTED, MINIMAL))
    assert from_report["changes"]


def test_a_report_whose_results_are_not_its_studys_is_warned_of(tmp_path):
    pdf = PdfWriter()
    pdf.add_blank_page(100, 100)
    pdf.add_attachment("results.json", b'{"enrolment": {"networks": 150}}')
    pdf.add_attachment("study.toml", MINIMAL.read_bytes())
    pdf.write(tmp_path / "report.pdf")
    *_, warning = egoreport.compare(tmp_path / "report.pdf", MINIMAL)["warnings"]
    assert "196 networks" in warning
    assert "have 150" in warning


@pytest.mark.parametrize("medium", ["html", "pdf", "docx"])
def test_the_page_has_the_paragraph_and_users_text_stays_text(tmp_path, medium):
    output = tmp_path / f"amendment.{medium}"
    new = study(study={"title": MARKUP}, outcome={"icc": 0.2})
    paragraph = egoreport.compare(MINIMAL, new, output=output)["paragraph"]
    text = {
        "html": lambda data: words(data.decode()),
        "pdf": lambda data: "".join(pdf_pages(data)),
        "docx": lambda data: "".join(p.text for p in docx.Document(io.BytesIO(data)).paragraphs),
    }[medium](output.read_bytes())
    assert squeezed(paragraph) in squeezed(text)
    assert squeezed(MARKUP) in squeezed(text)


def test_bad_input_is_refused_and_nothing_is_overwritten(cli, tmp_path):
    (tmp_path / "mine.html").write_text("mine")
    (tmp_path / "bad.toml").write_text(toml(design={"power": 80}))
    (tmp_path / "cut.pdf").write_bytes(REPORT.read_bytes()[:2000])
    for arguments, cause in [
        ([MINIMAL, "-o", "mine.html"], "never overwritten"),
        ([MINIMAL, "-o", "page.txt"], ".html, .pdf or .docx"),
        (["bad.toml"], "bad.toml, line 9: design.power"),
        (["cut.pdf"], "cut.pdf is damaged"),
        (["absent.pdf"], "does not exist"),
        (["."], "is a folder"),
    ]:
        run = cli("compare", MINIMAL, *arguments)
        assert (run.status, run.out) == (2, "")
        assert cause in run.err
    assert (tmp_path / "mine.html").read_text() == "mine"
