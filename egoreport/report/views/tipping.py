"""How far each guess may be wrong."""

from dataclasses import dataclass
from typing import Literal

from egoreport.planning.sensitivity.tipping_points import Crossings, Level, Tolerance, Tolerances
from egoreport.present import numbers as n
from egoreport.report import rounding
from egoreport.report.views.forms import Form
from egoreport.report.views.outcomes import Effect, Outcome
from egoreport.vocabulary import Role

Kind = Literal["rise", "fall", "weaken", "between", "exact", "any", "vanish", "needs", "never"]
_NO_ROOM = 0.01  # A plan this near its target has nothing to say of that level.


@dataclass(frozen=True)
class Reach:
    """Where an input meets one ``level`` of power.

    While the level is held, the input can "rise", "fall" or "weaken" to a value, lie "between" two,
    be "any" of those tried, or "vanish". Otherwise it "needs" a value, or will "never" do.
    """

    level: str
    kind: Kind
    values: tuple[str, ...]


@dataclass(frozen=True)
class Point:
    """A guess by its key. ``effect`` is the outcome that it belongs to, and ``role`` its owner."""

    name: str
    role: Role | None
    effect: Effect
    is_effect: bool
    planned: str
    reaches: tuple[Reach, ...]

    @property
    def is_hopeless(self) -> bool:
        """Whether no value of it brings power to any level."""
        return all(reach.kind == "never" for reach in self.reaches)


@dataclass(frozen=True)
class Tipping:
    """One outcome's tipping points. ``levels`` are (power as printed, whether the plan has it)."""

    outcome: Outcome
    levels: tuple[tuple[str, bool], ...]
    points: tuple[Point, ...]
    idle: tuple[Point, ...]

    @classmethod
    def of(cls, found: Tolerances, outcome: Outcome, every_level: bool) -> "Tipping":
        """Print the tipping points. The target is left out if the plan only just reaches it."""
        levels, power = found.levels, found.outcome.primary.power
        tight = len(levels) > 1 and levels[0].held and power - levels[0].power < _NO_ROOM
        kept = range(tight and not every_level, len(levels))

        def point(each: Tolerance) -> Point:
            effect = outcome.effects[each.role] if each.role else outcome.last
            form = _form(each, effect)
            reaches = (_reach(each, form, levels[at], each.crossings[at]) for at in kept)
            planned = rounding.coefficient if _is_correlation(each) else form.cell
            is_effect, shown = each.name == effect.test, form.with_unit(planned(each.planned))
            return Point(each.name, each.role, effect, is_effect, shown, tuple(reaches))

        def applies(each: Tolerance) -> bool:
            study = found.outcome.study
            return {
                "effects": not outcome.has_margin,  # A share of the way from a margin says little.
                "icc": outcome.has_icc,
                "members": not study.has_one_member,  # A partner cannot be had in fractions.
                "missed_visits": bool(each.planned) or study.visits.count > 1,
            }.get(each.name, True)

        shown = (each for each in found.inputs if each.planned or levels[-1].held)
        return cls(
            outcome,
            tuple((n.percent(levels[at].power), levels[at].held) for at in kept),
            tuple(map(point, filter(applies, shown))),
            tuple(map(point, filter(applies, found.idle))),
        )


def _is_correlation(each: Tolerance) -> bool:
    return each.name == "icc" or each.name.endswith("correlation")


def _form(each: Tolerance, effect: Effect) -> Form:
    if each.name == effect.test:
        return effect.form
    units = {"sd": effect.unit, "control_rate": f"per {effect.times.get('unit')}"}
    if each.name in ("control_risk", "dropout") and effect.times:
        units[each.name] = f"over {effect.times[each.name.removeprefix('control_')]}"
    if each.name == "follow_up":
        units[each.name] = effect.times["units"]
    unit = units.get(each.name)
    return Form(each.name, 100, "%", unit) if each.is_share else Form(each.name, unit=unit)


def _reach(each: Tolerance, form: Form, level: Level, crossings: Crossings) -> Reach:
    def value(number: float, inside: bool = True) -> str:
        """Round towards the plan if ``inside``, and otherwise away from it."""
        return n.limit(number * form.factor, each.planned * form.factor, inside) + form.sign

    def reach(kind: Kind, *values: str) -> Reach:
        last = tuple(form.with_unit(text) for text in values[-1:])
        return Reach(n.percent(level.power), kind, values[:-1] + last)

    ends = [end for end in (crossings.below, crossings.above) if end is not None]
    if not level.held:
        return reach("needs", *(value(end, False) for end in ends)) if ends else reach("never")
    if not ends:
        return (
            reach("vanish") if each.weakest in each.tried else reach("any", *map(value, each.tried))
        )
    if all(value(end) == value(each.planned) for end in ends):
        return reach("exact")
    if len(ends) == 2:
        return reach("between", *map(value, ends))
    rises = crossings.above is not None
    if each.weakest is not None and (each.weakest > each.planned) == rises:
        return reach("weaken", value(ends[0]))
    return reach("rise" if rises else "fall", value(ends[0]))
