"""The array functions' keywords, read as a study whose numbers are arrays, under the same rules."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from egoreport import outcomes
from egoreport.errors import InputError, Problem
from egoreport.outcomes.scales import TREATED
from egoreport.planning.inputs import refusals
from egoreport.planning.inputs.keywords import KEYS, KEYWORDS, is_idle, read_keyword
from egoreport.planning.inputs.scenarios import scenario_of
from egoreport.statistics import sizes
from egoreport.statistics.arrays import Array
from egoreport.statistics.design_effect import implied_icc
from egoreport.statistics.scenario import Scenario
from egoreport.study import rules, values
from egoreport.study.problems import Source, refuse_arguments, renamed
from egoreport.study.schema import REPEATED, TABLES, Study
from egoreport.vocabulary import ACRONYMS, EFFECT_ON, ONE_EFFECT_TESTS, TESTS, Test

Effects = Literal["required", "optional", "if_they_matter"]


@dataclass(frozen=True)
class Arguments:
    """A call's shape and networks, and for each distribution of sizes a scenario and its places."""

    shape: tuple[int, ...]
    networks: Array
    scenarios: list[tuple[Scenario, Any]]


def read_test(test: str) -> Test:
    """Return a test's own name."""
    name: Test = values.argument("test", test, values.choice(TESTS, ACRONYMS))
    return name


def read_arguments(
    test: Test, given: Mapping[str, Any], effects: Effects, has_target: bool
) -> Arguments:
    """Check a call's keywords. Without ``has_target``, its power plays no part."""
    given = {name: value for name, value in given.items() if value is not None}
    read = {name: read_keyword(name, value, given) for name, value in given.items()}
    try:
        shape = np.broadcast_shapes(*(v.shape for v in read.values() if isinstance(v, np.ndarray)))
    except ValueError as error:
        raise InputError(f"The arguments do not broadcast together: {error}") from None
    networks = np.broadcast_to(read.pop("networks", 0.0), shape)
    read = {k: v for k, v in read.items() if not is_idle(k, read)}
    if not has_target:
        read.pop("power", None)
    keys = _as_keys(read) | {"design.primary": test}
    study = _study(keys | _unsaid_effects(_study(keys), effects))
    _refuse(problem for problem, _ in rules.conflicts(study))
    for problem, _ in rules.missing(study):
        raise TypeError(f"The {test} test needs the keyword {KEYWORDS[problem.key]!r}.")
    _refuse(refusals.value_problems(study))
    scenarios = list(_by_distribution(study, shape))
    if len(scenarios) == 1 or study.has_margin:
        _refuse(refusals.scenario_problems(study, scenarios[0][0]) if scenarios else ())
    return Arguments(shape, networks, scenarios)


def _as_keys(read: dict[str, Any]) -> dict[str, Any]:
    """Return the study file's keys for the keywords, with the defaults that only Python has."""
    read.setdefault("outcome", "binary" if "control_risk" in read else outcomes.DEFAULT)
    for name, value in outcomes.named(read["outcome"]).assumed.items():
        read.setdefault(name, value)
    if (longest := read.pop("follow_up_max", None)) is not None and "follow_up" in read:
        if np.any(longest < read["follow_up"]):
            _refuse([Problem("follow_up_max", "is below follow_up. Raise it, or remove it.")])
        read["follow_up"] = read["follow_up"], longest
    elif longest is not None:
        _refuse([Problem("follow_up_max", "ends a range that follow_up starts. Give both.")])
    keys = {KEYS[name]: value for name, value in read.items()}
    if "inflation" in read:  # A reason is for a report, and a call has none.
        keys["design.inflation_reason"] = ""
    own = any(key.startswith("index_outcome.") for key in keys)
    if own and "outcome.index_variance" in keys:
        keys["index_outcome.variance"] = keys.pop("outcome.index_variance")
    return keys


def _unsaid_effects(study: Study, effects: Effects) -> dict[str, Any]:
    """Return stand-ins for the effects that were left out and cannot change the answer."""
    test, names = study.design.primary, [EFFECT_ON[role] for role in study.roles]
    fixed = study.design.small_sample or study.gives("adherence") or study.has_margin
    free = not (study.type_of("member").variance_follows_mean or fixed)
    stand_in: Any = None
    if effects == "optional":
        stand_in = _no_effect(study)
    elif effects == "if_they_matter" and free and test in ONE_EFFECT_TESTS:
        stand_in = _no_effect(study) + 1
    elif test in names and study.gives(f"effects.{test}"):
        stand_in = getattr(study.effects, test)
    unsaid = (f"effects.{name}" for name in names if not study.gives(f"effects.{name}"))
    return {} if stand_in is None else dict.fromkeys(unsaid, stand_in)


def _no_effect(study: Study) -> Any:
    """Return no effect, on the study's scale. A treated group's figure is then the control's."""
    scale, figures = study.scale_of("member"), study.outcome.type_keys()
    if scale is TREATED:
        return next((v for name, v in figures.items() if name.startswith("control_")), 0.0)
    return float(scale.is_ratio)


def _study(keys: dict[str, Any]) -> Study:
    tables: dict[str, dict[str, Any]] = {name: {} for name in TABLES}
    for key, value in keys.items():
        table, _, name = key.partition(".")
        tables[table][name] = value
    given = frozenset(name for name, table in tables.items() if table)
    tables["effects"].setdefault("scale", "difference")
    made: dict[str, Any] = {
        name: () if name in REPEATED else model.model_construct(**tables[name])
        for name, model in TABLES.items()
    }
    return Study(**made, source=Source("", b"", "", values=dict.fromkeys(keys), tables=given))


def _refuse(problems: Iterable[Problem]) -> None:
    phrases = {f" under [{table}]": "" for table in TABLES}
    if found := [renamed(problem, KEYWORDS | phrases) for problem in problems]:
        raise refuse_arguments(found)


def _by_distribution(study: Study, shape: tuple[int, ...]) -> Iterator[tuple[Scenario, Any]]:
    design = study.design
    scenario = scenario_of(replace(study, design=design.model_copy(update={"members_sd": 0})))
    if not np.any(design.members_sd):
        yield scenario, np.arange(np.prod(shape, dtype=int))
        return
    largest = 0 if design.members_max is None else design.members_max
    columns = [
        np.broadcast_to(c, shape).ravel() for c in (scenario.members, design.members_sd, largest)
    ]
    kinds, kind = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
    for number, (mean, sd, most) in enumerate(kinds.tolist()):
        _refuse(refusals.size_problems(mean, sd, int(most)))
        top = int(most) or sizes.default_largest(mean, sd)
        shares = sizes.maximum_entropy_shares(mean, sd, top) if sd else None
        sized = scenario.vary(size_shares=shares)
        if study.outcome.design_effect is not None:
            sized = sized.vary(icc=implied_icc(sized, study.outcome.design_effect))
        yield sized, np.flatnonzero(kind.ravel() == number)
