"""Page one says what results.json holds."""

import json
import math
import re
import tomllib
from dataclasses import replace
from functools import cache

import pytest

import egoreport
from egoreport.planning.appendix.numbers import make_appendix
from egoreport.planning.cautions.simulation import about_simulation
from egoreport.planning.plan import make_plan, with_simulation
from egoreport.report.document import Document
from egoreport.report.loader import Loader
from egoreport.report.printed import printed_values
from egoreport.report.proof.sealing import make_pdf
from egoreport.report.rendering import Renderer
from egoreport.vocabulary import no_progress
from tests.helpers import (
    BINARY,
    ROOT,
    SAMPLES,
    UNLIKE,
    pdf_pages,
    squeezed,
    statement,
    study,
    toml,
    words,
)

NUMBER = r"(−?\d[\d,]*(?:\.\d+)?)"


@cache
def any_appendix():
    return make_appendix(make_plan(study()), no_progress)


def render(read, house, medium="html", plan=None):
    """Render page one. It shows no grid or curve, so those are not worked out again."""
    plan = plan or make_plan(read)
    appendix = replace(any_appendix(), plan=plan)
    return plan, Renderer(appendix, None, Loader(house)).render(medium)


def read_back(page, pattern):
    """Return the numbers at each # of the pattern."""
    match = re.search(squeezed(pattern).replace("#", NUMBER), squeezed(page))
    assert match, pattern
    return [float(text.replace(",", "").replace("−", "-")) for text in match.groups()]


@pytest.mark.parametrize(
    "name", ["household_prophylaxis", "hptn037_counts", "time_to_event", "visits"]
)
def test_a_sample_of_each_type_builds_whole_and_verifies(name, tmp_path):
    tables = tomllib.loads((ROOT / "sample_inputs" / f"{name}.toml").read_text("utf-8"))
    tables.pop("simulation", None)  # It would take most of the time, and has its own tests.
    egoreport.build_report(egoreport.read_study(tables), folder := tmp_path / "out")
    pages = pdf_pages((folder / "report.pdf").read_bytes())
    results = json.loads((folder / "results.json").read_text())
    enrolment, power = results["enrolment"], results["tests"][results["primary"]]["power"]
    found = read_back(pages[0], "enrol # networks, # in [a-z]+ and # in the control arm")
    assert found == [enrolment[name] for name in ("networks", "intervention", "control")]
    assert read_back(pages[0], "Power [a-z]*is >?#%") == [min(math.floor(power * 1000) / 10, 99.9)]
    text = statement((folder / "report.html").read_text("utf-8"))
    assert squeezed(text) in squeezed(pages[0])
    assert "Table1." in squeezed(pages[0])
    assert 4 <= len(pages) <= 10
    assert egoreport.verify_report(folder / "report.pdf")["matches"]


def test_page_one_holds_the_statement_with_every_feature_and_the_longest_text(page_one):
    long = ("Wordy " * 333).strip()
    others = {"name": long, "sd": 1, "icc": 0.1, "individual": 0.2, "spillover": 0.2}
    tables = {
        "study": dict.fromkeys(["title", "protocol_id", "version", "date", "authors"], long),
        "outcome": {"name": long, "unit": long, "sd": 1, "icc": 0.1, "icc_range": [0.05, 0.2]},
        "index_outcome": {"type": "count", "name": long.lower(), "time_unit": long}
        | {"control_rate": 2, "dispersion": 1, "correlation": 0.05},
        "effects": {"individual": 0.7, "individual_scale": "rate_ratio", "spillover": 0.3},
        "design": {"members": 3, "members_sd": 1, "arms": 10, "allocation": 0.42, "networks": 200},
        "loss": {"networks": 0.1, "indexes": 0.1, "members": 0.1},
        "visits": {"count": 3, "correlation": 0.5, "missed": 0.1},
        "other_outcomes": [others | {"primary": True}] * 3,
        "interim": {"looks": 4},
        "costs": {"per_index": 10, "budget": 100, "currency": long, "max_members": 3},
    }
    plan, document = render(egoreport.read_study(tables), page_one, "pdf")
    pdf, _ = make_pdf(Document(document), b"", b"", printed_values(plan))
    text = statement(document)
    assert squeezed(text) in squeezed(pdf_pages(pdf)[0])
    kept = ["linear mixed model", "negative binomial", "(ICC) of 0.1", "Bonferroni", "falls short"]
    assert [phrase for phrase in kept if phrase not in text] == []
    assert "10% of networks" not in text


@pytest.mark.parametrize("path", SAMPLES + UNLIKE, ids=lambda path: path.stem)
def test_samples_and_unlike_studies_have_a_statement_of_the_right_length(path, page_one):
    _, document = render(egoreport.read_study(path), page_one)
    assert 120 <= len(statement(document).split()) <= 220


