"""The warnings and notes that go to the terminal and into JSON, each with its remedy."""

from collections.abc import Callable
from typing import Any

from egoreport.planning.cautions import FEW_EVENTS, FEWEST_EVENTS, Caution
from egoreport.planning.checks.simulation import TestCheck
from egoreport.planning.plan import Plan
from egoreport.planning.size.results import TestResult
from egoreport.present import numbers
from egoreport.present.names import name_of_group
from egoreport.study.schema import Study
from egoreport.text import shorten
from egoreport.vocabulary import MAX_MEMBERS, Test

_SIMULATE = "Check with `egoreport simulate`{or_size}."
_WARNINGS = {
    "falls_short": "design.networks falls short: the primary test has {power} power, under the "
    "target of {target}. Reaching it takes {needed} networks.",
    "minimum_enrolment": "The effects are so large that the minimum enrolment, 2 networks an arm, "
    "sets the size. Check the effects against the variance.",
    "huge_effect": "An effect is {sds} SDs, which is very large. Check that the effects and the "
    "variance are in the same unit.",
    "high_alpha": "design.alpha is {alpha}, which is very high. Check that you do not mean 0.05.",
    "huge_trial": "The target takes {networks} networks. Check that the effects are as small as "
    "you mean, and in the same unit as the variance.",
    "few_networks": "With about {networks} networks followed up, z tests are optimistic. "
    "{remedy}" + _SIMULATE,
    "small_first_look": "The first look has about {networks} networks, where z tests are "
    "optimistic. Make it later. " + _SIMULATE,
    "early_first_look": "The first look has only {count} events, where z tests are unreliable. "
    "Make it later. " + _SIMULATE,
    "too_few_events": "Only about {count} {kind} are expected among {group}, so the formula's "
    "power is not to be believed. Rely on the simulation.",
    "other_falls_short": "The enrolment falls short for another primary outcome, {outcome}: it has "
    "{power} power, under the target of {target}. Reaching it takes {needed} networks.",
    "other_few_events": "For {outcome}, only about {count} {kind} are expected among {group}, and "
    "its power can be off by several points. Simulate it as a study of its own.",
    "small_trial": "With about {networks} networks followed up in a design like this, {even}"
    "tests can have less power than stated, or too high a type I error. " + _SIMULATE,
    "small_arm": "With about {networks} networks followed up in the smaller arm, the tests may not "
    "keep their stated power or type I error. {remedy}" + _SIMULATE,
    "icc_near_zero": "With so low an ICC and about {networks} networks followed up, power can "
    "be a few points under the stated value, because the ICC is never estimated below 0. "
    + _SIMULATE,
    "few_events": "Only about {count} {kind} are expected among {group}. Below "
    + f"{FEW_EVENTS} the formulas can miss by several points of power. {_SIMULATE}",
    "skewed_counts": "The counts vary so much that those of {group} tell as little as {count} "
    "independent events. Power can be off by several points, and the type I error too high. "
    + _SIMULATE,
    "no_source": 'outcome.source is not stated, and the report says so. Add source = "..." under '
    "[outcome] to say where the pilot figures come from.",
    "no_rationale": "effects.rationale is not stated, and the report says so. Add "
    'rationale = "..." under [effects] to say why effects of this size matter.',
    "opposite_signs": "The individual and spillover effects have opposite signs. Check that "
    "neither sign is mistyped.",
    "impossible_icc": "outcome.icc_range reaches {icc}, which {obstacle} impossible, so that end "
    "has no result. Narrow the range.",
    "budget_too_small": "costs.budget does not buy the smallest trial, 2 networks an arm. Check it "
    "against the unit costs.",
    "cost_limit": "The cheapest design has {members} members, the most that were tried. Set "
    "costs.max_members to the most that an index could name.",
    "power_differs": "The simulation contradicts the formula for the {test} test: power was "
    "{simulated}, not {formula}. Rely on the simulation{or_size}.",
    "false_positives": "The simulation contradicts the formula for the {test} test: its type I "
    "error was {rate}, above alpha. {remedy}More networks would help.",
    "failed_fits": "The fit failed in {failed} of {trials} simulated trials under the planned "
    "effects and {failed_null} of {null_trials} under the nulls. {failures}, and "
    "the real analysis may fail too. Enrol more networks.",
    "unsimulated": "The simulation is left out, so the formulas are unchecked: {reason}. Check "
    "that value against its source.",
    "size_unconfirmed": "On fresh draws, the size found by simulation had {simulated} power, under "
    "the target of {target}. Raise simulation.trials.",
}
_NOTICES = {
    "typed_as_ratio": "The effects are typed as {scale}s, but the size is for an analysis of risk "
    'differences. If the trial will estimate {scale}s, set scale = "{key}" under [analysis].',
    "over_budget": "The planned trial costs {cost}, which is over costs.budget of {budget}.",
}
_GAPS = {
    "few_events": f"it would rest on under {FEWEST_EVENTS} expected events in a group, where the "
    "formula for a ratio fails.",
    "members_unmeasured": "members are not measured.",
    "zero_effect": "the planned effect is 0, so this test cannot succeed at any size.",
    "two_effects": "this test is about two effects; see detectable_scale.",
    "out_of_range": "no possible effect reaches the target with this many networks and enough "
    "events.",
    "no_members": f"no number of members up to {MAX_MEMBERS:,} reaches the target; "
    "with {fewest} networks some number would.",
    "no_closed_form": "the closed forms do not apply with losses or small-sample tests.",
}
IMPOSSIBLE_NULL = "the ICC is impossible at the risks of its null hypothesis (the Fréchet bound)."
IMPOSSIBLE_SCENARIO = (
    "impossible: a risk or rate is out of range or a correlation is past its bound "
    "(such as the Frechet bound)"
)
SCARCE_SCENARIO = f"under {FEWEST_EVENTS} expected events in a group: the formula fails"


