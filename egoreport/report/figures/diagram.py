"""An intervention and a control network: who is treated, measured and compared."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.plan import Plan
from egoreport.present import numbers
from egoreport.present.names import Names
from egoreport.report.figures.style import GREY, INK, look
from egoreport.study.nouns import capital
from egoreport.vocabulary import EFFECT_ON, Role

_MOST_DRAWN = 7
# In inches. It is narrow enough to read on a phone.
_WIDTH, _HEIGHT, _BOX = 4.6, 1.42, 1.5
_ROWS: dict[Role, float] = {"index": 0.84, "member": 0.48}
_LINE = 0.18
_TREATED = "#4f81b3"  # Light enough to show a broken outline.


def design(appendix: Appendix) -> Figure:
    """Draw the two networks with this study's number of members."""
    plan, terms, sizes = appendix.plan, appendix.plan.study.terms, appendix.plan.inputs.sizes
    members = numbers.counted(sizes.mean, terms.member) if sizes.mean else terms.member.plural
    labels = _wrapped(str(terms.index)), _wrapped(members + " on average" * (sizes.kind != "equal"))
    above, below = (_LINE * label.count("\n") for label in labels)
    bottom, top = 0.14 - below, _HEIGHT + above
    figure = Figure(figsize=(_WIDTH, top - bottom))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(bottom, top))
    axes.set_axis_off()
    for left, intervention in ((0.02, True), (_WIDTH - 0.02 - _BOX, False)):
        shape = "round,pad=0,rounding_size=0.06"
        box = FancyBboxPatch((left, bottom + 0.02), _BOX, top - bottom - 0.04, boxstyle=shape)
        box.set(facecolor="#eef3f8" if intervention else "#f5f5f5", edgecolor="#c4c4c4", lw=0.6)
        axes.add_patch(box)
        middle, title = left + _BOX / 2, "Intervention arm" if intervention else "Control arm"
        axes.text(middle, top - 0.08, title, ha="center", va="top", weight="bold")
        axes.text(middle, _ROWS["index"] + 0.12, labels[0], ha="center", va="bottom", size=8.5)
        axes.text(middle, _ROWS["member"] - 0.13, labels[1], ha="center", va="top", size=8.5)
        _people(axes, middle, plan, intervention=intervention)
    for role in plan.study.roles:
        _comparison(axes, role, plan)
    return figure


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 24, max_lines=2, placeholder="…")


def _people(axes: Axes, middle: float, plan: Plan, *, intervention: bool) -> None:
    count = min(max(round(plan.inputs.sizes.mean or 2), 1), _MOST_DRAWN)
    xs = middle + (np.arange(count) - (count - 1) / 2) * min(0.42, 1.2 / max(count - 1, 1))
    for x in xs:
        axes.plot([middle, x], list(_ROWS.values()), color=GREY, linewidth=0.7, zorder=1)
    shapes: tuple[tuple[Role, str, Any, str], ...] = (
        ("index", "indexes", [middle], "s"),
        ("member", "members", xs, "o"),
    )
    for role, people, x, marker in shapes:
        treated = intervention and plan.study.design.treated in (people, "networks")
        outline: dict[str, Any] = {"linestyle": "-" if role in plan.study.roles else (0, (2, 1.5))}
        colour = _TREATED if treated else "white"
        axes.scatter(x, [_ROWS[role]] * len(x), 120, colour, marker=marker, ec=INK, **outline)


def _comparison(axes: Axes, role: Role, plan: Plan) -> None:
    test, y = EFFECT_ON[role], _ROWS[role]
    line: dict[str, Any] = look(test, plan) | {"linewidth": 1.15}
    ends = _BOX + 0.11, _WIDTH - _BOX - 0.11
    axes.plot(ends, [y, y], **line)
    for x, head in zip(ends, "<>", strict=True):
        axes.plot(x, y, marker=head, markersize=5, color=line["color"], markeredgewidth=0)
    name = _wrapped(capital(Names.of(plan.study).effect(test)))
    up = role == "index" or len(plan.study.roles) == 1
    place = y + (0.05 if up else -0.06)
    axes.text(_WIDTH / 2, place, name, ha="center", va="bottom" if up else "top", size=8.5)
