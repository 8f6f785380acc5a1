"""The figures of the optional sections: costs and the simulation."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from egoreport.planning.appendix.numbers import Appendix
from egoreport.report.figures import style, ticks
from egoreport.report.figures.style import GREY, INK, PLANNED


def costs(appendix: Appendix) -> Figure:
    """Draw the least cost of reaching the target against the number of members."""
    plan, costing = appendix.plan, appendix.plan.costing
    assert costing is not None
    figure, ((axes,),) = style.panels(1.75, 1, 1, left=0.8, top=0.3)
    line = style.look(plan.study.design.primary, plan)
    dots = {"marker": "."} if costing.max_members <= 40 else {}
    axes.plot(range(1, costing.max_members + 1), costing.curve, **line, **dots)
    entries: dict[str, dict[str, Any]] = {"Least cost that reaches the target": line}
    entries["Planned"], reference = PLANNED, costing.planned
    axes.plot(reference.members, reference.cost, **PLANNED)
    if costing.cheapest:
        entries["Cheapest"] = PLANNED | {"marker": "D", "markerfacecolor": style.ACCENT}
        axes.plot(costing.cheapest.members, costing.cheapest.cost, **entries["Cheapest"])
    budget = plan.study.costs.budget
    if budget:
        entries["Budget"] = {"color": GREY, "linewidth": 0.8}
        axes.axhline(budget, **entries["Budget"])
    least = costing.cheapest.cost if costing.cheapest else reference.cost
    top = max(min(float(np.nanmax(costing.curve)), 4 * least), least, reference.cost, budget or 0)
    label = f"Number of {style.members(plan, 50)}, if it does not vary"
    axes.set(ylim=(0, top * 1.08), xlabel=label, ylabel="Cost")
    axes.grid(axis="y")
    ticks.plain_ticks(axes.xaxis, 10, integer=True, min_n_ticks=1)
    ticks.plain_ticks(axes.yaxis)
    style.legend(figure, entries)
    return figure


def simulation(appendix: Appendix) -> Figure:
    """Draw simulated power less the formula's, and simulated type I error beside alpha."""
    plan, check = appendix.plan, appendix.plan.check
    assert check is not None
    tests, alpha = style.primary_first(plan), check.tests[plan.study.design.primary].level
    height = 0.75 + 0.15 * max(len(tests), 2)
    figure, ((left, right),) = style.panels(
        height, 1, 2, gap=0.12, left=0.85, top=0.22, sharey=True
    )
    for row, test in enumerate(tests):
        colour, result = style.look(test, plan)["color"], check.tests[test]
        for axes, rate, base in (
            (left, result.power, result.formula_power),
            (right, result.type_1_error, 0),
        ):
            if rate:
                axes.plot(
                    [end - base for end in rate.interval], [row, row], color=colour, linewidth=1.2
                )
                axes.plot(rate.value - base, row, "o", color=colour, markersize=4)
    for axes, expected, least in ((left, 0.0, 0.03), (right, alpha, alpha * 0.4)):
        axes.axvline(expected, color=INK, linewidth=0.7, zorder=1)
        reach = max(least, *(abs(end - expected) for end in axes.get_xlim()))
        axes.set_xlim(max(expected - reach, 0 if expected else -1), expected + reach)
        axes.tick_params(axis="y", length=0)
    left.set_yticks(range(len(tests)), [style.name_of(test, plan) for test in tests])
    left.set(ylim=(len(tests) - 0.4, -0.6), title="(a) Power")
    left.set_xlabel("Simulated minus formula, percentage points")
    right.set(title="(b) Type I error", xlabel="Simulated rate; the line is alpha")
    ticks.plain_ticks(left.xaxis, 6, 100)
    ticks.plain_ticks(right.xaxis, 5, 100, "%")
    return figure
