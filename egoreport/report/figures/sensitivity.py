"""How the networks that the tests need move with the inputs."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.curves import Curves, Lines, Panel
from egoreport.present import numbers
from egoreport.report.figures import style, ticks
from egoreport.report.figures.reach import label_effect
from egoreport.report.figures.style import PLANNED
from egoreport.text import shorten
from egoreport.vocabulary import EFFECT_ON

ICC = "Intraclass correlation (ICC)"


def needed(plan: Plan) -> str:
    """Return the label of an axis of K."""
    return style.networks(plan, "needed" if plan.enrolment.arms == 2 else "per comparison", 14)


def primary_needs(appendix: Appendix) -> Figure:
    """Draw the primary test's K against the effect, the allocation and, if it matters, the ICC."""
    curves, columns = appendix.primary_curves, 2 + appendix.varies_icc
    figure, (row,) = style.panels(1.85, 1, columns, gap=0.34, top=0.24)
    by_effect(row[0], curves, "(a) Effect size")
    _by_allocation(row[1], curves, "(b)")
    # Of every panel, whether it counts all arms or not.
    row[0].set_ylabel(style.networks(appendix.plan, "needed", 16))
    if appendix.varies_icc:
        _by_icc(row[2], curves)
    return figure


def networks_by_design(appendix: Appendix) -> Figure:
    """Draw each test's K against the allocation, and against the size of the effects."""
    curves = appendix.curves
    figure, ((left, right),) = style.panels(2.1, 1, 2)
    _by_allocation(left, curves, "(a)")
    by_effect(right, curves, "(b) Effect size")
    right.set_ylabel(needed(appendix.plan))
    left.set_ylabel(style.networks(appendix.plan, "in all", 18))
    style.legend_of_tests(figure, appendix.plan, [*curves.allocation.y, *curves.effects.y])
    return figure


def networks_by_icc(appendix: Appendix) -> Figure:
    """Draw each test's K against the ICC, in panels by members and allocation."""
    plan, curves = appendix.plan, appendix.curves
    every = [*curves.icc, *curves.icc_at_other_allocation]
    figure, grid = style.panels(2.9, 2, len(curves.icc), gap=0.14, sharex=True, sharey=True)
    for axes, panel in zip(grid.flat, every, strict=True):
        style.draw_lines(axes, panel.lines, plan)
        ticks.plain_ticks(axes.xaxis, 4)
        axes.set_title(f"{_size(panel, plan)}, {numbers.odds(panel.allocation)}", size=8.5)
        if panel.planned:
            _mark(axes, plan.inputs.icc or 0, plan)
    ticks.log_axis(grid[0, 0], [y for p in every for y in p.lines.y.values()], _anchor(plan))
    figure.supxlabel(ICC, size=9, y=0.015)
    figure.supylabel(needed(plan), size=9, x=0.005, y=0.48)
    style.legend_of_tests(figure, plan, [test for panel in every for test in panel.lines.y])
    return figure


def by_effect(axes: Axes, curves: Curves, title: str = "") -> None:
    """Draw K against one role's effect, or against a factor on both."""
    plan, lines = curves.plan, curves.effects
    alone = [role for role in plan.study.roles if curves.tests == (EFFECT_ON[role],)]
    planned = plan.inputs.roles[alone[0]].effect if alone else 1.0
    null = float(plan.scenario.null(alone[0])) if alone else 0.0
    _needs(axes, Lines(null + lines.x * (planned - null), lines.y), plan, planned)
    if alone:
        label_effect(axes.xaxis, alone[0], plan, axes.get_xlim())
    else:
        ticks.plain_ticks(axes.xaxis, 3, 100, "%")
        axes.set_xlabel("Both effects, against those planned")
    axes.set(title=title, ylabel=needed(plan))


def _by_allocation(axes: Axes, curves: Curves, letter: str) -> None:
    plan = curves.plan
    in_all = float(plan.scenario.enrolled_per_compared)
    _needs(axes, curves.allocation, plan, plan.study.design.allocation, in_all)
    ticks.allocation_axis(axes.xaxis)
    axes.set_title(f"{letter} Allocation" + ", counting all arms" * (plan.enrolment.arms > 2))


def _by_icc(axes: Axes, curves: Curves) -> None:
    """Draw the planned size as the test's own line, between thinner ones for other sizes."""
    plan, (test,) = curves.plan, curves.tests
    drawn = [panel for panel in curves.icc if panel.lines.y]
    thin: dict[str, Any] = {"color": style.GREY, "linewidth": 0.7}
    values = [panel.lines.y[test] for panel in drawn]
    ticks.log_axis(axes, values, _anchor(plan))
    low, high = np.log(axes.get_ylim())
    taken: list[float] = []
    for panel, y in sorted(zip(drawn, values, strict=True), key=lambda pair: not pair[0].own_sizes):
        axes.plot(panel.lines.x, y, **style.look(test, plan) if panel.own_sizes else thin)
        height = (np.log(y[np.isfinite(y)][-1]) - low) / (high - low)
        while any(abs(height - other) < 0.1 for other in taken):
            height += 0.01 if height > taken[0] else -0.01
        taken.append(height)
        label = f"n = {numbers.derived(panel.members)}"
        axes.text(1.02, min(height, 1.1), label, size=8, va="center", transform=axes.transAxes)
    _mark(axes, plan.inputs.icc or 0, plan)
    box, room = axes.get_position(), 0.009 * max([4, *(len(t.get_text()) - 1 for t in axes.texts)])
    axes.set_position((box.x0 - 0.01, box.y0, box.width - room, box.height))
    axes.set(xlim=(0, curves.icc[0].lines.x[-1]), title="(c) ICC and size (n)", xlabel=ICC)
    axes.grid(axis="y")
    ticks.plain_ticks(axes.xaxis, 3)


def _needs(axes: Axes, lines: Lines, plan: Plan, planned: float, factor: float = 1) -> None:
    style.draw_lines(axes, lines, plan)
    ticks.log_axis(axes, list(lines.y.values()), _anchor(plan) * factor)
    _mark(axes, planned, plan, factor)
    if not lines.y:
        style.remark(axes, "Too few events\nfor the formula")


def _size(panel: Panel, plan: Plan) -> str:
    size = shorten(numbers.counted(panel.members, plan.study.terms.member), 20)
    if plan.inputs.sizes.kind != "equal":
        return "Planned sizes" if panel.own_sizes else f"{size} each"
    return size


def _anchor(plan: Plan) -> float:
    return plan.primary.formula_networks or 1.0


def _mark(axes: Axes, x: float, plan: Plan, factor: float = 1) -> None:
    if plan.primary.required_networks:
        axes.plot(x, _anchor(plan) * factor, **PLANNED)
