"""The stopping boundary of a monitored trial."""

from matplotlib.figure import Figure

from egoreport.planning.appendix.numbers import Appendix
from egoreport.present import numbers
from egoreport.report.figures import style, ticks
from egoreport.report.figures.style import ACCENT, GREY, INK

_LABEL_WIDTH = 0.055  # Of the axis.


def boundary(appendix: Appendix) -> Figure:
    """Draw the critical value at each look, beside that of a trial with one analysis."""
    plan, interim = appendix.plan, appendix.plan.interim
    assert interim is not None
    figure, ((axes,),) = style.panels(1.75, 1, 1, top=0.28)
    x, z = interim.events or interim.networks or (), interim.critical_values
    end, top = x[-1] * 1.05, max(z) * 1.25
    line = {"color": ACCENT, "linewidth": 0.7, "marker": "o", "markersize": 4.5}
    one_look = {"color": GREY, "linewidth": 0.8, "linestyle": (0, (4, 2))}
    axes.vlines(x, z, top, color="#a9c4df", linewidth=5, zorder=1)
    axes.plot(x, z, **line)
    axes.axhline(appendix.curves.one_look, **one_look)
    labelled: list[int] = []
    for at, value in zip(reversed(x), reversed(z), strict=True):
        if not labelled or labelled[-1] - at > end * _LABEL_WIDTH:
            labelled.append(at)
            label = numbers.decimals(value)
            axes.text(at + end * 0.008, value + top * 0.03, label, size=8.5, color=INK)
    axes.set_xticks(
        labelled, [ticks.short(at) if at >= 1e5 else numbers.count(at) for at in labelled]
    )
    several = plan.enrolment.arms > 2
    counted = style.networks(plan, "that have finished follow-up", 40) + ", in all arms" * several
    if interim.events:
        counted = "Events observed" + ", in one comparison" * several
    statistic = "|z|" if interim.sides == 2 else "z"
    axes.set(xlim=(0, end), ylim=(0, top), xlabel=counted, ylabel=f"Test statistic, {statistic}")
    ticks.plain_ticks(axes.yaxis)
    entries = {
        "Critical value": line,
        "Boundary crossed": {"color": "#a9c4df", "linewidth": 5},
        "Critical value with no interim look": one_look,
    }
    style.legend(figure, dict(entries))
    return figure
