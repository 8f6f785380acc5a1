"""The sections of results say what their own tables show."""

import re
import tomllib
from dataclasses import replace

import pytest

import egoreport
from egoreport.planning.appendix.numbers import make_appendix
from egoreport.planning.checks.simulation import Rate
from egoreport.planning.plan import full_plan
from egoreport.report.figures import Figures
from egoreport.report.loader import Loader
from egoreport.report.rendering import Renderer
from egoreport.vocabulary import no_progress
from tests.helpers import EVENT_TIME, MEMBERS_ONLY, RISK_RATIO, study, toml, words


def plan_of(*bases, **tables):
    return full_plan(study(*bases, **tables), no_progress)


def results(plan):
    """Return the HTML from what the enrolment can detect, up to the methods."""
    appendix = make_appendix(plan, no_progress)
    markup = Renderer(appendix, Figures(appendix), Loader(None)).text()
    return markup[markup.index('<h2 id="detection"') : markup.index('<h2 id="methods"')]


def table(markup, label):
    body = re.search(rf'id="table-{label}".*?<tbody>(.*?)</tbody>', markup, re.S)[1]
    rows = body.split("</tr>")[:-1]
    return [[words(cell) for cell in re.findall(r"<td.*?</td>", row, re.S)] for row in rows]


def labels(markup, kind):
    return re.findall(rf'id="{kind}-([^"]+)"', markup)


def test_the_other_tests_have_one_table_and_one_figure_unless_full_detail_is_asked_for():
    design = {"primary": "spillover"}
    brief = results(plan_of(design=design))
    assert labels(brief, "figure") == ["power", "primary_needs"]
    assert [row[0] for row in table(brief, "reach")][:2] == ["Spillover (primary)", "Individual"]
    assert not re.search("joint|conjunctive", brief.partition('id="sensitivity"')[2], re.I)
    full = results(plan_of(design=design, report={"detail": "full"}))
    figures = ["power", "networks_by_icc", "networks_by_design", "members_and_model"]
    assert labels(full, "figure") == figures
    assert labels(full, "table")[2:] == ["grid-networks", "grid-detectable", "grid-members"]
    # The base design's K at 1:1 for each test, the spillover test first.
    assert table(full, "grid-networks")[4][3::3] == ["122", "180", "103", "126", "195"]
    assert "csv" not in (brief + full).lower()


def test_a_test_that_cannot_succeed_is_given_no_need():
    plan = plan_of(effects={"individual": 0.7}, report={"detail": "full"})
    markup = results(plan)
    row = next(row for row in table(markup, "reach") if row[0] == "Overall")
    assert {*row[3:], row[1]} == {"–"}
    assert "The overall test cannot succeed" in words(markup)
    assert "members gives the overall test" not in words(markup)


def test_the_two_fewest_numbers_of_networks_are_told_apart():
    plan = plan_of(MEMBERS_ONLY, design={"networks": 9, "allocation": 0.7}, outcome={"icc": 0.5})
    # With endless members K = (z + z)² ρ / (p (1 − p) δ²) = 32.04 / (p (1 − p)), at 6:3 and 7:3.
    said = "at least 145 networks in all if they are split as the arms are enrolled, or 153 at"
    assert f"{said} exactly 7:3" in words(results(plan))


def test_the_boundary_table_has_the_published_values_and_ends_at_the_power():
    markup = results(plan_of(EVENT_TIME, MEMBERS_ONLY, interim={"looks": 3}))
    rows = table(markup, "interim")
    assert [row[3] for row in rows] == ["3.710", "2.511", "1.993"]
    assert rows[-1][5] == "0.0500"
    assert f"the test has {rows[-1][7]} power" in words(markup)
    assert labels(markup, "table") == ["interim", "tipping", "grid-networks"]
    assert "joint" not in markup


def test_the_conjunctive_rule_is_stated_with_why_there_is_no_joint_test():
    text = words(results(plan_of(interim={"looks": 3, "spending": "pocock"})))
    stated, real = re.search(r"stated power is (\S+)%, and .*? look is (\S+)%", text).groups()
    assert 80 <= float(stated) < float(real)
    assert "both cross the boundary at the same look" in text
    assert "The joint test is not made" in text


@pytest.mark.parametrize(
    ("multiplicity", "alpha", "said"),
    [
        ("bonferroni", "0.025", "any one primary outcome suffices"),
        ("none", "0.05", "No adjustment"),
    ],
)
def test_one_table_has_every_outcome(multiplicity, alpha, said):
    tables = tomllib.loads(toml(MEMBERS_ONLY, design={"multiplicity": multiplicity}))
    other = {"variance": 1, "icc": 0.1, "spillover": -0.2}
    tables["other_outcomes"] = [other | {"name": "pain", "primary": True}, other]
    markup = results(full_plan(egoreport.read_study(tables), no_progress))
    rows = table(markup, "outcomes")
    assert [row[1:3] for row in rows] == [["Primary", alpha]] * 2 + [["Secondary", "0.05"]]
    assert rows[1][4] == "−0.200"
    assert rows[2][6] == "432"  # 2.801585² × 2.2 / 0.2², rounded up.
    assert "and so sets the size, is pain" in words(markup)
    assert said in words(markup)
    assert "tipping-sizing" in labels(markup, "table")


def test_the_simulation_is_summed_up_by_the_numbers_in_its_table():
    plan = plan_of(simulation={"trials": 100})
    high = replace(plan.check.tests["joint"], type_1_error=Rate(0.11, (0.06, 0.19), 100))
    check = replace(plan.check, tests=plan.check.tests | {"joint": high})
    markup = results(replace(plan, check=check))
    rows = [
        [float(c.split("%")[0].strip("<>")) for c in r[1:]] for r in table(markup, "simulation")
    ]
    gap = max(abs(formula - simulated) for formula, simulated, _ in rows)
    assert f"by at most {gap:.1f} points" in words(markup)
    assert "The highest type I error is 11.0% (joint test)" in words(markup)
    assert "Its interval excludes alpha" in words(markup)


def test_too_few_events_leave_no_formula_power_and_failed_fits_count_against_the_trial():
    rare = {"outcome": {"control_risk": 0.1}, "effects": {"spillover": 0.1}}
    fixed = {"design": {"networks": 82, "members": 3}, "simulation": {"trials": 100}}
    markup = results(plan_of(RISK_RATIO, MEMBERS_ONLY, rare, fixed))
    assert "tipping" not in labels(markup, "table")
    assert len(table(markup, "simulation")[0]) == 2
    assert "counts as not rejecting" in words(markup)


def test_costs_cover_every_arm():
    costs = {"per_index": 100, "per_member": 10, "per_intervention": 50}
    markup = results(plan_of(design={"arms": 3}, costs=costs))
    # Three arms of 116 networks.
    assert f"costs {348 * 120 + 232 * 50:,} over all three arms" in words(markup)
    planned, cheapest = (int(row[-1].replace(",", "")) for row in table(markup, "costs"))
    assert f"which is {planned - cheapest:,} less" in words(markup)


def test_a_grid_too_large_to_print_is_summarised():
    axes = {"icc": [i / 100 for i in range(40)], "members": list(range(1, 21))}
    markup = results(plan_of(MEMBERS_ONLY, sensitivity=axes))
    # K = 64.07 × 4 (1 + (n − 1) ρ) / n, at ρ = 0 with n = 20, and at n = 1.
    assert table(markup, "grid-networks")[0][1::2] == ["13", "257"]
    assert "a summary of 800 scenarios" in words(markup)
