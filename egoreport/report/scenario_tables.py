"""The grids as tables that fit a page, or as summaries where none would."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.grids import Grid
from egoreport.present import numbers
from egoreport.study.schema import DECLARED
from egoreport.vocabulary import EFFECT_ON, ONE_EFFECT_TESTS, Solve, Test

Places = NDArray[np.intp]  # Positions in a grid.
PrintPower = Callable[[float, float, bool], str]  # From a power, its target and if it is met.
MOST_ROWS = 30
_PAGE_CHARACTERS = 131
PERCENTAGES = {"allocation", "control_risk"} | {d.name for d in DECLARED.values() if d.is_share}
NO_VALUE, IMPOSSIBLE = "–", "n/a"
TOO_FEW = "few"
_MOST_COLUMNS = 15
_MOST_CELLS = MOST_ROWS * _MOST_COLUMNS


@dataclass(frozen=True)
class Row:
    """A row's labels, and its cells as (text, whether it is the planned scenario)."""

    labels: list[str]
    cells: list[tuple[str, bool]]


@dataclass(frozen=True)
class Block:
    """A group of columns: one quantity, for one test."""

    solve: Solve
    test: Test


@dataclass(frozen=True)
class ScenarioTable:
    """Each block has a column for every level of ``column_axis``.

    ``rows`` is empty if the grid is too large; ``summary`` then has each block's least, middle and
    greatest value, and the scenarios with none. ``idle`` axes change no value, and are left out.
    """

    blocks: list[Block]
    row_axes: list[str]
    column_axis: str | None
    column_levels: list[str]
    rows: list[Row]
    summary: list[list[str]]
    idle: list[str]
    fixed: dict[str, str]
    ranges: dict[str, tuple[str, str]]
    scenarios: int
    marks_planned: bool
    evened: bool
    symbols: set[str]


@dataclass(frozen=True)
class Scenarios:
    """The tables, and the blocks that are left out because they have no value at all."""

    tables: list[ScenarioTable]
    empty: list[Block]


def fits_page(rows: list[Row], labels: list[list[str]], width: int) -> bool:
    """Whether rows with these labels, in groups of ``width`` columns, are narrow enough."""
    columns = zip(*([text for text, _ in row.cells] for row in rows), strict=True)
    needed = sum(max(4 if width > 1 else 10, *map(len, column)) + 1 for column in columns)
    needed += sum(max(7, *map(len, column)) + 1 for column in labels)
    return needed <= _PAGE_CHARACTERS


def scenario_tables(appendix: Appendix, power: PrintPower) -> Scenarios:
    """Lay out the primary test's results side by side, or in full detail every test's."""
    plan, grids = appendix.plan, appendix.grids
    primary, layout = (
        plan.study.design.primary,
        _Layout(plan, grids, appendix.reaches_target, power),
    )
    tests = [primary]
    if plan.study.report.detail == "full":
        tests += [test for test in plan.tests if test != primary and plan.tests[test].can_succeed]
    # The default grid varies the members itself, so a table of those needed adds little to it.
    asked = plan.study.report.detail == "full" or bool(plan.study.sensitivity.axes())
    with_members = asked and (len(tests) > 1 or appendix.icc_matters)
    solves = [solve for solve in grids if solve != "members" or with_members]
    wanted = [Block(solve, test) for solve in solves for test in tests]
    empty = [block for block in wanted if np.isnan(layout.values(block)).all()]
    blocks = [block for block in wanted if block not in empty]

    # One test's results stand side by side where their grids have the same scenarios.
    whole, tables = grids["power"], []
    same = [s for s in solves if (grids[s].axes, grids[s].evened) == (whole.axes, whole.evened)]
    if len(tests) == 1 and (alike := [block for block in blocks if block.solve in same]):
        together = layout.table(alike)
        if together.rows or len(whole) > _MOST_CELLS:
            tables, blocks = [together], [block for block in blocks if block not in alike]
    for solve in solves:
        if solve != "power" and (own := [block for block in blocks if block.solve == solve]):
            tables.append(layout.table(own))
    tables.sort(key=lambda table: solves.index(table.blocks[0].solve))
    return Scenarios(tables, [block for block in empty if block.solve != "power"])


