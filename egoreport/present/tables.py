"""A grid as CSV or as a DataFrame: one row for each scenario and test."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from egoreport.planning.sensitivity.grids import Grid
from egoreport.present.messages import IMPOSSIBLE_SCENARIO, SCARCE_SCENARIO
from egoreport.present.numbers import stable
from egoreport.vocabulary import Test

if TYPE_CHECKING:
    import pandas as pd

_BLOCK = 5000
# For each grid, the result whose absence needs a reason, and that reason.
_REASONS = {
    "networks": ("required_networks", "the effect is 0"),
    "power": ("power", ""),
    "detectable": ("detectable_scale", "no multiple of the effects reaches the target"),
    "members": ("required_members", "no number of members reaches the target"),
}
_WHOLE = ("required_networks", "required_members", "fewest_networks", "networks")


def csv_blocks(grid: Grid) -> Iterator[str]:
    """Yield the CSV a piece at a time. No cell holds a comma, a quote or the user's text."""
    names = list(grid.results[grid.tests[0]])
    yield ",".join(["test", *grid.inputs, *names, "notes"]) + "\n"
    for start in range(0, len(grid), _BLOCK):
        rows = slice(start, start + _BLOCK)
        columns = (_cells(values[rows], name).tolist() for name, values in grid.inputs.items())
        inputs = list(map("".join, zip(*columns, strict=True)))
        pieces = np.empty((len(inputs), len(grid.tests), len(names) + 4), object)
        pieces[:, :, 0] = np.array([f"{test}," for test in grid.tests], object)
        pieces[:, :, 1], pieces[:, :, -1] = np.array(inputs, object)[:, None], "\n"
        for at, name in enumerate(names, 2):
            values = np.column_stack([grid.results[test][name][rows] for test in grid.tests])
            pieces[:, :, at] = _cells(values.ravel(), name).reshape(values.shape)
        pieces[:, :, -2] = np.column_stack([_notes(grid, test, rows) for test in grid.tests])
        yield "".join(pieces.ravel().tolist())


def data_frame(grid: Grid) -> "pd.DataFrame":
    """Return the rows and columns of the CSV, unrounded."""
    import pandas as pd

    columns: dict[str, Any] = {"test": np.tile(grid.tests, len(grid))}
    columns |= {name: np.repeat(values, len(grid.tests)) for name, values in grid.inputs.items()}
    for name in grid.results[grid.tests[0]]:
        columns[name] = np.column_stack([grid.results[test][name] for test in grid.tests]).ravel()
    columns["notes"] = np.column_stack(
        [_notes(grid, test, slice(None)) for test in grid.tests]
    ).ravel()
    return pd.DataFrame(columns)


def grid_warnings(grid: Grid) -> list[str]:
    """Return what a reader of the CSV should know."""
    warnings = []
    if impossible := int((~grid.possible).sum()):
        share = f"{impossible:,} of the grid's {len(grid):,} scenarios"
        warnings.append(f"The cells are empty for {share}, which are {IMPOSSIBLE_SCENARIO}.")
    if scarce := int(np.any(list(grid.scarce.values()), axis=0).sum()):
        share = f"{scarce:,} of the grid's {len(grid):,} scenarios"
        warnings.append(f"In {share}, a test has {SCARCE_SCENARIO}. The notes mark them.")
    return warnings


def _cells(values: Any, name: str) -> Any:
    """Return each value's text with the comma after it."""
    levels, level = np.unique(values, return_inverse=True)
    # One call formats them all, several times faster than one call each. Under a million,
    # `stable` is the same as eight figures.
    pattern = "%.0f, " if name in _WHOLE else "%.8g, "
    texts = np.array((pattern * levels.size % tuple(levels.tolist())).split(), object)
    if name not in _WHOLE:
        large = np.abs(levels) >= 1e6
        texts[large] = [f"{stable(value):.12g}," for value in levels[large].tolist()]
    texts[np.isnan(levels)] = ","
    return texts[level]


def _notes(grid: Grid, test: Test, rows: slice) -> Any:
    name, reason = _REASONS[grid.solve]
    usual = ["assumes equal network sizes"] * grid.evened + ["for one comparison"] * (grid.arms > 2)
    notes = ["; ".join(cause + usual) for cause in ([], [reason], [SCARCE_SCENARIO])]
    kind = np.where(grid.scarce[test][rows], 2, np.isnan(grid.results[test][name][rows]))
    return np.array([*notes, IMPOSSIBLE_SCENARIO], object)[np.where(grid.possible[rows], kind, 3)]
