"""An intervention and a control network: who is treated, measured and compared."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.plan import Plan
from egoreport.present import numbers
from egoreport.present.names import name_of_effect, name_of_group
from egoreport.report.figures.style import ACCENT, GREY, INK, WIDTH, look
from egoreport.vocabulary import Role, Test

_MOST_DRAWN = 7
_HEIGHT, _BOX = 1.72, 2.0
_INDEX_Y, _MEMBER_Y, _OVERALL_Y = 1.08, 0.6, 0.2


def design(appendix: Appendix) -> Figure:
    """Draw the two networks with this study's number of members."""
    plan = appendix.plan
    figure = Figure(figsize=(WIDTH, _HEIGHT))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(0, _HEIGHT))
    axes.set_axis_off()
    study, treated = plan.study, plan.study.design.treated
    _network(axes, 0.05, plan, intervention=True)
    _network(axes, WIDTH - 0.05 - _BOX, plan, intervention=False)

    def against(group: str) -> str:
        people = group.partition("_")[2]
        control = "everyone in control" if study.design.model == "pooled" else f"control {people}"
        return f"{name_of_group(group, treated)} vs {control}"

    comparisons: dict[Test, tuple[float, str, str]] = {
        "individual": (_INDEX_Y + 0.22, " (τ)", against("treated_indexes")),
        "spillover": (_MEMBER_Y + 0.18, " (δ)", against("exposed_members")),
        "overall": (_OVERALL_Y + 0.06, "", "whole networks vs whole networks"),
    }
    for test, (y, symbol, who) in comparisons.items():
        if test not in plan.tests:
            continue
        name = name_of_effect(test, treated).capitalize() + symbol
        ends = (0.12 + _BOX, y), (WIDTH - 0.12 - _BOX, y)
        line: dict[str, Any] = look(test, plan) | {"linewidth": 1.15}
        axes.plot([ends[0][0] + 0.05, ends[1][0] - 0.05], [y, y], **line)
        for x, inward in ((ends[0][0], 0.1), (ends[1][0], -0.1)):
            head = FancyArrowPatch((x + inward, y), (x, y), arrowstyle="-|>", mutation_scale=8)
            head.set(color=line["color"], linewidth=0)
            axes.add_patch(head)
        axes.text(WIDTH / 2, y + 0.05, name, ha="center", va="bottom", weight="bold")
        axes.text(WIDTH / 2, y - 0.05, who, ha="center", va="top", size=8)
    return figure


def _network(axes: Axes, left: float, plan: Plan, *, intervention: bool) -> None:
    study, sizes = plan.study, plan.inputs.sizes
    box = FancyBboxPatch(
        (left, 0.04), _BOX, _HEIGHT - 0.08, boxstyle="round,pad=0,rounding_size=0.06"
    )
    box.set(facecolor="#eef3f8" if intervention else "#f5f5f5", edgecolor="#c4c4c4", linewidth=0.6)
    axes.add_patch(box)
    middle, count = left + _BOX / 2, min(max(round(sizes.mean or 2), 1), _MOST_DRAWN)
    xs = middle + (np.arange(count) - (count - 1) / 2) * min(0.55, 1.6 / max(count - 1, 1))
    for x in xs:
        axes.plot([middle, x], [_INDEX_Y, _MEMBER_Y], color=GREY, linewidth=0.7, zorder=1)

    def draw(role: Role, people: str, x: Any, y: float, marker: str, size: float) -> str:
        """Draw the people of one role, and return what is done to them."""
        treated = intervention and study.design.treated in (people, "networks")
        measured = role in study.roles
        outline: dict[str, Any] = {"linestyle": "solid" if measured else (0, (2, 1.5))}
        colour = ACCENT if treated else "white"
        axes.scatter(x, [y] * len(x), size**2, colour, marker=marker, edgecolors=INK, **outline)
        return f"{'' if treated else 'no '}intervention, {'' if measured else 'not '}measured"

    index = draw("index", "indexes", [middle], _INDEX_Y, "s", 14)
    members = draw("member", "members", xs, _MEMBER_Y, "o", 12)
    number = numbers.counted(sizes.mean, "member") if sizes.mean else "members"
    number += " on average" * (sizes.kind != "equal")
    title = "Intervention network" if intervention else "Control network"
    axes.text(middle, _HEIGHT - 0.1, title, ha="center", va="top", weight="bold")
    axes.text(middle, _INDEX_Y + 0.16, f"index: {index}", ha="center", va="bottom", size=8)
    axes.text(middle, _MEMBER_Y - 0.16, f"{number}:\n{members}", ha="center", va="top", size=8)
