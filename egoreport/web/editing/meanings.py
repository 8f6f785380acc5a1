"""A choice that would change what a figure means converts the figure, or has it asked again.

Each rule takes the study before and after an edit, and returns the changes that must follow.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from egoreport import outcomes
from egoreport.errors import Problem
from egoreport.planning.inputs.scenarios import outcomes_of
from egoreport.study import entries, rules
from egoreport.study.others import other_studies
from egoreport.study.schema import Study
from egoreport.vocabulary import EFFECT_ON, Role
from egoreport.web.editing.drafts import Changes, Draft, examine
from egoreport.web.editing.options import offered

Rule = Callable[[Study, Study], Changes]

DAYS = {"day": 1, "week": 7, "month": 365.25 / 12, "year": 365.25}
# The power of the unit of time in which each of an outcome's figures is measured.
_IN_TIME = {"follow_up": 1, "risk_time": 1, "dropout_time": 1, "control_rate": -1}
# A share of people, and the key of the time over which it accrues.
_OVER = {"control_risk": "risk_time", "dropout": "dropout_time"}
_SAME_IN_ANY_TYPE = ("time_unit", "follow_up")
# A correlation is of one outcome, on its own scale.
_CORRELATIONS = (
    *("outcome.icc", "outcome.icc_range", "outcome.design_effect", "index_outcome.correlation"),
    *("sensitivity.icc", "sensitivity.design_effect"),
    *("visits.correlation", "visits.baseline_correlation"),
)
_OWN_TABLES = ("outcome", "index_outcome")
_FIGURES = {f"{table}.{name}" for table in _OWN_TABLES for name in outcomes.KEYS}


def rules_for(edit: Changes) -> list[Rule]:
    """Return the rules that an edit of these keys calls for, in the order in which they apply."""
    names = {key.rpartition(".")[2] for key in edit}
    called: list[tuple[set[str], Rule]] = [
        ({"type", "measured", "index_outcome"}, _each_outcome(_another_outcome)),
        ({"type", "scale", "individual_scale", "index_outcome"}, _each_outcome(_another_scale)),
        ({"time_unit"}, _each_outcome(_another_unit)),
        ({"type", "measured", "index_outcome", "looks"}, _choices_gone),
        ({"networks"}, _fixed_size),
    ]
    swaps_forms = names >= {"control_risk", "control_rate"}
    found = [rule for triggers, rule in called if triggers & names]
    return found + [_each_outcome(_another_form)] * swaps_forms


def unanswered(draft: Draft) -> Iterator[Problem]:
    """Ask over what time a newly typed risk accrues. In a file, that is 1 unless it says."""
    study, base = draft.study, examine(draft.base)[0] if draft.changes else draft.study
    for key in filter(study.gives, draft.changes):
        place, _, name = key.rpartition(".")
        time = f"{place}.{_OVER.get(name)}"
        is_new = not base.gives(key) or base.outcome.type != study.outcome.type
        inherited = place == "index_outcome" and study.gives(f"outcome.{_OVER.get(name)}")
        applies = _OVER.get(name) in outcomes.KEYS and time not in draft.inapplicable
        if applies and is_new and not (study.gives(time) or inherited):
            yield Problem(time, "is missing.", "Say over what time that share accrues.")


def _each_outcome(rule: Rule) -> Rule:
    """Return a rule that holds for each of [[other_outcomes]] as for the main outcome."""

    def everywhere(before: Study, after: Study) -> Changes:
        changes = dict(rule(before, after))
        for old, new in zip(other_studies(before), other_studies(after), strict=False):
            found = rule(old.study, new.study)
            changes |= {new.keys[key]: typed for key, typed in found.items() if key in new.keys}
        return changes

    return everywhere


def _another_outcome(before: Study, after: Study) -> Changes:
    """Ask again for the figures of an outcome that is now of another type, or of other people."""
    figures = [name for name in outcomes.KEYS if name not in _SAME_IN_ANY_TYPE]
    of_members = [f"{table}.{name}" for table in ("outcome", "sensitivity") for name in figures]
    stale: list[str] = []
    if before.type_of("member") is not after.type_of("member"):
        stale += [*of_members, "outcome.unit", "effects.scale", *_effect_keys("member")]
        stale += _CORRELATIONS
    if before.type_of("index") is not after.type_of("index"):
        stale += [f"index_outcome.{name}" for name in (*figures, "unit")]
        stale += ["effects.individual_scale", *_effect_keys("index")]
    if before.gives("design.measured") or before.gives("index_outcome"):
        whose = [study.roles[-1] for study in (before, after)]  # Whom [outcome] describes.
        alike = len(before.roles) == 2 and not before.gives("index_outcome")
        if whose[0] != whose[1] and not alike and len(after.roles) == 1:
            stale += of_members
    return dict.fromkeys(filter(before.gives, stale))


def _another_scale(before: Study, after: Study) -> Changes:
    """Write each effect on its new scale. One that cannot be converted is asked again."""
    return {
        key: _rescaled(before, after, role, key)
        for role in after.roles
        if before.scale_of(role) != after.scale_of(role)
        for key in filter(after.gives, _effect_keys(role))
    }


def _rescaled(before: Study, after: Study, role: Role, key: str) -> str | None:
    wanted = {problem.key for study in (before, after) for problem, _ in rules.missing(study)}
    if wanted & _FIGURES or any(_is_unreadable(after, each) for each in (key, *_FIGURES)):
        return None
    with np.errstate(all="ignore"):
        outcome = outcomes_of(after)[role]
        effects = before.scale_of(role).effect(outcome, np.array(_levels(before.value(key))))
        written = after.scale_of(role).written(outcome, effects)
        return _typed(written) if np.all(np.isfinite(written) & outcome.valid(effects)) else None


def _another_form(before: Study, after: Study) -> Changes:
    """Ask again for an intervention arm's figure that was a risk and would now be a hazard."""
    return dict.fromkeys(
        key
        for role in after.roles
        if after.scale_of(role).name == "treated"
        if before.effect_is_share(role) != after.effect_is_share(role)
        for key in filter(after.gives, _effect_keys(role))
    )


