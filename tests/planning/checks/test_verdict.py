"""The automatic check, and the one verdict of a report."""

import pytest
from scipy import stats

import egoreport
from egoreport.planning.checks import verdict
from egoreport.planning.checks.simulation import Check, Rate
from egoreport.planning.checks.simulation import TestCheck as OneTest
from egoreport.planning.checks.verdict import NotRun, verdict_of
from egoreport.planning.plan import formula_plan, reported_plan
from egoreport.present.records import plan_record
from egoreport.vocabulary import no_progress
from tests.helpers import EVENT_TIME, MEMBERS_ONLY, RISK_RATIO, study

SOURCED = {"outcome": {"source": "A pilot"}, "effects": {"rationale": "It matters"}}
TINY = {"effects": {"individual": 1, "spillover": 1}, "outcome": {"icc": 0.3}}


def households(risk, ratio, members, icc, **tables):
    planned = {
        "outcome": {"control_risk": risk, "icc": icc},
        "effects": {"spillover": ratio},
        "design": {"members": members},
    }
    return study(RISK_RATIO, MEMBERS_ONLY, SOURCED, planned, **tables)


def reported(planned):
    return reported_plan(planned, no_progress)


def kinds(cautions):
    return [caution.kind for caution in cautions]


def judged(planned, power, trials=4000):
    """Return the verdict on a made-up run with this power."""
    plan, test = formula_plan(planned), planned.design.primary
    ends = stats.binomtest(round(power * trials), trials).proportion_ci(method="wilson")
    result = OneTest(plan.primary.power, Rate(power, ends, trials), None, 0.05)
    return verdict_of(plan, Check(trials, 1, 0, 0, 0, {test: result}), automatic=True)


def test_few_clustered_events_are_found_to_fall_short_without_failing_strict():
    planned = households(0.05, 0.25, 15, 0.3, design={"power": 0.9})
    plan = reported(planned)
    record, plain = plan_record(plan), egoreport.plan(planned)
    check = record["automatic_check"]
    assert (record["enrolment"]["networks"], check["trials"], check["seed"]) == (274, 4000, 1)
    assert check["tests"]["spillover"]["power"] == pytest.approx(0.858, abs=0.012)
    assert check["networks"] == 310
    assert record["warnings"] == plain["warnings"] == []
    assert "About 310 networks" in record["notices"][-1]
    assert "simulation.size" in record["notices"][-1]
    assert record.keys() - plain.keys() == {"automatic_check"}
    assert plan.unsettled == ()


def test_a_smaller_fixed_size_is_not_sent_to_a_formulas_size_that_falls_short():
    planned = households(0.05, 0.25, 15, 0.3, design={"power": 0.9, "networks": 200})
    # The formula agrees with the simulation at 200, but its own 274 have only 86%.
    assert judged(planned, 0.735).networks == pytest.approx(310, abs=10)


def test_a_tiny_trial_that_rejects_too_often_is_offered_no_less_than_the_formulas_size():
    planned = households(0.2, 0.5, 10, 0.1, design={"networks": 20})
    assert judged(planned, 0.4).networks == formula_plan(planned).needed.networks


def test_a_ratio_that_holds_adds_no_notice_and_is_repeated_by_simulate():
    planned, steps = households(0.2, 0.5, 3, 0.1, loss={"members": 0.1}), []
    plan = reported_plan(planned, lambda task, done, total: steps.append(done / total))
    assert plan.verdict.holds
    assert plan.notices == formula_plan(planned).notices
    assert (len(steps) > 10, steps == sorted(steps), steps[-1]) == (True, True, 1)
    check, again = plan_record(plan)["automatic_check"], egoreport.simulate(planned, trials=4000)
    assert check.pop("networks") is None
    assert check == {key: again[key] for key in check}


def test_a_doubt_about_a_difference_is_answered_for_the_primary_test_alone():
    plan = reported(study(TINY, design={"networks": 10, "members": 5, "primary": "overall"}))
    assert (plan.verdict.too_many_false_positives, plan.verdict.holds) == (True, False)
    assert list(plan.verdict.check.tests) == ["overall"]
    assert "few_networks" in kinds(plan.cautions)
    assert "false_positives" in kinds(plan.notices)
    assert kinds(plan.unsettled) == ["no_source", "no_rationale"]
    joint = plan_record(plan)["automatic_check"]["tests"]["joint"]
    assert (joint["power"], joint["notes"]) == (
        None,
        ["The automatic check is of the primary test alone."],
    )


def test_a_formula_that_is_not_in_doubt_is_not_checked():
    plan = reported(study())
    assert plan.verdict is None
    assert "automatic_check" not in plan_record(plan)


def test_a_studys_own_simulation_gives_the_verdict_and_no_other_is_run():
    plan = reported(households(0.2, 0.5, 3, 0.1, simulation={"trials": 200, "seed": 7}))
    assert (plan.verdict.automatic, plan.verdict.check) == (False, plan.check)
    assert "automatic_check" not in plan_record(plan)


def test_the_cap_is_a_count_of_draws_and_past_it_the_caution_stays(monkeypatch):
    planned = study(TINY, design={"networks": 10, "members": 5, "primary": "overall"})
    draws = 10 * 6 * 4000 * 2  # Under the planned effects and under one null.
    monkeypatch.setattr(verdict, "MOST_AUTOMATIC_DRAWS", draws)
    assert reported(planned).automatic_check
    monkeypatch.setattr(verdict, "MOST_AUTOMATIC_DRAWS", draws - 1)
    plan = reported(planned)
    assert plan.verdict == NotRun(True, "too_large")
    assert "few_networks" in kinds(plan.unsettled)


def test_data_that_cannot_be_drawn_leave_the_plan_as_it_was():
    planned = study(EVENT_TIME, outcome={"icc": 0.8}, effects={"individual": 3.0, "spillover": 0.3})
    plan = reported(planned)
    assert plan.verdict.cause == "unreachable"
    assert "an ICC of 0.8" in plan.verdict.detail
    assert plan_record(plan) == plan_record(formula_plan(planned))


@pytest.mark.parametrize(
    ("power", "trials", "short"), [(0.784, 4000, True), (0.785, 4000, False), (0.77, 400, False)]
)
def test_falling_short_takes_both_a_point_and_a_half_and_an_interval_under_the_target(
    power, trials, short
):
    found = judged(study(), power, trials)
    assert (found.falls_short, found.networks is not None) == (short, short)


@pytest.mark.parametrize("effect", [1.0, 0.5, 0.35, 0.2, 0.1, 0.03])
def test_the_size_that_would_do_is_that_of_a_z_test_with_the_simulated_power(effect):
    planned = study(MEMBERS_ONLY, effects={"spillover": effect})
    enrolled = formula_plan(planned).enrolment.networks
    exact = enrolled * ((1.96 + stats.norm.ppf(0.8)) / (1.96 + stats.norm.ppf(0.75))) ** 2
    assert judged(planned, 0.75).networks == pytest.approx(exact, rel=0.02, abs=2)
    assert judged(planned, 0.784).networks > enrolled


def test_a_fixed_size_far_short_is_given_the_formulas_size_if_the_simulation_agrees():
    planned = study(design={"networks": 80})
    agreed = round(formula_plan(planned).primary.power, 3)
    assert judged(planned, agreed).networks == 195  # The conjunctive test needs 194.4.
    assert judged(planned, 0.03).networks is None
