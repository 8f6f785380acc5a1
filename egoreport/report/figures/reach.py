"""What the enrolment can detect: power against K, and against the effects."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.curves import Lines, Surface
from egoreport.present.names import name_of_effect
from egoreport.report.figures import style, ticks
from egoreport.report.figures.style import GREY, PLANNED
from egoreport.vocabulary import EFFECT_ON, Role


def power_and_region(appendix: Appendix) -> Figure:
    """Draw power against networks, and then against the one effect or in the plane of both."""
    plan, curves = appendix.plan, appendix.curves
    height, top = (2.4, 0.5) if curves.region else (1.8, 0.24)
    figure, ((left, right),) = style.panels(height, 1, 2, gap=0.34, top=top)
    _power(left, curves.power, plan, plan.enrolment.compared)
    left.axvline(plan.enrolment.compared, color=GREY, linewidth=0.7)
    scope = "in all" if plan.enrolment.arms == 2 else "in one comparison"
    left.set(xlabel=f"Networks {scope} (K)", title="(a) Power against the number of networks")
    ticks.plain_ticks(left.xaxis, integer=True)
    if curves.region:
        _region(right, curves.region, plan)
        style.legend_of_tests(figure, plan, plan.tests, marker="Planned")
    else:
        ((role, inputs),) = plan.inputs.roles.items()
        _power(right, curves.power_by_effect, plan, inputs.effect)
        label_effect(right.xaxis, role, plan, (0, curves.power_by_effect.x[-1]))
        right.set_title("(b) Power against the effect, at this enrolment")
    return figure


def label_effect(axis: object, role: Role, plan: Plan, ends: tuple[float, float]) -> None:
    """Label an axis of the effect on a role."""
    name = name_of_effect(EFFECT_ON[role], plan.study.design.treated).capitalize()
    ticks.effect_axis(axis, name, plan.inputs.roles[role], ends)


def _power(axes: Axes, lines: Lines, plan: Plan, planned: float) -> None:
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
            axes.contourf(*mesh, power, levels=[target, 2], colors="#e9eff6")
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
    axes.set(xlim=(0, surface.individual[-1]), ylim=(0, surface.spillover[-1]))
    axes.set_title("(b) Effects that the enrolment can detect")
    label_effect(axes.xaxis, "index", plan, (0, surface.individual[-1]))
    label_effect(axes.yaxis, "member", plan, (0, surface.spillover[-1]))
