"""Every test's results in one grid, as the `grids` variable gives them to house styles.

The package's own templates use ``scenario_tables``, which shares the limits of a page.
"""

import itertools
import math
from dataclasses import dataclass

from egoreport.planning.sensitivity.grids import Grid
from egoreport.present import numbers
from egoreport.report.scenario_tables import (
    IMPOSSIBLE,
    MOST_ROWS,
    NO_VALUE,
    PERCENTAGES,
    Row,
    fits_page,
)
from egoreport.vocabulary import ONE_EFFECT_TESTS, Test


@dataclass(frozen=True)
class Pivot:
    """``rows`` is empty if the grid is too large, and ``summary`` then has a row for each test."""

    row_axes: list[str]
    column_axis: str | None
    column_levels: list[str]
    rows: list[Row]
    summary: dict[Test, list[str]]
    fixed: dict[str, str]
    ranges: dict[str, tuple[str, str]]
    scenarios: int
    marks_planned: bool
    evened: bool
    symbols: set[str]


def pivot(grid: Grid, *, points: bool, axis_points: bool) -> Pivot:
    """Lay a grid out. ``points`` and ``axis_points`` show results and effect axes as points."""

    def label(name: str, value: float) -> str:
        if name in PERCENTAGES:
            return numbers.percent(value, 6)
        return numbers.given(value * (100 if axis_points and name in ONE_EFFECT_TESTS else 1))

    varied = [name for name, levels in grid.axes.items() if len(levels) > 1]
    row_axes, column_axis, levels, rows = varied, None, [], []
    for across in (varied[-1:], []):
        width = math.prod(len(grid.axes[name]) for name in across)
        if width <= 3 and len(grid) <= MOST_ROWS * width and (len(varied) > 1 or not across):
            row_axes, column_axis = [n for n in varied if n not in across], next(iter(across), None)
            levels = [label(name, value) for name in across for value in grid.axes[name]]
            labels = [[label(name, value) for value in grid.axes[name]] for name in row_axes]
            if rows := _rows(grid, labels, width, points):
                break
    summary = {} if rows else {test: _summary(grid, test, points) for test in grid.tests}
    texts = {text for row in rows for text, _ in row.cells} | {*itertools.chain(*summary.values())}
    return Pivot(
        row_axes,
        column_axis,
        levels,
        rows,
        summary,
        fixed={name: label(name, v[0]) for name, v in grid.axes.items() if len(v) == 1},
        ranges={n: (label(n, min(grid.axes[n])), label(n, max(grid.axes[n]))) for n in varied},
        scenarios=len(grid),
        marks_planned=bool(rows) and grid.planned is not None and len(grid) > 1,
        evened=grid.evened,
        symbols=texts & {NO_VALUE, IMPOSSIBLE},
    )


def _result(grid: Grid, test: Test) -> str:
    if grid.solve == "detectable":
        return "detectable_effect" if test in ONE_EFFECT_TESTS else "detectable_scale"
    return f"required_{grid.solve}"


def _text(name: str, value: float, points: bool) -> str:
    if math.isnan(value):
        return NO_VALUE
    if name == "detectable_scale":
        return "×" + numbers.factor(value)
    if name == "detectable_effect":
        return numbers.at_least(value * (100 if points else 1))
    return numbers.count(value)


def _rows(grid: Grid, labels: list[list[str]], width: int, points: bool) -> list[Row]:
    """Return the rows, or none if they would be wider than the page."""

    def cell(test: Test, at: int) -> tuple[str, bool]:
        name = _result(grid, test)
        text = (
            _text(name, grid.results[test][name][at], points) if grid.possible[at] else IMPOSSIBLE
        )
        return text, at == grid.planned and len(grid) > 1

    rows = [
        Row(
            list(heads),
            [cell(test, row * width + at) for test in grid.tests for at in range(width)],
        )
        for row, heads in enumerate(itertools.product(*labels))
    ]
    return rows if fits_page(rows, labels, width) else []


def _summary(grid: Grid, test: Test, points: bool) -> list[str]:
    name = _result(grid, test)
    *values, absent = grid.extremes(test, name)
    return [*(_text(name, value, points) for value in values), numbers.count(absent)]