def _another_unit(before: Study, after: Study) -> Changes:
    """Convert times and rates. Where no unit was stated before, the new one only names theirs."""
    changes: dict[str, str | None] = {}
    for table in _OWN_TABLES if before.gives("outcome.time_unit") else ():
        old, new = (days_in(_unit(study, table)) for study in (before, after))
        if old and new and old != new:
            for key, value, power in _in_time(before, table):
                changes[key] = _typed(level * (old / new) ** power for level in _levels(value))
    return changes


def _in_time(study: Study, table: str) -> Iterator[tuple[str, Any, int]]:
    """Yield each key that is in one table's unit of time, with its value and the unit's power."""
    given = getattr(study, table).type_keys()
    if table == "outcome":
        takes = {key.name for key in study.type_of("member").keys}
        given = {t: 1.0 for share, t in _OVER.items() if share in given and t in takes} | given
        for name, levels in study.sensitivity.axes().items():
            if name in _IN_TIME:
                yield f"sensitivity.{name}", levels, _IN_TIME[name]
    yield from (
        (f"{table}.{name}", given[name], _IN_TIME[name]) for name in given if name in _IN_TIME
    )
    for role in study.roles:  # A difference in rates, or an arm's rate, has the unit too.
        is_own = table == "outcome" or role == "index"
        is_rate = "control_rate" in study.figures_of(role)
        if is_own and is_rate and study.scale_of(role).name in ("difference", "treated"):
            for key in filter(study.gives, _effect_keys(role)):
                if not _is_unreadable(study, key):
                    yield key, study.value(key), -1


def _choices_gone(before: Study, after: Study) -> Changes:
    """Take out a choice that the design no longer has, such as a test of a role not measured."""
    return {
        key: None
        for key in ("design.primary", "design.model", "analysis.scale")
        if after.gives(key) and after.value(key) not in offered(after, key)
    }


def _fixed_size(before: Study, after: Study) -> Changes:
    """Stop searching for a size by simulation once a size is given."""
    return {"simulation.size": None} if before.simulation.size else {}


def days_in(unit: str) -> float | None:
    """Return the length of a unit of time, if it is a usual one."""
    return DAYS.get(unit.strip().lower().removesuffix("s"))


def _unit(study: Study, table: str) -> str:
    own = study.gives(f"{table}.time_unit")
    return str(study.value(f"{table if own else 'outcome'}.time_unit"))


def _effect_keys(role: Role) -> tuple[str, ...]:
    name = EFFECT_ON[role]
    return f"effects.{name}", f"effects.{name}_margin", f"sensitivity.{name}"


def _is_unreadable(study: Study, key: str) -> bool:
    table, _, name = key.partition(".")
    return study.gives(key) and name not in getattr(study, table).given()


def _levels(value: Any) -> list[float]:
    return [value] if isinstance(value, int | float) else [value[at] for at in range(len(value))]


def _typed(values: Iterable[float]) -> str:
    return ", ".join(entries.shown(float(f"{each:.6g}"), {}).removesuffix(".0") for each in values)
