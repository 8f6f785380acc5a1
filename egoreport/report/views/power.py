"""Which power page one leads with, and its one verdict."""

from dataclasses import dataclass
from typing import Literal

from egoreport.planning.cautions import Caution
from egoreport.planning.checks.verdict import NotRun, Verdict
from egoreport.planning.plan import Plan
from egoreport.report.views.trial import uses_icc

# Past this share of failed fits, the trials that are left are too select to confirm a plan.
_MOST_LEFT_OUT = 0.05


@dataclass(frozen=True)
class Power:
    """``basis`` says whose figure leads: the simulation's, if the formula's would mislead.

    ``name`` is that figure's in ``say``, and ``needed`` that of the size that a ``short`` plan
    would take. ``by_formula`` says that the formula's figures must be labelled as such.
    """

    size: Literal["formula", "fixed", "simulation"]
    basis: Literal["formula", "simulation", "unknown"]
    name: str | None
    short: bool
    needed: str | None
    trusted: bool
    by_formula: bool
    conservative: bool
    more_than_needed: bool
    at_minimum: bool
    falls_with_fewer: bool
    icc_range: Literal["worse", "worst"] | None

    @classmethod
    def of(cls, plan: Plan, smaller_chance: str | None) -> "Power":
        """Decide for a plan. ``smaller_chance`` is the power of a smaller trial, as printed."""
        design, primary = plan.study.design, plan.primary
        verdict = plan.verdict if isinstance(plan.verdict, Verdict) else None
        simulated = verdict if verdict and _overrules(verdict, plan) else None
        short = plan.formula_trusted and not primary.reaches_target
        needed = "needed_networks" if primary.required_networks else None
        if simulated:
            under = not plan.sizing and simulated.power.value < design.power
            short = simulated.falls_short or (under and not primary.reaches_target)
            needed = "check_networks" if simulated.networks else None
        basis: Literal["formula", "simulation", "unknown"] = (
            "simulation" if simulated else "formula" if plan.formula_trusted else "unknown"
        )
        as_planned = basis == "formula" and not short
        return cls(
            size="simulation" if plan.sizing else "fixed" if design.networks else "formula",
            basis=basis,
            name={"simulation": "check_power", "formula": "main.power"}.get(basis),
            short=short,
            needed=needed if short else None,
            trusted=plan.formula_trusted,
            by_formula=basis != "formula",
            conservative=as_planned and primary.power < 0.99 and _leaves_out_early_stops(plan),
            more_than_needed=as_planned
            and bool(primary.required_networks)
            and plan.needed.networks < plan.enrolment.networks,
            at_minimum=plan.enrolment.compared == 4,
            falls_with_fewer=as_planned
            and smaller_chance is not None
            and float(smaller_chance.strip("<>%")) < 100 * design.power - 1e-9,
            icc_range=_icc_range(plan),
        )


@dataclass(frozen=True)
class Judgement:
    """What a simulation found. ``finding`` is of power, against the target and the formula."""

    automatic: bool
    seed: int
    finding: Literal["short", "higher", "lower", "agrees"]
    has_error_rate: bool
    error_is_above: bool
    too_many_false_positives: bool
    allows_t_tests: bool
    counts_failures: bool
    failed: int
    left_out_many: bool

    @classmethod
    def of(cls, plan: Plan, power: Power) -> "Judgement | None":
        """Return the verdict, if a simulation gave one."""
        verdict = plan.verdict
        if not isinstance(verdict, Verdict):
            return None
        finding: Literal["short", "higher", "lower", "agrees"] = "agrees"
        error = verdict.result.type_1_error
        if power.short:
            finding = "short"
        elif verdict.result.power_differs and plan.formula_trusted and not plan.sizing:
            finding = "higher" if verdict.exceeds_formula else "lower"
        return cls(
            automatic=verdict.automatic,
            seed=verdict.check.seed,
            finding=finding,
            has_error_rate=error is not None,
            error_is_above=error is not None and error.interval[0] > verdict.result.level + 0.0005,
            too_many_false_positives=verdict.too_many_false_positives,
            allows_t_tests=plan.allows_t_tests,
            counts_failures=verdict.check.counts_failures,
            failed=verdict.check.failed_fits,
            left_out_many=not verdict.check.counts_failures
            and verdict.check.failed_fits > _MOST_LEFT_OUT * verdict.check.trials,
        )


def unchecked(plan: Plan) -> NotRun | None:
    """Return why a simulation that was due gave no verdict."""
    return plan.verdict if isinstance(plan.verdict, NotRun) else None


def remarks(plan: Plan) -> dict[str, list[Caution]]:
    """Return the cautions that the verdict leaves standing, by kind."""
    found: dict[str, list[Caution]] = {}
    for caution in plan.unsettled:
        found.setdefault(caution.kind, []).append(caution)
    return found


def _leaves_out_early_stops(plan: Plan) -> bool:
    return plan.interim is not None and plan.study.design.primary == "conjunctive"


def _overrules(verdict: Verdict, plan: Plan) -> bool:
    if plan.sizing or not plan.formula_trusted:
        return True
    return verdict.falls_short or (verdict.result.power_differs and not plan.primary.reaches_target)


def _icc_range(plan: Plan) -> Literal["worse", "worst"] | None:
    """Return whether an end of the ICC's range is worse, or the planned ICC is the worst."""
    worse, ends = plan.worse_icc, plan.icc_ends
    if not (worse and worse.power is not None and plan.formula_trusted and uses_icc(plan)):
        return None
    if worse.power < plan.primary.power - 1e-12:
        return "worse"
    return "worst" if ends[0].icc < ends[1].icc and all(end.power for end in ends) else None
