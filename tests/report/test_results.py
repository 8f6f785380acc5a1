"""The sections after page one say what their own tables show."""

from dataclasses import replace

import pytest

from egoreport.planning.checks.simulation import Rate
from tests.helpers import EVENT_TIME, INDEXES_ONLY, MEMBERS_ONLY, RISK_RATIO, words
from tests.report.pages import Report, read
from tests.report.test_statement import HOUSEHOLDS, RATIO


def test_the_default_is_short_and_full_detail_has_every_table_and_figure():
    design = {"primary": "spillover"}
    brief = Report.of(design=design)
    assert brief.labels("figure") == ["design", "power_curve", "needs_curve"]
    assert brief.labels("table") == ["inputs", "chain", "tests", "networks", "detectable"]
    # The base design's design effect and K for each test, from explicit matrices.
    assert [row[:1] + row[2:4] for row in brief.table("tests")] == [
        ["Spillover (primary)", "1.14", "122"],
        ["Individual", "1.05", "180"],
        ["Overall", "1.20", "103"],
        ["Joint", "1.20", "126"],
        ["Conjunctive", "1.06", "195"],
    ]
    more = {"loss": {"members": 0.1}, "costs": {"per_index": 9, "max_members": 3}}
    more |= {"interim": {"looks": 2}, "simulation": {"trials": 20}, "report": {"detail": "full"}}
    full = Report.of(RISK_RATIO, more, design=design | {"members_sd": 1})
    assert full.labels("figure") == [
        *("design", "power", "networks_by_icc", "networks_by_design", "members_and_model"),
        *("boundary", "costs", "simulation"),
    ]
    assert full.labels("table") == [
        *("inputs", "chain", "tests", "hypotheses", "events", "walk", "tipping", "reach"),
        *("grid-networks", "grid-detectable", "grid-members", "interim", "costs", "simulation"),
        *("sizes", "checklist"),
    ]


def test_the_chain_has_the_figures_that_explicit_matrices_give():
    report = Report.of(HOUSEHOLDS, RATIO, loss={"members": 0.1})
    assert [row[1:] for row in report.table("chain")] == [
        ["", "393.72"],
        ["× 1.17836", "463.94"],
        ["÷ 0.9", "515.49"],
        ["÷ 3", "171.83"],
        ["86 + 86", "172"],
    ]
    assert "correction is our own" in words(report.section("methods"))


def test_the_two_tables_cover_the_ends_of_the_iccs_range():
    report = Report.of(HOUSEHOLDS, outcome={"icc_range": [0, 0.25]})
    rows = {tuple(row[:2]): row[2:] for row in report.table("networks")}
    # K = 2.801585² × 2 (0.16 + 0.09) (1 + 2ρ) / (3 × 0.1²), with each arm rounded up.
    assert rows["50%", "20%"] == ["132", "158", "198"]
    assert [row[0] for row in report.table("detectable")] == ["126", "158", "196"]
    assert read(report.table("detectable")[1][2], "#%") == pytest.approx([49.9], abs=0.11)


def test_a_tipping_point_typed_back_in_gives_its_power():
    def power(**tables):
        return Report.of(HOUSEHOLDS, fixed, **tables).plan.primary.power

    fixed = {"design": {"networks": 400}, "adherence": {"intervention": 0.8}}
    fixed["recruitment"] = {"members": 0.9}
    text = words(Report.of(HOUSEHOLDS, fixed).section("sensitivity"))
    for table, key, pattern in [
        ("effects", "spillover", "efficacy, planned at 50%, can be as weak as #% for 80%"),
        ("adherence", "intervention", "adherence, planned at 80%, can fall to #% for 80%"),
        ("recruitment", "members", "who enrol, planned at 90%, can fall to #% for 80%"),
    ]:
        (share,) = read(text, pattern)
        assert 0.8 <= power(**{table: {key: share / 100}}) < 0.803


def test_alpha_and_power_are_conventions_or_choices_and_a_missing_source_is_not_stated():
    report = Report.of(INDEXES_ONLY, design={"power": 0.85})
    sources = {row[0]: row[2] for row in report.table("inputs")}
    assert (sources["Alpha"], sources["Target power"]) == ("Convention", "Choice")
    assert sources["Standard deviation"] == "not stated"
    assert "default" not in report.text


