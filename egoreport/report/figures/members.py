"""The members that the tests need, and what the choice of model costs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.sensitivity.curves import Lines
from egoreport.present import numbers
from egoreport.report.figures import style, ticks
from egoreport.report.figures.sensitivity import ICC, needed
from egoreport.study.nouns import capital


def members_and_model(appendix: Appendix) -> Figure:
    """Draw the members needed against the ICC and, if there is a choice, K under each model."""
    plan, lines = appendix.plan, appendix.curves.members
    has_models = appendix.compares_models
    figure, (row,) = style.panels(2.1, 1, 1 + has_models, gap=0.38)
    _members(row[0], appendix)
    row[0].set_title("(a) " * has_models + "At this enrolment")
    if has_models:
        _models(row[1], appendix)
    style.legend_of_tests(figure, plan, lines.y, marker="")
    return figure


def _members(axes: Axes, appendix: Appendix) -> None:
    plan, lines = appendix.plan, appendix.curves.members
    most = max([float(np.nanmax(y)) for y in lines.y.values()], default=1)
    # Whole numbers often coincide, so each test is nudged off them by its own small amount.
    nudges = {test: (at - (len(lines.y) - 1) / 2) * 0.016 for at, test in enumerate(lines.y)}
    apart = {t: y + nudges[t] * (2 * y if most > 12 else most + 1) for t, y in lines.y.items()}
    style.draw_lines(axes, Lines(lines.x, apart), plan, drawstyle="steps-pre")
    axes.axvline(plan.inputs.icc or 0, color=style.GREY, linewidth=0.7)
    if most > 12:
        ticks.log_axis(axes, list(lines.y.values()), min(most, 4 * plan.inputs.sizes.mean + 8))
    else:
        axes.set_ylim(0, most + 1)
        ticks.plain_ticks(axes.yaxis, 6, integer=True)
    if not lines.y:
        style.remark(axes, "The formula gives no\nnumber that is enough")
    axes.set(xlabel=ICC, ylabel=f"{capital(style.members(plan))} needed")


def _models(axes: Axes, appendix: Appendix) -> None:
    plan, models = appendix.plan, appendix.curves.models
    tests = [t for t in style.primary_first(plan) if all(each[t] for each in models.values())]
    most = max(models[model][test] or 0 for model in models for test in tests)
    for row, test in enumerate(tests):
        colour = style.look(test, plan)["color"]
        for offset, model in zip((-0.21, 0.21), models, strict=True):
            size = models[model][test] or 0
            fill = colour if model == "pooled" else "white"
            axes.barh(row + offset, size, 0.34, facecolor=fill, edgecolor=colour, linewidth=0.7)
            label = numbers.count(size) if size < 1e5 else ticks.short(size)
            axes.text(size + most / 70, row + offset + 0.03, label, va="center", size=7.5)
    axes.set_yticks(range(len(tests)), [style.name_of(test, plan) for test in tests])
    axes.set(xlim=(0, most * 1.2), ylim=(len(tests) - 0.4, -0.6), xlabel=needed(plan))
    axes.set_title("(b) Pooled (filled) and separate (open) model")
    axes.tick_params(axis="y", length=0)
    ticks.plain_ticks(axes.xaxis, 4, integer=True)