@pytest.mark.parametrize("primary", ["spillover", "joint", "conjunctive"])
@pytest.mark.parametrize("base", [{}, BINARY], ids=["continuous", "binary"])
def test_the_shortest_and_longest_statements(base, primary, page_one):
    shortest = {"design": {"primary": primary, "members": 1, "small_sample": True}}
    longest = {
        "outcome": {"name": "a b c d e f g h i j", "unit": "x y z", "icc_range": [0.05, 0.2]},
        "design": {"primary": primary, "members_sd": 1, "networks": 20, "model": "separate"},
        "loss": {"networks": 0.1, "indexes": 0.1, "members": 0.1},
    }
    if not base:
        longest["outcome"]["index_variance"] = 2.0
        longest["covariates"] = {"r2_between": 0.2, "r2_within": 0.1}
    for tables in (shortest, longest):
        text = statement(render(study(base, tables), page_one)[1])
        assert 120 <= len(text.split()) <= 220
        assert not re.search(r" [,.;]|[,.;]{2}|\bNone\b|\(\)", text)


@pytest.mark.parametrize(
    ("tables", "present", "absent"),
    [
        ({}, ["no loss to follow-up", "smaller study, of 156 networks"], ["Caution", "short of"]),
        ({"design": {"networks": 400}}, ["196 networks, not 400, would reach"], ["smaller study"]),
        ({"design": {"networks": 40}}, ["would probably be missed", "test needs 196"], []),
        (
            {"effects": {"individual": 0.7}},
            ["the two effects cancel"],
            ["planned to be zero"],
        ),
        (BINARY | {"design": {"networks": 40}}, ["events among treated indexes is only 3,"], []),
        ({}, ["is 20.0% for the individual test and 10.4% for the spillover"], ["marginal"]),
        ({"design": {"allocation": 0.6667}}, ["randomised 2:1"], ["66.67"]),
        (
            {"design": {"treated": "members"}},
            ["indexes of treated members", "Member "],
            ["pillover"],
        ),
        (
            BINARY | {"effects": {"individual": 0.4, "spillover": 0.6, "scale": "odds_ratio"}},
            ["given as odds ratios", "analysis.scale"],
            ["marginal"],
        ),
        ({"outcome": {"icc_range": [0.05, 0.2]}}, ["0.2, the upper end"], []),
        ({"outcome": {"icc_range": [0.05, 0.1]}}, [], ["end of its plausible range"]),
        ({"design": {"members": 1}}, ["and one member whom"], ["1 members"]),
        (
            {"design": {"networks": 100}},
            ["falls short of the 80% target, which would take 196"],
            [],
        ),
        ({"design": {"networks": 194}}, ["Power is 79.8%", "falls short"], ["meets"]),
        ({"design": {"networks": 5000}}, ["Power is >99.9%"], ["100%", "100.0%"]),
        ({"design": {"sides": 1, "primary": "joint"}}, ["two-sided alpha"], ["one-sided alpha"]),
        ({"design": {"networks": 20}}, ["Caution. With so few networks"], []),
        ({"effects": {"spillover": 0}, "design": {"primary": "joint"}}, ["cannot succeed"], []),
        (BINARY, ["−15 percentage points", "from 30% to 15% in indexes"], ["variance", " SD)"]),
    ],
)
def test_page_one_changes_with_the_study(tables, present, absent, page_one):
    text = words(render(study(tables), page_one)[1])
    assert [phrase for phrase in present if phrase not in text] == []
    assert [phrase for phrase in absent if phrase in text] == []


def test_page_one_says_when_the_simulation_contradicts_the_formula(page_one, tmp_path):
    path = tmp_path / "tiny.toml"
    effects = {"individual": 1.6, "spillover": 1.6}
    path.write_text(toml(effects=effects, design={"networks": 8}, simulation={"trials": 4000}))
    egoreport.build_report(path, tmp_path / "out", formats="pdf", templates=page_one)
    (page,) = pdf_pages((tmp_path / "out" / "report.pdf").read_bytes())
    assert squeezed("The simulation contradicts the formulas") in squeezed(page)


def test_the_statement_itself_gives_a_simulated_power_that_differs(page_one, tmp_path):
    path = tmp_path / "adjusted.toml"
    path.write_text(
        toml(
            effects={"individual": 1.6, "spillover": 1.6},
            design={"networks": 12, "small_sample": True, "model": "separate"},
            covariates={"r2_between": 0.5, "r2_within": 0.3},
            simulation={"trials": 2000},
        )
    )
    egoreport.build_report(path, tmp_path / "out", formats="html", templates=page_one)
    markup = (tmp_path / "out/report.html").read_text("utf-8")
    results = json.loads((tmp_path / "out/results.json").read_text())
    simulated = 100 * results["simulation"]["tests"]["conjunctive"]["power"]
    assert read_back(statement(markup), r"\(simulated: #%\)") == pytest.approx(
        [simulated], abs=0.051
    )
    assert results["tests"]["conjunctive"]["reaches_target"]
    assert simulated < 80
    assert "by formula only" in words(markup)


@pytest.mark.parametrize(
    ("failures", "expected"),
    [("failed_fits", "either figure to be relied on"), ("failed_null_fits", "the better guide")],
)
def test_only_fits_that_fail_under_the_planned_effects_discredit_a_power(
    failures, expected, page_one
):
    plan = with_simulation(make_plan(study(simulation={"trials": 100})), no_progress)
    own = plan.check.tests["conjunctive"]
    never = replace(own, power=replace(own.power, value=0.0), power_differs=True)
    check = replace(plan.check, tests=plan.check.tests | {"conjunctive": never}, **{failures: 20})
    plan = replace(plan, check=check, cautions=tuple(about_simulation(check)))
    text = words(render(None, page_one, plan=plan)[1])
    assert expected in text
    assert "by formula only" in text