def test_a_test_that_cannot_succeed_is_given_no_need():
    report = Report.of(effects={"individual": 0.7}, report={"detail": "full"})
    row = next(row for row in report.table("reach") if row[0] == "Overall")
    assert set(row[1:]) == {"–"}
    assert "cannot succeed" in report.text


def test_the_boundary_table_has_the_published_values_and_ends_at_the_power():
    report = Report.of(EVENT_TIME, MEMBERS_ONLY, interim={"looks": 3})
    rows = report.table("interim")
    assert [row[3] for row in rows] == ["3.710", "2.511", "1.993"]
    assert rows[-1][5] == "0.05"
    assert f"has {rows[-1][6]} power" in report.statement
    assert "delayed costs power" in report.text


def test_a_simulation_gives_the_chances_of_stopping():
    report = Report.of(MEMBERS_ONLY, interim={"looks": 2}, simulation={"trials": 100})
    chances = report.plan.verdict.result.chance_of_stopping
    assert report.table("interim")[0][-1] == f"{chances[0]:.0%}"
    assert "in simulated trials" in words(report.section("interim"))


def test_the_conjunctive_rule_is_stated_as_conservative():
    report = Report.of(interim={"looks": 3, "spending": "pocock"})
    assert "has at least 80% power" in report.statement
    assert read(report.table("interim")[-1][-1], "#%")[0] > 80
    assert "both effects cross the boundary at the same analysis" in report.text


@pytest.mark.parametrize(
    ("multiplicity", "alpha", "said"),
    [("bonferroni", "0.025", "success on any one suffices"), ("none", "0.05", "No adjustment")],
)
def test_one_table_has_every_other_outcome(multiplicity, alpha, said):
    other = {"variance": 1, "icc": 0.1, "spillover": -0.2}
    others = [other | {"name": "pain", "primary": True}, other]
    report = Report.of(MEMBERS_ONLY, design={"multiplicity": multiplicity}, other_outcomes=others)
    first, second = report.table("outcomes")
    assert (first[0], first[3], second[3]) == ("Pain (primary)", alpha, "0.05")
    assert second[5] == "432"  # 2.801585² × 2.2 / 0.2², rounded up.
    assert "This outcome needs the most networks" in report.statement
    assert said in report.statement
    assert "For pain, each assumption" in report.text


def test_full_detail_has_each_tests_type_1_error():
    plan = Report.of(simulation={"trials": 100}, report={"detail": "full"}).plan
    high = replace(plan.check.tests["joint"], type_1_error=Rate(0.11, (0.06, 0.19), 100))
    check = replace(plan.check, tests=plan.check.tests | {"joint": high})
    row = next(
        row for row in Report(replace(plan, check=check)).table("simulation") if "Joint" in row
    )
    assert row[3] == "11.0% (6.0% to 19.0%)"


def test_too_few_events_leave_no_power_from_the_formula():
    rare = {"outcome": {"control_risk": 0.1}, "effects": {"spillover": 0.1}}
    fixed = {"design": {"networks": 82, "members": 3}, "simulation": {"trials": 100}}
    report = Report.of(RISK_RATIO, MEMBERS_ONLY, rare, fixed)
    assert "simulated power to detect" in report.statement
    assert "too few events at this enrolment to give tipping points" in report.text
    assert "count as not significant" in report.notes


def test_costs_cover_every_arm():
    costs = {"per_index": 100, "per_member": 10, "per_intervention": 50}
    report = Report.of(design={"arms": 3}, costs=costs)
    # Three arms of 116 networks.
    assert f"design costs {348 * 120 + 232 * 50:,}" in report.text
    planned, cheapest = (int(row[-1].replace(",", "")) for row in report.table("costs"))
    assert f"costs {planned - cheapest:,} less" in report.text


def test_a_grid_too_large_to_print_is_summarised():
    axes = {"icc": [i / 100 for i in range(40)], "members": list(range(1, 21))}
    report = Report.of(MEMBERS_ONLY, sensitivity=axes)
    # K = 64.07 × 4 (1 + (n − 1) ρ) / n, at ρ = 0 with n = 20, and at n = 1.
    assert report.table("grid-networks")[0][1::2] == ["13", "257"]
    assert "a summary of 800 scenarios" in report.text
