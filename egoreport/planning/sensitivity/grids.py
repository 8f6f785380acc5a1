"""The sensitivity grids: one quantity solved for, over every combination of some inputs."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from egoreport.planning.inputs.scenarios import scenario_of, written_null, written_values
from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.rows import solve_rows
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.validity import largest_icc_over_visits, possible
from egoreport.study.applicability import inapplicable
from egoreport.study.problems import Problem
from egoreport.study.schema import NAMED, Study
from egoreport.study.sensitivity import PLACED_AXES
from egoreport.vocabulary import (
    EFFECT_ON,
    MAX_MEMBERS,
    SOLVES,
    Progress,
    Role,
    Solve,
    Test,
)

MOST_SIZES_SUMMED = 300_000_000
_LOSSES = ("network_loss", "index_loss", "member_loss")
_ROUND_ICCS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)


@dataclass(frozen=True)
class Grid:
    """Results for each scenario, with the last axis changing fastest. NaN marks no value.

    ``axes`` holds effects on the file's scale and ``inputs`` on that of the analysis.
    ``planned`` is the position of the planned scenario, if it is in the grid. ``evened`` says
    that the grid takes equal networks although the study's are unequal. ``scarce`` marks where a
    ratio rests on too few events. Networks are those of one comparison among ``arms`` arms.
    """

    solve: Solve
    axes: dict[str, tuple[float, ...]]
    inputs: dict[str, Array]
    results: dict[Test, dict[str, Array]]
    possible: Mask
    planned: int | None
    evened: bool
    scarce: dict[Test, Mask]
    arms: int

    @property
    def tests(self) -> tuple[Test, ...]:
        """The tests that the design has."""
        return tuple(self.results)

    def __len__(self) -> int:
        return self.possible.size

    def extremes(self, test: Test, name: str) -> tuple[float, float, float, int]:
        """Return the least, middle and greatest of a result by size, and how many have none."""
        values = self.results[test][name]
        known = values[~np.isnan(values)]
        known = known[np.argsort(np.abs(known), kind="stable")]
        low, middle, high = known[[0, known.size // 2, -1]] if known.size else [math.nan] * 3
        return float(low), float(middle), float(high), values.size - known.size


def solves(study: Study) -> tuple[Solve, ...]:
    """Return what can be solved for in a study."""
    return tuple(solve for solve in SOLVES if solve != "members" or study.can_vary_members)


def make_grid(plan: Plan, solve: Solve, progress: Progress) -> Grid:
    """Solve for one quantity over the study's axes. An axis of that quantity is left out."""
    study, scenario = plan.study, plan.scenario
    if solve not in solves(study):
        message = "members are not measured, so their number plays no part. Solve for networks."
        problem = Problem("design.measured", message)
        if "member" in study.roles:
            message = "is missing, and larger networks need one. Add it, or solve for networks."
            problem = Problem("outcome.icc", message)
        raise study.source.refuse([problem])
    unequal = scenario.size_shares is not None or bool(scenario.members % 1)
    planned = written_values(study) | {"networks": plan.enrolment.compared}
    given = study.sensitivity.axes() or _default_axes(study, planned, unequal)
    axes = {name: tuple(levels) for name, levels in given.items() if name != solve}
    shape = tuple(map(len, axes.values()))
    count = math.prod(shape)
    mesh = np.meshgrid(*(np.array(levels, float) for levels in axes.values()), indexing="ij")
    columns = {name: values.ravel() for name, values in zip(axes, mesh, strict=True)}
    networks = np.broadcast_to(columns.pop("networks", float(planned["networks"])), count)
    scenarios = scenario_of(study, **columns)

    _refuse_if_too_slow(study, scenarios, count)
    results, scarce = solve_rows(solve, scenarios, networks, progress)

    evened = unequal and (solve == "members" or "members" in axes)
    position = None
    if not evened and all(planned[name] in levels for name, levels in axes.items()):
        position = 0
        for name, levels in axes.items():
            position = position * len(levels) + levels.index(planned[name])
    inputs = _inputs(study, scenarios, planned | columns) | {"networks": networks}
    inputs = {name: np.broadcast_to(v, count) for name, v in inputs.items() if name != solve}
    feasible = np.broadcast_to(possible(scenarios), count)
    return Grid(solve, axes, inputs, results, feasible, position, evened, scarce, scenario.arms)


