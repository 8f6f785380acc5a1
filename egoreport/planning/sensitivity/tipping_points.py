"""How far each guess may be wrong, on its own, before the primary test's power gives way."""

from dataclasses import dataclass

import numpy as np

from egoreport.planning.sensitivity.curves import trusted_power
from egoreport.planning.sensitivity.guesses import Guess, guesses
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.planning.size.results import finite
from egoreport.statistics.arrays import Array
from egoreport.statistics.power import reaches
from egoreport.statistics.search import find_root
from egoreport.vocabulary import Role

_STEPS, _FEW_STEPS = np.linspace(0, 1, 61) ** 3, np.linspace(0, 1, 7) ** 2


@dataclass(frozen=True)
class Level:
    """A power to hold, and whether the plan holds it."""

    power: float
    held: bool


@dataclass(frozen=True)
class Crossings:
    """The nearest values below and above the planned one at which power crosses a level."""

    below: float | None
    above: float | None


@dataclass(frozen=True)
class Tolerance:
    """A guess, as in ``Guess``, and its crossings of each level.

    ``tried`` has the lowest and highest values tried, and ``best`` the one with most power. A
    search stops where the inputs become impossible, or leave the formula too few events.
    """

    name: str
    role: Role | None
    is_share: bool
    weakest: float | None
    planned: float
    tried: tuple[float, float]
    best: float
    crossings: tuple[Crossings, ...]


@dataclass(frozen=True)
class Tolerances:
    """One outcome's tipping points. ``idle`` has the guesses on which its power does not depend."""

    outcome: OutcomePlan
    levels: tuple[Level, ...]
    inputs: tuple[Tolerance, ...]
    idle: tuple[Tolerance, ...]


def levels_of(plan: OutcomePlan) -> tuple[Level, ...]:
    """Return the target, and 10 points under it."""
    design = plan.study.design
    targets = [p for p in (design.power, round(design.power - 0.1, 12)) if p > design.alpha]
    return tuple(Level(p, bool(reaches(plan.primary.power, p))) for p in targets)


def tolerances(plan: OutcomePlan) -> Tolerances:
    """Return the tipping points of every guess; there are none where the formula is not trusted."""
    levels = levels_of(plan)
    found = [_search(plan, guess, levels) for guess in guesses(plan) if plan.formula_trusted]
    return Tolerances(
        plan,
        levels,
        tuple(tolerance for tolerance, matters in found if matters),
        tuple(tolerance for tolerance, matters in found if not matters),
    )


def _search(plan: OutcomePlan, guess: Guess, levels: tuple[Level, ...]) -> tuple[Tolerance, bool]:
    """Follow a guess both ways. The second value says whether power moved at all."""
    test, enrolment, planned = plan.study.design.primary, plan.enrolment, plan.primary.power

    def at(values: Array) -> Array:
        with np.errstate(all="ignore"):
            scenario = guess.turn(values).vary(allocation=enrolment.allocation)
        return np.broadcast_to(trusted_power(test, scenario, enrolment.compared), np.shape(values))

    power = at if guess.at_once else np.vectorize(at, otypes=[float])
    steps = _STEPS if guess.at_once else _FEW_STEPS
    paths = guess.planned + (np.array(guess.ends)[:, None] - guess.planned) * steps
    paths[:, -1] = guess.ends
    powers = np.array(power(paths))
    powers[:, 0] = planned
    sound = np.logical_and.accumulate(~np.isnan(powers), axis=1)

    # One bracket for each level and side, so that a single search finds every root.
    goals = np.array(
        [min(level.power, planned - 1e-13) if level.held else level.power for level in levels]
    )
    above = powers >= goals[:, None, None]
    crossed = (above != above[..., :1]) & sound
    level, side = np.nonzero(crossed.any(axis=-1))
    step = crossed.argmax(axis=-1)[level, side]
    roots = np.full((len(levels), 2), np.nan)
    if level.size:
        ends = paths[side, step - 1], paths[side, step]
        found = find_root(lambda x, goal: power(x) - goal, *ends, args=(goals[level],))
        # With no margin at all, rounding error can leave no change of sign.
        roots[level, side] = np.where(np.isnan(found), ends[0], found)

    low, high = (float(path[known][-1]) for path, known in zip(paths, sound, strict=True))
    tolerance = Tolerance(
        guess.name,
        guess.role,
        guess.is_share,
        guess.weakest,
        guess.planned,
        (low, high),
        float(paths[sound][powers[sound].argmax()]),
        tuple(Crossings(*map(finite, pair)) for pair in roots),
    )
    # A power of 1 to rounding error cannot show that an input plays no part.
    return tolerance, bool(np.ptp(powers[sound]) > 1e-10 or planned > 1 - 1e-9)
