"""What the enrolment can detect: power against K, and against the effects."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.curves import Lines, Surface
from egoreport.present.names import Names
from egoreport.report.figures import style, ticks
from egoreport.report.figures.style import GREY, PLANNED
from egoreport.study.nouns import capital
from egoreport.text import shorten
from egoreport.vocabulary import EFFECT_ON, Role


def power_and_region(appendix: Appendix) -> Figure:
    """Draw power against networks, and then against the one effect or in the plane of both."""
    plan, curves = appendix.plan, appendix.curves
    height, top = (2.4, 0.5) if curves.region else (1.8, 0.24)
    figure, ((left, right),) = style.panels(height, 1, 2, gap=0.34, top=top)
    draw_power(left, curves.power, plan, plan.enrolment.compared)
    left.axvline(plan.enrolment.compared, color=GREY, linewidth=0.7)
    left.set(xlabel=style.networks(plan, style.scope(plan)), title="(a) Power against the size")
    ticks.plain_ticks(left.xaxis, integer=True)
    if curves.region:
        _region(right, curves.region, plan)
        style.legend_of_tests(figure, plan, plan.tests, marker="Planned")
    else:
        ((role, inputs),) = plan.inputs.roles.items()
        draw_power(right, curves.power_by_effect, plan, inputs.effect)
        ends = _ends(curves.power_by_effect.x)
        right.set_xlim(ends)
        label_effect(right.xaxis, role, plan, ends)
        right.set_title("(b) Power against the effect, at this enrolment")
    return figure


def label_effect(axis: object, role: Role, plan: Plan, ends: tuple[float, float]) -> None:
    """Label an axis of the effect on a role."""
    name = capital(shorten(Names.of(plan.study).effect(EFFECT_ON[role]), 26))
    ticks.effect_axis(axis, name, plan.inputs.roles[role], ends)


def draw_power(axes: Axes, lines: Lines, plan: Plan, planned: float) -> None:
    """Draw power against anything, with the target and the plan."""
    style.draw_lines(axes, lines, plan)
    axes.axhline(plan.study.design.power, color=GREY, linewidth=0.7)
    if plan.formula_trusted:
        axes.plot(planned, plan.primary.power, **PLANNED)
    if not lines.y:
        style.remark(axes, "Too few events\nfor the formula")
    axes.set(xlim=(0, lines.x[-1]), ylim=(0, 1.02), ylabel="Power")
    ticks.plain_ticks(axes.yaxis, 6, 100, "%")


def _region(axes: Axes, surface: Surface, plan: Plan) -> None:
    target, mesh = plan.study.design.power, (surface.individual, surface.spillover)
    for test, values in surface.power.items():
        power, line = np.ma.masked_invalid(values), style.look(test, plan)
        if test == plan.study.design.primary and surface.primary_succeeds:
            axes.contourf(*mesh, power, levels=[target, 2], colors=style.TINT)
        if power.count() and power.min() < target < power.max():
            axes.contour(
                *mesh,
                power,
                levels=[target],
                colors=line["color"],
                linestyles=[line["linestyle"]],
                linewidths=line["linewidth"],
                zorder=line["zorder"],
            )
    axes.plot(plan.inputs.individual, plan.inputs.spillover, **PLANNED)
    axes.set(xlim=_ends(surface.individual), ylim=_ends(surface.spillover))
    axes.set_title("(b) Effects that the enrolment can detect")
    label_effect(axes.xaxis, "index", plan, _ends(surface.individual))
    label_effect(axes.yaxis, "member", plan, _ends(surface.spillover))


def _ends(effects: NDArray[np.floating]) -> tuple[float, float]:
    """Return the null, just past which a sweep of an effect starts, and the sweep's end."""
    return float(effects[0] - 2e-6 * (effects[-1] - effects[0])), float(effects[-1])
