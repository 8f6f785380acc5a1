"""Each release's studies, reports and templates keep giving what they gave."""

import csv
import io
import json
from functools import cache

import pytest

import egoreport
from tests.helpers import leave_figures_blank
from tests.released.snapshots import (
    RELEASES,
    differences,
    kept,
    kept_file,
    kept_names,
    printed_numbers,
    study_file,
)

STUDIES = kept_names("studies")
TEN_THOUSAND_TRIALS = ("0.1.0/hptn037", "0.1.0/small_trial")
STRICT = [
    pytest.param(name, marks=[pytest.mark.long] * (name in TEN_THOUSAND_TRIALS))
    for name in STUDIES
    if kept(name)["passes_strict"]
]
# Release 0.2.0 counted both roles' events towards this study's looks, which was wrong.
LOOKS_BY_EVENTS = "0.2.0/looks_by_events"
LARGE_RINGS = "0.2.0/large_rings"
# These are built for --strict alone. The last one's formula is in doubt, so its report may say more
# than it did.
STRICT_ALONE = (*TEN_THOUSAND_TRIALS, "0.2.0/few_events")
RESTYLED = [name for name in STUDIES if name not in (*STRICT_ALONE, LOOKS_BY_EVENTS, LARGE_RINGS)]
# The commands that were kept verify a further PDF of release 0.2.0.
REPORTS = [*(name for name in kept_names("reports") if name.startswith("0.1.0")), LARGE_RINGS]
IN_EVERY_FORMAT = ("0.1.0/report_binary", "0.2.0/event_times_looks")
SOLVES = ("networks", "power", "detectable", "members")
GRIDS = [
    (name, solve)
    for name in kept_names("grids")
    for solve in SOLVES
    if kept_file(name, "grids", f"{solve}.csv").exists()
]


@pytest.fixture(scope="module", autouse=True)
def quick_builds():
    """Leave each figure blank, and cut the automatic check short. No test here looks at them."""
    with pytest.MonkeyPatch.context() as patch:
        leave_figures_blank(patch)
        patch.setattr("egoreport.planning.checks.verdict.AUTOMATIC_TRIALS", 200)
        yield


@pytest.fixture(scope="module")
def in_released_style(tmp_path_factory):
    """Return a study's build, with a full copy of the released templates as its house style."""

    @cache
    def build(name):
        release, stem = name.split("/")
        folder = tmp_path_factory.mktemp(stem)
        formats = "html,pdf,docx" if name in IN_EVERY_FORMAT else "html"
        return folder, egoreport.build_report(
            study_file(name), folder, formats=formats, templates=RELEASES[release] / "templates"
        )

    return build


def rows(text):
    def value(column, cell):
        return float(cell) if cell and column not in ("test", "notes") else cell

    return [{k: value(k, v) for k, v in row.items()} for row in csv.DictReader(io.StringIO(text))]


@pytest.mark.parametrize("name", RESTYLED)
def test_a_study_keeps_its_results_simulated_ones_included(in_released_style, name):
    folder, _ = in_released_style(name)
    results = json.loads((folder / "results.json").read_text("utf-8"))
    assert list(differences(kept(name)["results"], results)) == []


@pytest.mark.parametrize("name", RESTYLED)
def test_the_released_templates_print_the_same_numbers(in_released_style, name):
    folder, build = in_released_style(name)
    assert printed_numbers((folder / "report.html").read_text("utf-8")) == kept(name)["printed"]
    assert len(build["warnings"]) <= len(kept(name)["build"]["warnings"]), build["warnings"]
    assert set(build["files"]) >= set(kept(name)["build"]["files"])


def test_looks_by_events_keep_all_but_the_counts_and_what_was_simulated_from_them():
    old = kept(LOOKS_BY_EVENTS)["results"]
    del old["interim"]["events"], old["simulation"]
    new = egoreport.plan(study_file(LOOKS_BY_EVENTS), simulation=False)
    assert list(differences(old, json.loads(new.to_json()))) == []


def test_large_rings_keep_their_draws():
    old, new = kept(LARGE_RINGS)["results"], egoreport.plan(study_file(LARGE_RINGS))
    assert list(differences(old, json.loads(new.to_json()))) == []


@pytest.mark.parametrize("name", IN_EVERY_FORMAT)
def test_the_released_templates_make_a_pdf_that_verifies_and_a_word_file(in_released_style, name):
    folder, _ = in_released_style(name)
    assert egoreport.verify_report(folder / "report.pdf")["matches"]
    assert (folder / "report.docx").read_bytes().startswith(b"PK")


@pytest.mark.parametrize("name", REPORTS)
def test_a_released_report_verifies(name):
    verdict = egoreport.verify_report(kept_file(name, "reports", "pdf"))
    assert verdict["matches"], verdict["differences"]


@pytest.mark.parametrize(("name", "solve"), GRIDS)
def test_a_grid_keeps_its_rows(cli, in_released_style, name, solve):
    old = kept_file(name, "grids", f"{solve}.csv").read_text("utf-8")
    if name in RESTYLED:
        new = (in_released_style(name)[0] / "tables" / f"{solve}.csv").read_text("utf-8")
    else:
        new = cli("grid", study_file(name), "--solve", solve).out
    assert list(differences(rows(old), rows(new))) == []


@pytest.mark.parametrize("name", STRICT)
def test_a_study_that_passed_strict_still_does_with_the_same_results(cli, tmp_path, name):
    run = cli("build", study_file(name), "--strict", "--format", "html", "-o", "out")
    assert run.status == 0, run.err
    results = json.loads((tmp_path / "out" / "results.json").read_text("utf-8"))
    assert list(differences(kept(name)["results"], results)) == []