def _refuse_if_too_slow(study: Study, scenarios: Scenario, count: int) -> None:
    """Refuse t tests whose degrees of freedom, summed over every size, would take about an hour."""
    if not (scenarios.small_sample and (scenarios.size_shares or scenarios.has_loss.any())):
        return
    largest = len(scenarios.size_shares or ()) or math.ceil(scenarios.members.max())
    if count * largest > MOST_SIZES_SUMMED:
        cause = f"gives {count:,} scenarios of t tests, in networks of up to {largest:,}"
        limit = f"{MOST_SIZES_SUMMED // largest:,}"
        remedy = f"Use at most {limit} scenarios, or remove design.small_sample."
        raise study.source.refuse(
            [Problem("sensitivity", f"{cause}, which would take hours. {remedy}")]
        )


def nearby_members(mean: float) -> tuple[float, ...]:
    """Return three sizes: the planned one, and round ones on either side where there are any."""
    step = max(1, 10 ** math.floor(math.log10(max(mean / 2, 1))))
    below = max(round(mean / 2 / step) * step, 1) if mean >= 4 else math.ceil(mean) - 1
    above = min(round(mean * 2 / step) * step if mean >= 2 else math.floor(mean) + 1, MAX_MEMBERS)
    return tuple(sorted({float(below or 2 * above), mean, float(above)}))


def _default_axes(
    study: Study, planned: dict[str, Any], unequal: bool
) -> dict[str, tuple[float, ...]]:
    allocation, shares = planned["allocation"], [0.3, 0.5, 0.7]
    if allocation != 0.5:
        shares[0 if allocation < 0.5 else 2] = allocation
    axes: dict[str, tuple[float, ...]] = {}
    if not study.can_vary_members:
        axes[EFFECT_ON[study.roles[0]]] = nearby_effects(study, study.roles[0])
    elif given := planned["design_effect"]:
        excess = given - 1 or 0.2
        others = (round(1 + excess * share, 2) for share in (0.5, 2))
        axes["design_effect"] = tuple(sorted({given, *others}))
    else:
        axes = {} if unequal else {"members": nearby_members(planned["members"])}
        highest = min(map(float, largest_icc_over_visits(scenario_of(study))))
        axes["icc"] = tuple(icc for icc in nearby_iccs(planned["icc"]) if icc <= highest + 1e-12)
    return axes | {"allocation": tuple(shares)}


def nearby_iccs(icc: float) -> list[float]:
    """Return three ICCs: the planned one, and round ones on either side where there are any."""
    gap = min(icc, 1 - icc, 0.25) * 0.3
    lower = [value for value in _ROUND_ICCS if value < icc - gap]
    higher = [value for value in _ROUND_ICCS if value > icc + gap] if icc else [0.05, 0.1]
    return [*lower[-1 if higher else -2 :], icc, *higher[: 1 if lower else 2]]


def nearby_effects(study: Study, role: Role) -> tuple[float, ...]:
    """Return the planned effect, between ones about a fifth nearer to the null and further off."""
    scale, written = study.scale_of(role), study.value(f"effects.{EFFECT_ON[role]}")
    null = written_null(study, role)
    if scale.is_ratio:
        others = (float(f"{null * (written / null) ** share:.2g}") for share in (0.8, 1.2))
    else:
        others = (
            float(f"{null + float(f'{(written - null) * share:.2g}'):.12g}") for share in (0.8, 1.2)
        )
    smaller, larger = others
    return tuple(dict.fromkeys(v for v in (smaller, written, larger) if not scale.refuse(v, v)))


def _inputs(study: Study, scenarios: Scenario, written: dict[str, Any]) -> dict[str, Array]:
    """Return the columns that say what each scenario is."""
    axes, unused = study.sensitivity.axes(), inapplicable(study)

    def used(*names: str) -> dict[str, Array]:
        return {k: getattr(scenarios, k) for k in names if f"sensitivity.{k}" not in unused}

    inputs = used(*["icc"] * study.knows_icc, "allocation", "members", "individual", "spillover")
    if study.outcome.type_keys():
        inputs |= scenarios.member.arrays()
    inputs |= used("visits", "visit_correlation")
    if any(np.any(written[name]) or name in axes for name in _LOSSES):
        inputs |= used(*_LOSSES)
    # An ICC that is swept replaces the design effect that was given.
    given = (
        n
        for n in type(study.sensitivity).model_fields
        if n not in PLACED_AXES
        and study.gives(NAMED[n])
        and (n != "design_effect" or "icc" not in axes)
    )
    inputs |= {n: written[n] for n in (*axes, *given) if n not in (*inputs, "networks", "members")}
    for role in study.roles:
        name, scale = EFFECT_ON[role], study.scale_of(role).name
        if (scale, study.analysis_of(role)) != ("difference", "difference"):
            inputs[f"{name}_{scale}"] = written[name]
    return inputs