def warnings(plan: Plan) -> list[str]:
    """Return the plan's warnings."""
    return [_sentence(plan, caution, _WARNINGS) for caution in plan.cautions]


def notices(plan: Plan) -> list[str]:
    """Return the remarks that do not fail ``--strict``."""
    return [_sentence(plan, caution, _NOTICES) for caution in plan.notices]


def absence(study: Study, test: Test) -> str:
    """Return why the design does not have a test."""
    if len(study.roles) == 1:
        return f"This test does not exist: only {study.design.measured} are measured."
    if test == "joint":
        return "This test is left out: it has no boundary for interim looks."
    return "This test does not exist: indexes and members have different outcomes."


def _sentence(plan: Plan, caution: Caution, sentences: dict[str, str]) -> str:
    design, values = plan.study.design, caution.values
    formats: dict[str, Callable[[Any], str]] = {
        "power": lambda value: numbers.power(value, design.power),
        "formula": lambda value: numbers.power(value, design.power),
        "simulated": numbers.rate,
        "rate": numbers.rate,
        "sds": numbers.derived,
        "icc": numbers.given,
        "alpha": numbers.given,
        "count": lambda value: numbers.figures(int(value * 10) / 10, trim=True),
        "group": lambda name: name_of_group(name, design.treated),
        "test": str,
        "reason": str,
        "outcome": lambda name: shorten(name, 60),
        "scale": lambda name: name.replace("_", " "),
        "cost": numbers.money,
        "budget": numbers.money,
    }
    words = {name: formats.get(name, numbers.count)(value) for name, value in values.items()}
    offers_t = not (design.small_sample or plan.inputs.has_ratio or plan.interim)
    sizing = "replace design.networks by" if design.networks else "set"
    by_risks = plan.inputs.risks and not plan.inputs.has_visits
    return sentences[caution.kind].format(
        **words,
        target=numbers.percent(design.power),
        kind="events" if values.get("events") else "non-events",
        remedy="Set small_sample = true under [design], for t and F tests. " * offers_t,
        or_size=f", or {sizing} simulation.size = true" * (not plan.study.simulation.size),
        even="even t and F " if design.small_sample else "the ",
        failures="Those count as not rejecting"
        if plan.inputs.has_ratio
        else "The rates leave those out",
        key=values.get("scale"),
        obstacle="the planned risks (the Fréchet bound) make" if by_risks else "other inputs make",
    )


def notes(result: TestResult) -> list[str]:
    """Return why each of a test's missing values is missing."""
    fewest = numbers.count(result.fewest_networks or 0)
    return [f"{name}: {_GAPS[gap].format(fewest=fewest)}" for name, gap in result.gaps.items()]


def simulation_notes(check: TestCheck) -> list[str]:
    """Return why a simulated rate is missing, or is expected to exceed the formula's."""
    reasons = [] if check.power else ["power: no fit succeeded."]
    if check.type_1_error is None:
        reason = IMPOSSIBLE_NULL if check.null_impossible else "no fit succeeded."
        if check.null_unreachable:
            reason = (
                f"no generator here can draw its null hypothesis with {check.null_unreachable}."
            )
        reasons.append(f"type_1_error: {reason}")
    if check.power_with_looks and check.power_with_looks > check.formula_power + 0.005:
        counted = numbers.rate(check.power_with_looks)
        reasons.append(
            f"formula_power: it is cautious. Every crossing at every look gives {counted}."
        )
    return reasons
