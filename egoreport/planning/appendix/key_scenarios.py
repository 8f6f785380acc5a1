"""The size, and what it can detect, over the few inputs that matter most."""

from dataclasses import dataclass

import numpy as np

from egoreport.planning.inputs.scenarios import scenario_of, written_values
from egoreport.planning.sensitivity.grids import nearby_effects, nearby_iccs, nearby_members
from egoreport.planning.size.enrolment import Enrolment, needed_arms
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.statistics.arrays import Array
from egoreport.statistics.detectable import detectable_scale
from egoreport.statistics.events import trusted_networks
from egoreport.statistics.search import round_up
from egoreport.vocabulary import EFFECT_ON, MIN_ARM, Role

Axes = dict[str, tuple[float, ...]]


@dataclass(frozen=True)
class Table:
    """``values`` has a dimension for each of ``axes``, and NaN where there is no result."""

    axes: Axes
    values: Array
    planned: tuple[int, ...]


def enrolments(plan: OutcomePlan, with_icc: bool) -> Table:
    """Return the networks to enrol in all arms, by an effect, one other input and the ICC."""
    study, test = plan.study, plan.study.design.primary
    planned = written_values(study)
    role = _hardest_role(plan)
    axes: Axes = {EFFECT_ON[role]: nearby_effects(study, role)}
    axes |= _other_input(plan, with_icc) | ({"icc": _iccs(plan)} if with_icc else {})
    mesh = np.meshgrid(*map(np.array, axes.values()), indexing="ij")
    with np.errstate(all="ignore"):
        compared = trusted_networks(test, scenario_of(study, **dict(zip(axes, mesh, strict=True))))
    share = study.design.allocation
    treated, control = (np.maximum(round_up(p * compared), MIN_ARM) for p in (share, 1 - share))
    total = np.array(np.broadcast_to(treated * (study.design.arms - 1) + control, mesh[0].shape))
    place = tuple(levels.index(planned[name]) for name, levels in axes.items())
    if np.isfinite(total[place]):  # Rounding can move the allocation enough to need one more.
        total[place] = Enrolment.of(needed_arms(test, [plan.scenario]), plan.scenario).networks
    return Table(axes, np.where(np.isfinite(total), total, np.nan), place)


def detectable_effects(plan: OutcomePlan, with_icc: bool) -> dict[Role, Table]:
    """Return the primary test's detectable effects, by the networks in all arms and the ICC."""
    test, enrolment = plan.study.design.primary, plan.enrolment
    arms = np.array([enrolment.intervention, enrolment.control])
    sizes = np.unique(
        [np.maximum(np.floor(arms * f + 1e-9), MIN_ARM) for f in (0.8, 1, 1.25)], axis=0
    )
    totals = tuple(float(t * (enrolment.arms - 1) + c) for t, c in sizes)
    axes: Axes = {"networks": totals} | ({"icc": _iccs(plan)} if with_icc else {})
    compared = sizes.sum(axis=1).reshape(-1, *[1] * with_icc)
    scenario = plan.scenario.vary(allocation=sizes[:, 0].reshape(compared.shape) / compared)
    scenario = scenario.vary(icc=axes["icc"]) if with_icc else scenario
    with np.errstate(all="ignore"):
        found = scenario.with_effects_times(detectable_scale(test, scenario, compared))
    planned = {"networks": enrolment.networks, "icc": plan.inputs.icc or 0}
    place = tuple(levels.index(planned[name]) for name, levels in axes.items())
    shape = tuple(map(len, axes.values()))
    roles = [role for role in plan.study.roles if EFFECT_ON[role] == test] or plan.study.roles
    return {r: Table(axes, np.broadcast_to(found.effect_on(r), shape), place) for r in roles}


def _hardest_role(plan: OutcomePlan) -> Role:
    """Return the role whose effect the size depends on most."""

    def weight(role: Role) -> tuple[bool, float]:
        test, needs = EFFECT_ON[role], plan.tests[EFFECT_ON[role]].formula_networks or np.inf
        primary = plan.study.design.primary
        return test == primary, needs if primary == "conjunctive" else -needs

    return max(plan.study.roles, key=weight)


def _other_input(plan: OutcomePlan, clustered: bool) -> Axes:
    """Return the control figure's axis or, for an outcome with none, that of the members."""
    study = plan.study
    given = study.outcome.type_keys()
    for name in ("control_risk", "control_rate"):
        if name in given and not study.has_two_types:
            value = given[name]
            step = 0.25 * (min(value, 1 - value) if name == "control_risk" else value)
            digits = 1 - int(np.floor(np.log10(step * 2)))
            return {name: (round(value - step, digits), value, round(value + step, digits))}
    if clustered and plan.inputs.sizes.kind == "equal" and not study.has_one_member:
        return {"members": nearby_members(float(plan.scenario.members))}
    return {}


def _iccs(plan: OutcomePlan) -> tuple[float, ...]:
    """Return the planned ICC with the ends of its range, or else with round neighbours."""
    icc, ends = plan.inputs.icc or 0.0, plan.study.outcome.icc_range
    return tuple(sorted({icc, *ends})) if ends and ends[0] < ends[1] else tuple(nearby_iccs(icc))
