"""The two figures that every report shows. Each is one panel, which fits a phone."""

import numpy as np
from matplotlib.figure import Figure

from egoreport.planning.appendix.numbers import Appendix
from egoreport.report.figures import sensitivity, style, ticks
from egoreport.report.figures.reach import draw_power
from egoreport.report.figures.style import PLANNED

_WIDTH, _HEIGHT = 3.2, 1.8


def power_curve(appendix: Appendix) -> Figure:
    """Draw the primary test's power against the number of networks."""
    plan = appendix.plan
    figure, ((axes,),) = style.panels(_HEIGHT, 1, 1, width=_WIDTH, left=0.56, top=0.08)
    draw_power(axes, appendix.primary_curves.power, plan, plan.enrolment.compared)
    axes.set_xlabel(style.networks(plan, style.scope(plan)))
    ticks.plain_ticks(axes.xaxis, integer=True)
    return figure


def needs_curve(appendix: Appendix) -> Figure:
    """Draw the networks that it needs against the ICC or, if that plays no part, the effect."""
    plan, curves = appendix.plan, appendix.primary_curves
    figure, ((axes,),) = style.panels(_HEIGHT, 1, 1, width=_WIDTH, left=0.6, top=0.08)
    if appendix.varies_icc:
        lines, planned = curves.own_icc, plan.primary.formula_networks or 1.0
        style.draw_lines(axes, lines, plan)
        if ends := plan.study.outcome.icc_range:
            axes.axvspan(*ends, color=style.TINT, linewidth=0, zorder=0)
        if plan.primary.required_networks:
            axes.plot(plan.inputs.icc or 0, planned, **PLANNED)
        most = max((float(np.nanmax(y)) for y in lines.y.values()), default=planned)
        axes.set(xlabel=sensitivity.ICC, ylim=(0, 1.1 * max(most, planned)))
        ticks.plain_ticks(axes.yaxis)
    else:
        sensitivity.by_effect(axes, curves)
    axes.set_ylabel(style.networks(plan, "needed", 18))
    return figure
