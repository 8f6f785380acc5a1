"""Read roles and arms from their labels."""

from collections.abc import Callable

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot.columns import Codes, Column, Table, groups_of, name_of
from egoreport.pilot.readers.cells import Cell, text_of
from egoreport.pilot.request import Request, flag
from egoreport.pilot.values import MISSING, YES_NO, label_of
from egoreport.statistics.arrays import Array
from egoreport.text import shorten

# The words that mark a label as the second and as the first of each pair, as in "Index case".
_WORDS = {
    "role": ({"member", "alter", "contact"}, {"index", "ego"}),
    "arm": ({"control", "untreated", "placebo"}, {"intervention", "treated", "treatment"}),
}
_NEUTRAL = {"participant", "case", "patient", "network", "household", "close", "arm", "group"}
_OPTIONS = {"role": ("index_label", "index"), "arm": ("intervention_label", "intervention")}


def meaning(what: str, label: str) -> float | None:
    """Return 1 for a usual name of an index or the intervention, and 0 for one of the others."""
    words = set(label.split("_")) - _NEUTRAL
    return next(
        (float(at) for at, known in enumerate(_WORDS[what]) if known >= words > set()), None
    )


def read_roles(table: Table, request: Request, network: Codes, person: Codes) -> Array:
    """Return 1 for each index's row, 0 for a member's, and NaN where the role is blank."""

    def likely() -> list[str]:
        label = once_in_each(table.columns["role"], network, person)
        return [] if label is None else [label]

    return _read(table, "role", request.index_label, likely)


def read_arms(table: Table, request: Request) -> Array:
    """Return 1 for the intervention arm, 0 for the control arm, and NaN where it is blank."""

    def likely() -> list[str]:
        names = _names(table.columns["arm"])
        return [name for key, name in names.items() if len(names) == 2 and meaning("arm", key) != 0]

    return _read(table, "arm", request.intervention_label, likely)


def once_in_each(column: Column, network: Codes, person: Codes) -> str | None:
    """Return the first label that one person has in nearly every network, as its index would."""
    network, person = network[: column.codes.size], person[: column.codes.size]
    networks = np.unique(network).size
    for key, name in sorted(_names(column).items())[:30]:
        rows = column.where(lambda cell, key=key: label_of(cell) == key)  # type: ignore[misc]
        people = groups_of(network[rows], person[rows]).max() + 1
        if 0.9 * networks <= people == np.unique(network[rows]).size:
            return name
    return None


def _names(column: Column) -> dict[str, str]:
    """Return each label that is not blank, as the file spells it."""
    return {label_of(cell): name_of(cell) for cell in column.cells if label_of(cell) not in MISSING}


def _read(table: Table, what: str, chosen: str | None, likely: Callable[[], list[str]]) -> Array:
    column, (option, first) = table.columns[what], _OPTIONS[what]
    keys = set(map(label_of, column.cells))
    if chosen is None:
        plain = YES_NO | {"1": 1.0, "0": 0.0}
        meanings = {key: plain.get(key, meaning(what, key)) for key in keys}
    else:
        meanings = _with_chosen(column, what, chosen, keys)

    def read(cell: Cell) -> float:
        if (value := meanings.get(label_of(cell))) is not None:
            return value
        if label_of(cell) not in MISSING:
            raise ValueError(
                f"is not a known {what}. Say which label means {first} with {flag(option)}."
            )
        return np.nan

    try:
        return table.convert(column, read)
    except InputError as error:
        commands = "".join(table.suggest(**{option: label}) for label in likely())
        raise InputError(f"{error}{commands}") from None


def _with_chosen(column: Column, what: str, chosen: str, keys: set[str]) -> dict[str, float | None]:
    """Return what each label means, when the user has named the index's or the intervention's."""
    listed = shorten(", ".join(sorted(keys - MISSING)), 80)
    by_code = {label_of(text_of(cell)): label_of(cell) for cell in column.cells}
    key = label_of(chosen) if label_of(chosen) in keys else by_code.get(label_of(chosen))
    if key is None:
        option = flag(_OPTIONS[what][0])
        raise InputError(f'No {what} is "{shorten(chosen)}". Give {option} one of: {listed}.')
    others = keys - MISSING - {key}
    if what == "arm" and len(others) > 1:
        raise InputError(
            f"There are more than two arms ({listed}). Keep the rows of two, with --where."
        )
    if what == "arm" and not others:  # Then a word such as "none" is the control arm's name.
        others = {"none"}
    return {label: float(label == key) for label in {*others, key}}
