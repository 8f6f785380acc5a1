"""The inputs that are guesses, and how to move each on its own."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from egoreport import outcomes
from egoreport.outcomes import Key
from egoreport.planning.inputs.scenarios import scenario_of, written_null
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.statistics.arrays import Array
from egoreport.statistics.design_effect import enrolled_design_effect
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.validity import largest_factor, largest_icc
from egoreport.study.schema import DECLARED, Study
from egoreport.vocabulary import EFFECT_ON, LOSS_LIMITS, MAX_MEMBERS, Role

_FOLD = 100  # How far a scale with no natural end is followed, either way.


@dataclass(frozen=True)
class Guess:
    """An input, the range to try, and the scenario at any values of it.

    ``role`` is None for an input that is not one role's own. ``weakest`` is an effect's null: its
    margin, or no effect.
    ``is_share`` says that it reads best as a percentage. ``turn`` takes an array only if
    ``at_once``.
    """

    name: str
    planned: float
    ends: tuple[float, float]
    turn: Callable[[Any], Scenario]
    role: Role | None = None
    is_share: bool = False
    weakest: float | None = None
    at_once: bool = True


def guesses(plan: OutcomePlan) -> Iterator[Guess]:
    """Yield every input that the investigator cannot know beforehand."""
    yield from _effects(plan)
    yield from _outcome_keys(plan)
    yield from _correlations(plan)
    yield from _declared(plan)
    if plan.study.can_vary_members:
        yield _sizes(plan.scenario)
    yield from _losses(plan)


def _field(base: Scenario, name: str, ends: tuple[float, float], is_share: bool = False) -> Guess:
    planned = float(getattr(base, name))
    ends = min(ends[0], planned), max(ends[1], planned)
    return Guess(name, planned, ends, lambda value: base.vary(**{name: value}), is_share=is_share)


def _effects(plan: OutcomePlan) -> Iterator[Guess]:
    study, base, primary = plan.study, plan.scenario, plan.study.design.primary
    used = [role for role in study.roles if EFFECT_ON[role] == primary] or study.roles
    if len(used) > 1:
        largest = min(float(largest_factor(base)), _FOLD)
        yield Guess("effects", 1, (0, largest), base.with_effects_times, is_share=True, weakest=0)
    for role in used:
        name, written = EFFECT_ON[role], plan.inputs.roles[role].written
        null = float(written_null(study, role))
        if base.effect_on(role) != base.null(role):
            far = null + _FOLD * (written - null)
            if study.scale_of(role).is_ratio:
                far = (_FOLD if written > null else 1 / _FOLD) * written
            ends, turn = (min(null, far), max(null, far)), partial(_with_axis, study, name)
            yield Guess(name, written, ends, turn, role, study.effect_is_share(role), weakest=null)


def _outcome_keys(plan: OutcomePlan) -> Iterator[Guess]:
    """Yield the numbers that define each outcome, under the keys that the file uses for them."""
    study = plan.study
    own = study.index_outcome.type_keys()
    kind, given = study.type_of("member"), study.outcome.type_keys()
    values = plan.inputs.roles[study.roles[-1]].values
    groups = [*kind.needs, *((key.name,) for key in kind.keys)]
    seen: set[str] = set()
    for group in groups:
        stated = [
            name for name in group if name in given or (name in kind.axes and len(group) == 1)
        ]
        if stated and not seen & set(group) and outcomes.KEYS[stated[0]].guess:
            apart = study.has_two_types or bool(own.keys() & group)
            apart = apart or ("variance" in group and study.gives("outcome.index_variance"))
            name, role = stated[0], "member" if apart else None
            value = given.get(name, values.get(name))
            yield _key(plan, "outcome", outcomes.KEYS[name], value, role)  # type: ignore[arg-type]
        seen |= set(group)
    for name, value in own.items():
        if outcomes.KEYS[name].guess and not (name == "sd" and "variance" in own):
            yield _key(plan, "index_outcome", outcomes.KEYS[name], value, "index")
    if (variance := study.outcome.index_variance) is not None:
        key = replace(outcomes.KEYS["variance"], name="index_variance")
        yield replace(_key(plan, "outcome", key, variance, "index"), name="variance")


def _key(plan: OutcomePlan, table: str, key: Key, given: Any, role: Role | None) -> Guess:
    study, planned = plan.study, float(np.mean(given))

    def turn(value: Array) -> Scenario:
        # The two ends of a span move in proportion.
        moved = tuple(end * value / planned for end in given) if np.ndim(given) else value
        if table == "outcome" and key.name in study.type_of("member").axes:
            scenario = _with_axis(study, key.name, moved)
        else:
            changed: Any = getattr(study, table).model_copy(update={key.name: moved})
            scenario = scenario_of(replace(study, **{table: changed}))
        # An effect that was written in SDs is a real difference, which a wrong SD does not alter.
        fixed = [
            EFFECT_ON[role] for role in study.roles if not study.type_of(role).variance_follows_mean
        ]
        names = (f"{name}{part}" for name in fixed for part in ("", "_margin"))
        return scenario.vary(**{name: getattr(plan.scenario, name) for name in names})

    low, high = key.limits
    ends = (
        low and max(low, planned / _FOLD),
        high if high <= 1 else min(high, (planned or 1) * _FOLD),
    )
    return Guess(key.name, planned, ends, turn, role, is_share=high <= 1)


def _with_axis(study: Study, name: str, value: Any) -> Scenario:
    return scenario_of(study, **{name: value})


def _correlations(plan: OutcomePlan) -> Iterator[Guess]:
    base = plan.scenario
    highest, study = min(float(largest_icc(base)), 0.99), plan.study
    if (given := study.outcome.design_effect) and study.knows_icc:
        ends = 1, max(float(enrolled_design_effect(base, highest)), given)
        yield Guess("design_effect", given, ends, partial(_with_axis, study, "design_effect"))
    elif study.knows_icc:
        yield _field(base, "icc", (0, highest))
    if study.gives("visits.correlation"):
        shared = float(base.icc * base.cluster_autocorrelation)
        yield _field(base, "visit_correlation", (shared, 0.99))


def _declared(plan: OutcomePlan) -> Iterator[Guess]:
    """Yield the keys that are declared as guesses, over their whole range, if they are in use."""
    for key, each in DECLARED.items():
        if (
            each.guess
            and each.limits
            and plan.study.gives(key)
            and plan.study.value(key) != each.idle
        ):
            yield _field(plan.scenario, each.name, each.limits, each.is_share)


def _sizes(base: Scenario) -> Guess:
    mean, shares = float(base.members), base.size_shares
    if shares is None:
        return _field(base, "members", (min(mean / 2, 0.5), min(10 * mean, MAX_MEMBERS)))
    sizes = np.arange(len(shares))

    def turn(value: float) -> Scenario:
        """Scale every network alike; a size between two whole numbers is a mix of them."""
        whole, part = np.divmod(sizes * value / mean, 1)
        places = np.concatenate([whole, whole + 1]).astype(int)
        scaled = np.bincount(places, np.concatenate([1 - part, part]) * np.tile(shares, 2))
        return base.vary(members=value, size_shares=tuple(np.trim_zeros(scaled, "b").tolist()))

    most = mean * min(4, MAX_MEMBERS / sizes[-1])
    return Guess("members", mean, (mean / 4, most), turn, at_once=False)


def _losses(plan: OutcomePlan) -> Iterator[Guess]:
    base, enrolment = plan.scenario, plan.enrolment
    # No loss is tried that would leave less than one network in an arm.
    most = min(LOSS_LIMITS[1], 1 - 1 / min(enrolment.intervention, enrolment.control))
    names = ["network_loss", *(f"{role}_loss" for role in plan.study.roles)]
    for name in [*names, *["missed_visits"] * plan.inputs.has_visits]:
        if getattr(base, name) or name in ("network_loss", "missed_visits"):
            yield _field(base, name, (0, most), is_share=True)
