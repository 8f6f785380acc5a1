"""The sensitivity grids: one quantity solved for, over every combination of some inputs."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from egoreport.outcomes import Scale
from egoreport.planning.inputs.scenarios import scenario_of, written_values
from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.rows import solve_rows
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.validity import possible
from egoreport.study.applicability import inapplicable
from egoreport.study.problems import Problem
from egoreport.study.schema import Study
from egoreport.vocabulary import (
    EFFECT_ON,
    MAX_MEMBERS,
    SOLVES,
    Progress,
    Solve,
    Test,
)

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
    return tuple(solve for solve in SOLVES if solve != "members" or "member" in study.roles)


def make_grid(plan: Plan, solve: Solve, progress: Progress) -> Grid:
    """Solve for one quantity over the study's axes. An axis of that quantity is left out."""
    study, scenario = plan.study, plan.scenario
    if solve not in solves(study):
        message = "members are not measured, so their number plays no part. Solve for networks."
        raise study.source.refuse([Problem("design.measured", message)])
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


def nearby_members(mean: float) -> tuple[float, ...]:
    """Return three sizes: the planned one, and round ones on either side where there are any."""
    step = max(1, 10 ** math.floor(math.log10(max(mean / 2, 1))))
    below = max(round(mean / 2 / step) * step, 1) if mean >= 4 else math.ceil(mean) - 1
    above = min(round(mean * 2 / step) * step if mean >= 2 else math.floor(mean) + 1, MAX_MEMBERS)
    return tuple(sorted({float(below or 2 * above), mean, float(above)}))


def _default_axes(
    study: Study, planned: dict[str, Any], unequal: bool
) -> dict[str, tuple[float, ...]]:
    icc, allocation = planned["icc"], planned["allocation"]
    gap = min(icc, 1 - icc, 0.25) * 0.3
    lower = [value for value in _ROUND_ICCS if value < icc - gap]
    higher = [value for value in _ROUND_ICCS if value > icc + gap] if icc else [0.05, 0.1]
    iccs = [*lower[-1 if higher else -2 :], icc, *higher[: 1 if lower else 2]]
    shares = [0.3, 0.5, 0.7]
    if allocation != 0.5:
        shares[0 if allocation < 0.5 else 2] = allocation
    if "member" not in study.roles:
        effects = _nearby_effects(planned["individual"], study.scale_of("index"))
        return {"individual": effects, "allocation": tuple(shares)}
    if (highest := planned["visit_correlation"]) is not None:
        iccs = [value for value in iccs if value <= highest]
    axes = {"members": nearby_members(planned["members"])} if not unequal else {}
    return axes | {"icc": tuple(iccs), "allocation": tuple(shares)}


def _nearby_effects(written: float, scale: Scale) -> tuple[float, ...]:
    """Return the planned effect, between one about a fifth smaller and one a fifth larger."""
    others = (written**share if scale.is_ratio else written * share for share in (0.8, 1.2))
    smaller, larger = (float(f"{value:.2g}") for value in others)
    return tuple(dict.fromkeys((smaller, written, larger)))


def _inputs(study: Study, scenarios: Scenario, written: dict[str, Any]) -> dict[str, Array]:
    """Return the columns that say what each scenario is."""
    axes, unused = study.sensitivity.axes(), inapplicable(study)

    def used(*names: str) -> dict[str, Array]:
        return {k: getattr(scenarios, k) for k in names if f"sensitivity.{k}" not in unused}

    inputs = used("icc", "allocation", "members", "individual", "spillover")
    inputs |= scenarios.member.arrays() | used("visits", "visit_correlation")
    if any(np.any(written[name]) or name in axes for name in _LOSSES):
        inputs |= used(*_LOSSES)
    inputs |= {name: written[name] for name in axes if name not in (*inputs, "networks", "members")}
    for role in study.roles:
        name, scale = EFFECT_ON[role], study.scale_of(role).name
        if (scale, study.analysis_of(role)) != ("difference", "difference"):
            inputs[f"{name}_{scale}"] = written[name]
    return inputs
