"""The tipping points that the `tipping` variable gives to house styles.

The package's own templates use ``tolerance``, which has every guess and looks both ways.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.tipping_points import Level, levels_of
from egoreport.planning.size.results import finite
from egoreport.statistics.arrays import Array
from egoreport.statistics.power import achieved_power
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import first_crossing
from egoreport.statistics.validity import largest_factor, largest_icc
from egoreport.vocabulary import ICC_LIMITS, LOSS_LIMITS

_STEPS = np.linspace(0, 1, 80) ** 3


@dataclass(frozen=True)
class TippingPoint:
    """For each level, the value at which power crosses it, or None if it does not.

    Where the level is held, the search runs from ``planned`` to ``worst``. Where it is not, the
    search runs the other way, for the value that would restore it.
    """

    name: str
    planned: float
    worst: float
    crossings: tuple[float | None, ...]


@dataclass(frozen=True)
class _Dial:
    name: str
    planned: float
    worst: float
    best: float
    turn: Callable[[Array], Scenario]


def tipping_points(plan: Plan) -> tuple[tuple[Level, ...], tuple[TippingPoint, ...]]:
    """Return the levels, which are the target and 10 points under it, and each input's points."""
    design, levels = plan.study.design, levels_of(plan)

    def crossing(dial: _Dial, level: Level) -> float | None:
        def excess(value: Array) -> Array:
            power = achieved_power(design.primary, dial.turn(value), plan.enrolment.compared)
            return power - min(level.power, plan.primary.power - 1e-13 if level.held else 1)

        end = dial.worst if level.held else dial.best
        return finite(first_crossing(excess, dial.planned + (end - dial.planned) * _STEPS))

    return levels, tuple(
        TippingPoint(dial.name, dial.planned, dial.worst, tuple(crossing(dial, v) for v in levels))
        for dial in _dials(plan)
    )


def _dials(plan: Plan) -> Iterator[_Dial]:
    base, inputs = plan.scenario.vary(allocation=plan.enrolment.allocation), plan.inputs
    icc = float(base.icc)
    highest = max(min(float(largest_icc(base)), 0.99 if icc < 0.98 else ICC_LIMITS[1]), icc)
    yield _Dial("icc", icc, highest, 0.0, lambda value: base.vary(icc=value))
    if not base.variance_follows_effect:
        ratio = inputs.index_variance / inputs.variance
        yield _Dial(
            "variance",
            inputs.variance,
            inputs.variance * 1000,
            inputs.variance * 1e-9,
            lambda value: base.vary(
                member=base.member.mapped(lambda _: value),
                index=base.index.mapped(lambda _: value * ratio),
            ),
        )
    largest = min(float(largest_factor(base)), 1e6)
    yield _Dial("effects", 1.0, 0.0, largest, base.with_effects_times)
    # No loss is tried that would leave less than one network in an arm.
    arm = min(plan.enrolment.intervention, plan.enrolment.control)
    for name in ("network_loss", "index_loss", "member_loss"):
        if (planned := float(getattr(base, name))) or name == "network_loss":
            yield _loss_dial(base, name, planned, min(LOSS_LIMITS[1], 1 - 1 / arm))


def _loss_dial(base: Scenario, name: str, planned: float, most: float) -> _Dial:
    return _Dial(name, planned, max(most, planned), 0.0, lambda value: base.vary(**{name: value}))