@dataclass(frozen=True)
class _Layout:
    plan: Plan
    grids: dict[Solve, Grid]
    reaches_target: Callable[[float], bool]
    power: PrintPower

    def table(self, blocks: list[Block]) -> ScenarioTable:
        grid = self.grids[blocks[0].solve]
        varied = [name for name, levels in grid.axes.items() if len(levels) > 1]
        places, idle = self._places(blocks, grid, varied)
        shown = [name for name in varied if name not in idle]
        across: list[str] = []
        rows: list[Row] = []
        for across in (shown[-1:] if len(shown) > 1 else [], []):
            width = math.prod(len(grid.axes[name]) for name in across)
            if width * len(blocks) <= _MOST_COLUMNS and places.size <= MOST_ROWS * width:
                labels = [self._labels(grid, name) for name in shown if name not in across]
                rows = self._rows(blocks, labels, places.reshape(-1, width))
                if rows := rows if fits_page(rows, labels, width) else []:
                    break
        summary = [] if rows else [self._summary(block) for block in blocks]
        texts = {text for row in rows for text, _ in row.cells} | {*itertools.chain(*summary)}
        return ScenarioTable(
            blocks,
            [name for name in shown if name not in across],
            next(iter(across), None),
            [label for name in across for label in self._labels(grid, name)],
            rows,
            summary,
            idle,
            fixed={n: self._label(n, v[0]) for n, v in grid.axes.items() if len(v) == 1},
            ranges={
                n: (self._label(n, min(grid.axes[n])), self._label(n, max(grid.axes[n])))
                for n in varied
            },
            scenarios=len(grid),
            marks_planned=any(planned for row in rows for _, planned in row.cells),
            evened=grid.evened,
            symbols=texts & {NO_VALUE, IMPOSSIBLE, TOO_FEW},
        )

    def values(self, block: Block) -> NDArray[np.floating]:
        grid = self.grids[block.solve]
        values = grid.results[block.test][self._result(block)]
        return np.where(grid.scarce[block.test], np.nan, values)

    def _places(
        self, blocks: list[Block], grid: Grid, varied: list[str]
    ) -> tuple[Places, list[str]]:
        """Return the positions to show, and the axes along which nothing changes."""
        shape = [len(grid.axes[name]) for name in varied]
        places, idle = np.arange(len(grid)).reshape(shape), []
        planned = np.unravel_index(grid.planned or 0, shape) if varied else ()
        values = np.stack([self.values(block).reshape(shape) for block in blocks], axis=-1)
        for axis, name in enumerate(varied):
            one = values.take([planned[axis]], axis)
            if np.allclose(values, one, rtol=1e-9, atol=0, equal_nan=True):
                places = places.take([planned[axis]], axis)
                idle.append(name)
        return places, idle

    def _rows(self, blocks: list[Block], labels: list[list[str]], places: Places) -> list[Row]:
        values = {block: self.values(block) for block in blocks}

        def cell(block: Block, at: int) -> tuple[str, bool]:
            grid = self.grids[block.solve]
            text = TOO_FEW if grid.scarce[block.test][at] else self._text(block, values[block][at])
            return text if grid.possible[at] else IMPOSSIBLE, at == grid.planned and places.size > 1

        return [
            Row(list(heads), [cell(block, at) for block in blocks for at in row])
            for heads, row in zip(itertools.product(*labels), places.tolist(), strict=True)
        ]

    def _summary(self, block: Block) -> list[str]:
        values = self.values(block)
        known = values[~np.isnan(values)]
        known = known[np.argsort(np.abs(known), kind="stable")]
        texts = [self._text(block, value) for value in known[[0, known.size // 2, -1]]]
        return [*texts, numbers.count(values.size - known.size)]

    def _result(self, block: Block) -> str:
        if block.solve == "detectable":
            return "detectable_effect" if block.test in ONE_EFFECT_TESTS else "detectable_scale"
        return "power" if block.solve == "power" else f"required_{block.solve}"

    def _text(self, block: Block, value: float) -> str:
        name, target = self._result(block), self.plan.study.design.power
        if math.isnan(value):
            return NO_VALUE
        if name == "power":
            return self.power(value, target, self.reaches_target(value))
        if name == "detectable_scale":
            return "×" + numbers.factor(value)
        if name != "detectable_effect":
            return numbers.count(value)
        role = self.plan.inputs.roles["index" if block.test == "individual" else "member"]
        return numbers.effect_size(value, role.ratio is not None, role.is_share, detectable=True)

    def _labels(self, grid: Grid, name: str) -> list[str]:
        return [self._label(name, value) for value in grid.axes[name]]

    def _label(self, name: str, value: float) -> str:
        if name == "allocation":
            return numbers.odds(value)
        if name in PERCENTAGES:
            return numbers.percent(value, 6)
        for role, inputs in self.plan.inputs.roles.items():
            if name == EFFECT_ON[role] and self.plan.study.effect_is_share(role):
                return numbers.given(100 * value) + "%" * (inputs.scale != "difference")
        return numbers.given(value)
