"""One simulated trial, as its data file has it, with egoreport's own fit of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from egoreport.final_analysis.columns import Columns
from egoreport.final_analysis.protocol import Effect, Protocol
from egoreport.fitting.data import Estimates, People
from egoreport.planning.checks.limits import out_of_reach, refuse_if_too_large
from egoreport.planning.checks.simulated_trial import trial_of
from egoreport.simulation.draw import Trial, draw
from egoreport.simulation.marginals import UnreachableError
from egoreport.statistics.arrays import Array
from egoreport.statistics.distributions import critical_value
from egoreport.study.problems import Problem
from egoreport.vocabulary import Test

# The lower streams of random numbers are those of the checks and of the search for a size.
_STREAM = 7
_MOST_DRAWS = 20
# Enough that no two event times tie, and that rounding moves no printed estimate.
_NUMBER = "{:.10g}"


@dataclass(frozen=True)
class Estimate:
    """An effect on the scale of the analysis. ``df`` is None for a z test."""

    estimate: float
    se: float
    df: float | None
    interval: tuple[float, float]


@dataclass(frozen=True)
class Example:
    """The trial is the first that could be fitted, after ``passed_over`` that could not."""

    people: People
    columns: Columns
    estimates: dict[Test, Estimate]
    joint_p: float | None
    significant: bool
    passed_over: int

    @classmethod
    def of(cls, protocol: Protocol) -> "Example":
        """Draw one comparison as enrolled, under the planned effects, and fit it."""
        plan, analysis, trial = protocol.plan, protocol.analysis, _trial(protocol)
        arms = plan.enrolment.intervention, plan.enrolment.control
        primary = plan.study.design.primary
        rng = np.random.default_rng((plan.study.simulation.seed, _STREAM))
        for passed_over in range(_MOST_DRAWS):
            people = _in_units(draw(trial, arms, 1, rng, keep_visits=True), protocol)
            fitted, rejects = analysis.decide(people)
            if fitted.all() and _has_clusters(people, protocol):
                with np.errstate(all="ignore"):
                    fit = analysis.fit(people)
                    estimates = {e.test: _estimate(fit, e, protocol) for e in protocol.effects}
                    joint_p = _joint_p(fit, protocol) if primary == "joint" else None
                significant = bool(rejects[primary].any())
                columns = Columns.of(protocol, trial.population)
                return cls(people, columns, estimates, joint_p, significant, passed_over)
        message = (
            f"none of {_MOST_DRAWS} simulated trials of this size could be fitted, because a group "
            "had too few people or events. Plan a larger trial."
        )
        raise plan.study.source.refuse([Problem("design.networks", message)])

    def csv(self) -> str:
        """Return the data file. It holds only numbers and plain names, so nothing is quoted."""
        names, values = zip(*self._columns(), strict=True)
        return "".join(",".join(row) + "\n" for row in (names, *zip(*values, strict=True)))

    def _columns(self) -> Iterator[tuple[str, list[str]]]:
        people, columns = self.people, self.columns
        width = len(str(people.networks))
        yield columns.network, [f"simulated-{n + 1:0{width}}" for n in people.network.tolist()]
        yield "arm", np.where(people.treated, "intervention", "control").tolist()
        if len(columns.roles) > 1:
            yield "role", np.where(people.is_index, *columns.roles.values()).tolist()
        numbers = dict(zip(columns.covariates, people.covariates, strict=True))
        if people.time is not None:
            # In a trial of two outcomes, a role that has no time to event was drawn with 0.
            numbers["time"] = np.where(people.time > 0, people.time, np.nan)
        assert people.visits is not None
        numbers |= zip(columns.visits or [columns.outcome], people.visits, strict=True)
        for name, values in numbers.items():
            yield name, ["NA" if math.isnan(v) else _NUMBER.format(v) for v in values.tolist()]


def _trial(protocol: Protocol) -> Trial:
    plan = protocol.plan
    try:
        trial = trial_of(plan.scenario)
    except UnreachableError as error:
        message = f"{out_of_reach(error)}, so no trial can be written for the script. "
        problem = Problem("outcome", message + "Check that value against its source.")
        raise plan.study.source.refuse([problem]) from None
    refuse_if_too_large(plan.study, trial, plan.enrolment.compared, 1)
    return trial


def _in_units(people: People, protocol: Protocol) -> People:
    """Centre continuous outcomes on the control mean, and put the baseline in their unit.

    They are drawn about 0, and the baseline in SDs. Neither change moves an effect.
    """
    roles = protocol.plan.inputs.roles
    linear = [role for model in protocol.models if not model.has_sandwich for role in model.roles]
    centre, sd = np.zeros(people.outcome.size), np.ones(people.outcome.size)
    for role in linear:
        who = people.is_index == (role == "index")
        centre[who], sd[who] = roles[role].control, math.sqrt(roles[role].spreads[0])
    covariates = people.covariates
    if protocol.plan.study.visits.baseline:
        covariates = (*covariates[:-1], centre + sd * covariates[-1])
    assert people.visits is not None
    outcome, visits = people.outcome + centre, people.visits + centre
    return replace(people, outcome=outcome, visits=visits, covariates=covariates)


def _has_clusters(people: People, protocol: Protocol) -> bool:
    """Return whether each clustered model has a network of two, without which R cannot fit it."""
    return all(
        people.per_network(~people.is_index if len(model.roles) == 1 else None).max() > 1
        for model in protocol.models
        if model.function == "lmer"
    )


def _estimate(fit: Estimates, effect: Effect, protocol: Protocol) -> Estimate:
    def total(*parts: tuple[Array, Array]) -> float:
        """Add up the parts that have any weight. An effect that is not measured is NaN."""
        return sum((weight * value).item() for weight, value in parts if weight)

    design, (a, b) = protocol.plan.study.design, map(np.asarray, effect.hypothesis.weights)
    estimate, matrix = total((a, fit.individual), (b, fit.spillover)), fit.covariance
    se = (
        total((a * a, matrix.individual), (2 * a * b, matrix.cross), (b * b, matrix.spillover))
        ** 0.5
    )
    df = np.maximum(fit.freedom((a, b)), 1) if design.small_sample else None
    half = se * critical_value(protocol.alpha, design.sides, df).item()
    return Estimate(
        estimate, se, None if df is None else df.item(), (estimate - half, estimate + half)
    )


def _joint_p(fit: Estimates, protocol: Protocol) -> float:
    """Return the upper tail of χ² on 2 df, or of twice F on 2 df and the fit's."""
    wald = fit.covariance.squared_length(fit.individual, fit.spillover).item()
    if not protocol.analysis.small_sample:
        return math.exp(-wald / 2)
    df, factor = (part.item() for part in fit.joint())
    return float((1 + wald * factor / max(df, 1)) ** (-max(df, 1) / 2))
