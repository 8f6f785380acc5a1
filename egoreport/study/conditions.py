"""When a key applies. Each condition returns None if it does, or else the cause and the remedy."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from egoreport import outcomes
from egoreport.outcomes import Key, Outcome
from egoreport.outcomes.base import Feature

if TYPE_CHECKING:
    from egoreport.study.schema import Study

# It is given the study, and the table that the key stands in.
Condition = Callable[["Study", str], str | None]
_COVARIATES = ("covariates.r2_between", "covariates.r2_within")


def always(study: "Study", table: str) -> None:
    """Nothing rules it out."""


def both_measured(study: "Study", table: str) -> str | None:
    """Indexes and members are both measured."""
    if len(study.roles) == 2:
        return None
    return f"is for a trial that measures both roles, and {_measured(study)}. Remove it."


def indexes_measured(study: "Study", table: str) -> str | None:
    """Indexes are measured."""
    return None if "index" in study.roles else _unmeasured(study, "indexes are not measured")


def members_measured(study: "Study", table: str) -> str | None:
    """Members are measured."""
    return None if "member" in study.roles else _unmeasured(study, "members are not measured")


def only_members_measured(study: "Study", table: str) -> str | None:
    """Members are measured, and indexes are not."""
    if study.roles == ("member",):
        return None
    cause = f"stands for the ICC only where members alone are measured, and {_measured(study)}"
    return f"{cause}. Give outcome.icc instead."


def members_can_vary(study: "Study", table: str) -> str | None:
    """Members are measured, and their ICC is known."""
    unknown = "larger networks need an ICC, and this study has none. Add outcome.icc, or remove it."
    return members_measured(study, table) or (None if study.knows_icc else unknown)


def members_enrolled(study: "Study", table: str) -> str | None:
    """The trial has members, measured or not."""
    if "member" in study.roles or study.gives("design.members"):
        return None
    return "no members are enrolled. Remove it, or give design.members."


def clustered(study: "Study", table: str) -> str | None:
    """Members are measured, or covariates need the ICC to split the variance."""
    if "member" in study.roles or any(map(study.gives, _COVARIATES)):
        return None
    return _unmeasured(study, "one person in a network is measured, so no ICC is used")


def separate_model(study: "Study", table: str) -> str | None:
    """The model is the separate one."""
    if study.design.model == "separate":
        return None
    return 'is for the separate model. Set model = "separate" under [design], or remove it.'


def several_comparisons(study: "Study", table: str) -> str | None:
    """There is more than one intervention arm, or more than one primary outcome."""
    if study.design.arms > 2 or study.primary_outcomes > 1:
        return None
    cause = "there is one comparison and one primary outcome, so nothing to divide alpha among"
    return f"{cause}. Remove it."


def no_baseline(study: "Study", table: str) -> str | None:
    """The analysis adjusts for no baseline."""
    reason = "would count again the gain from visits.baseline. Keep one of the two."
    return reason if study.visits.baseline else None


def has_baseline(study: "Study", table: str) -> str | None:
    """The analysis adjusts for a baseline."""
    reason = "the study has no baseline. Set baseline = true under [visits], or remove it."
    return None if study.visits.baseline else reason


def measured_twice(study: "Study", table: str) -> str | None:
    """People are measured at more than one visit, the baseline included."""
    if study.visits.baseline or study.gives("sensitivity.visits") or ever(study.visits.count > 1):
        return None
    return "people are measured only once. Raise visits.count, add a baseline, or remove it."


def size_not_simulated(study: "Study", table: str) -> str | None:
    """The size is not set by simulation."""
    reason = "fixes the size that simulation.size would search for. Keep one of the two."
    return reason if study.simulation.size else None


def choice_of_analysis(study: "Study", table: str) -> str | None:
    """A measured outcome can be analysed in more than one way."""
    if any(len(study.type_of(role).analyses) > 1 for role in study.roles):
        return None
    return for_types(lambda kind: len(kind.analyses) > 1, "outcome.type", study.outcome.type)


def one_information(study: "Study", table: str) -> str | None:
    """The roles' information grows in the same way."""
    if len({study.type_of(role).information for role in study.roles}) == 1:
        return None
    cause = "one role's information grows with events and the other's with networks"
    return f"{cause}, so no one boundary fits both. Remove it, or measure one role."


def given(key: str, reason: str) -> Condition:
    """Return the condition that the file has another key or table."""
    return lambda study, table: None if study.gives(key) else reason


def absent(key: str, reason: str) -> Condition:
    """Return the condition that the file lacks another key or table."""
    return lambda study, table: reason if study.gives(key) else None


def beside(name: str) -> Condition:
    """Return the condition that the outcome of the key's table has another of its type's keys."""

    def condition(study: "Study", table: str) -> str | None:
        if name in study.figures_of("index" if table == "index_outcome" else "member"):
            return None
        return f"is the time of {table}.{name}, which is not given. Give both, or remove it."

    return condition


def type_that(has: Callable[[type[Outcome]], bool]) -> Condition:
    """Return a condition on the type of the outcome that the key's table describes."""

    def condition(study: "Study", table: str) -> str | None:
        own = table == "index_outcome"
        kind = study.type_of("index" if own else "member")
        key = "index_outcome.type" if own else "outcome.type"
        return None if has(kind) else for_types(has, key, kind.name)

    return condition


def of_type(key: Key) -> Condition:
    """Return the condition that the outcome's type has a key."""
    return type_that(lambda kind: key in kind.keys)


def type_sweeps(key: Key) -> Condition:
    """Return the condition that the outcome's type has a key as an axis."""
    return type_that(lambda kind: key.name in kind.axes)


def types_allow(feature: Feature) -> Condition:
    """Return the condition that both roles' types of outcome have a feature."""
    has = type_that(lambda kind: feature in kind.features)
    return lambda study, table: has(study, "outcome") or has(study, "index_outcome")


def for_types(has: Callable[[type[Outcome]], bool], key: str, actual: str) -> str:
    """Return the reason for something that only some types of outcome have."""
    names = [name for name, kind in outcomes.TYPES.items() if has(kind)]
    listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]])).replace("_", "-")
    others = " or ".join(f'"{name}"' for name in names)
    cause = f'is for {listed} outcomes, and {key} is "{actual}"'
    return f"{cause}. Remove it, or set {key} to {others}."


def ever(condition: Any) -> bool:
    """Whether a condition on numbers, or on arrays of them, holds anywhere."""
    return bool(condition.any() if hasattr(condition, "any") else condition)


def _measured(study: "Study") -> str:
    return f'design.measured is "{study.design.measured}"'


def _unmeasured(study: "Study", cause: str) -> str:
    return f'{cause}: {_measured(study)}. Remove it, or set measured = "both" under [design].'
