"""A plan's warnings and notices, and the notes that say why a value is missing."""

from egoreport.planning.cautions.accuracy import FEWEST_EVENTS
from egoreport.planning.checks.simulation import TestCheck
from egoreport.planning.plan import Plan
from egoreport.planning.size.results import TestResult
from egoreport.present import numbers
from egoreport.present.cautions import sentence
from egoreport.present.names import Names
from egoreport.study.schema import Study
from egoreport.vocabulary import MAX_MEMBERS, Test

_GAPS = {
    "few_events": f"it would rest on under {FEWEST_EVENTS} expected events in a group, where the "
    "formula for a ratio fails.",
    "members_unmeasured": "{members} are not measured.",
    "zero_effect": "the planned effect is 0, so this test cannot succeed at any size.",
    "two_effects": "this test is about two effects; see detectable_scale.",
    "out_of_range": "no possible effect reaches the target with this many {networks} and enough "
    "events.",
    "no_members": f"no number of {{members}} up to {MAX_MEMBERS:,} reaches the target; "
    "with {fewest} {networks} some number would.",
    "no_closed_form": "the closed forms do not apply with losses, recruitment or t tests.",
    "no_icc": "larger {networks} need an ICC, and the study gives none.",
}
IMPOSSIBLE_NULL = "the ICC is impossible at the risks of its null hypothesis (the Fréchet bound)."
IMPOSSIBLE_SCENARIO = (
    "impossible: a risk or rate is out of range or a correlation is past its bound "
    "(such as the Frechet bound)"
)
SCARCE_SCENARIO = f"under {FEWEST_EVENTS} expected events in a group: the formula fails"


def warnings(plan: Plan) -> list[str]:
    """Return the plan's warnings."""
    return [sentence(plan, caution) for caution in plan.cautions]


def notices(plan: Plan) -> list[str]:
    """Return the remarks that do not fail ``--strict``."""
    return [sentence(plan, caution) for caution in plan.notices]


def absence(study: Study, test: Test) -> str:
    """Return why the design does not have a test."""
    if len(study.roles) == 1:
        return f"This test does not exist: only {Names.of(study).measured.plural} are measured."
    if test == "joint":
        return "This test is left out: it has no boundary for interim looks."
    roles = f"{study.terms.index.plural} and {study.terms.member.plural}"
    return f"This test does not exist: {roles} have different outcomes."


def notes(study: Study, result: TestResult) -> list[str]:
    """Return why each of a test's missing values is missing."""
    words = {
        "fewest": numbers.count(result.fewest_networks or 0),
        "networks": study.terms.network.plural,
        "members": study.terms.member.plural,
    }
    return [f"{name}: {_GAPS[gap].format(**words)}" for name, gap in result.gaps.items()]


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
