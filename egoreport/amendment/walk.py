"""Walk from the old study to the new, in the smallest steps that leave a valid study."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations, islice, permutations

from egoreport import outcomes
from egoreport.amendment.changes import Change, Settings, differences, study_of
from egoreport.errors import InputError
from egoreport.planning.key_figures import KeyFigures
from egoreport.planning.plan import Plan, formula_arms, formula_plan, full_plan
from egoreport.study.others import other_studies
from egoreport.study.schema import Study
from egoreport.vocabulary import Progress

_MOST_TRIES = 300
_EFFECTS = ("individual", "spillover", "individual_margin", "spillover_margin")
_TIMES = ("risk_time", "dropout_time")
# A number means nothing apart from its unit or scale, so where both change they change together.
_GIVES_MEANING_TO: dict[str, tuple[str, ...]] = {
    "type": (*outcomes.KEYS, "scale", "individual_scale", *_EFFECTS),
    "scale": _EFFECTS,
    "individual_scale": ("individual", "individual_margin"),
    "unit": ("variance", "sd", "index_variance", "control_mean", *_EFFECTS),
    "time_unit": ("control_rate", "control_risk", "follow_up", "dropout", *_TIMES),
    "risk_time": ("control_risk",),
    "dropout_time": ("dropout",),
}
# Where an effect is typed as the treated group's own value, so do these.
_CONTROL_VALUES = ("control_mean", "control_risk", "control_rate")

Group = tuple[Change, ...]
Meanings = dict[str, tuple[str, ...]]


@dataclass(frozen=True)
class Step:
    """Changes that are made together, and the figures once they and those before them are made."""

    changes: Group
    figures: KeyFigures


@dataclass(frozen=True)
class Amendment:
    """Two versions' figures, the steps between them, and the new version's whole plan."""

    old: KeyFigures
    new: KeyFigures
    steps: tuple[Step, ...]
    plan: Plan


def amend(old: Study, new: Study, progress: Progress) -> Amendment:
    """Return the steps from one study to another."""
    first, last = _figures(old, progress), KeyFigures.by_formula(new)
    plan = formula_plan(new) if last.power is not None else full_plan(new, progress)
    last = last if last.power is not None else KeyFigures.by_simulation(plan)
    settings, changes = differences(old, new)
    waiting, steps, figures = _tied(changes, _meanings(old, new)), list[Step](), first
    due: list[Group] = []
    while waiting:
        progress("Comparing", len(changes) - sum(map(len, waiting)), len(changes))
        due = due if waiting[0] in due else _with_first(settings, waiting)
        chosen = _fewest(settings, [group for group in waiting if group in due])
        waiting = [group for group in waiting if group not in chosen]
        settings = _made(settings, chosen)
        together = tuple(sorted(chain(*chosen), key=changes.index))
        if not waiting:
            figures = last
        elif not all(change.is_wording for change in together):  # It may take a simulation.
            figures = _figures(study_of(settings), progress)
        steps.append(Step(together, figures))
    return Amendment(first, last, tuple(steps), plan)


def _figures(study: Study, progress: Progress) -> KeyFigures:
    figures = KeyFigures.by_formula(study)
    if figures.power is None:
        return KeyFigures.by_simulation(full_plan(study, progress))
    return figures


def _tied(changes: list[Change], meanings: Meanings) -> list[Group]:
    """Return the changes in groups that it would be senseless to part, even where it is valid."""
    groups: list[Group] = [(change,) for change in changes]
    for one, other in permutations(changes, 2):
        one_outcome = one.whole_outcome and one.place == other.place
        if one_outcome or _brings_margin(one, other) or _defines(one, other, meanings):
            a, b = (next(g for g in groups if change in g) for change in (one, other))
            a, b = sorted((a, b), key=groups.index)
            groups = [a + b if g is a and a is not b else g for g in groups if g is a or g is not b]
    return groups


def _brings_margin(one: Change, other: Change) -> bool:
    """Return whether a margin comes or goes as its own effect changes, making another question."""
    return one.key == f"{other.key}_margin" and None in (one.old.read, one.new.read)


def _meanings(*studies: Study) -> Meanings:
    """Return the keys whose numbers each key gives meaning to, in these studies."""
    every = [*studies, *(other.study for study in studies for other in other_studies(study))]
    if any(own.scale_of(role).name == "treated" for own in every for role in own.roles):
        return _GIVES_MEANING_TO | dict.fromkeys(_CONTROL_VALUES, _EFFECTS)
    return _GIVES_MEANING_TO


def _defines(unit: Change, number: Change, meanings: Meanings) -> bool:
    main = {"outcome", "index_outcome", "effects", "analysis", "sensitivity"}
    return (
        number.key.rpartition(".")[2] in meanings.get(unit.key.rpartition(".")[2], ())
        and (unit.place == number.place or {unit.place, number.place} <= main)
        and not (unit.key.endswith(".unit") and None in (unit.old.read, unit.new.read))
    )


def _with_first(settings: Settings, waiting: list[Group]) -> list[Group]:
    """Return the first waiting group and those that it needs, so that it keeps its turn."""
    first, *rest = waiting
    choices = ([first, *some] for some in chain([()], _few(rest)))
    return next((some for some in choices if _valid(_made(settings, some))), waiting)


def _fewest(settings: Settings, waiting: list[Group]) -> Sequence[Group]:
    """Return as few of the waiting groups as give a valid study. All of them always do."""
    found = next((some for some in _few(waiting) if _valid(_made(settings, some))), None)
    if found:
        return found
    while True:  # Too many go together to try every choice, so leave out what can wait.
        rests = ([group for group in waiting if group not in some] for some in _few(waiting[::-1]))
        fewer = next((rest for rest in rests if _valid(_made(settings, rest))), None)
        if fewer is None:
            return waiting
        waiting = fewer


def _few(groups: list[Group]) -> Iterator[tuple[Group, ...]]:
    """Yield some but not all of the groups: each alone, then pairs, and so on."""
    choices = chain.from_iterable(combinations(groups, size) for size in range(1, len(groups)))
    return islice(choices, len(groups) + _MOST_TRIES)


def _made(settings: Settings, groups: Sequence[Group]) -> Settings:
    changed = settings | {change.key: change.new.written for change in chain(*groups)}
    return {key: value for key, value in changed.items() if value is not None}


def _valid(settings: Settings) -> bool:
    try:
        formula_arms(study_of(settings))
    except InputError:
        return False
    return True
