"""The look that every figure shares."""

import io
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.curves import Lines
from egoreport.present.names import Names
from egoreport.report.figures.svg import tidy
from egoreport.report.figures.ticks import plain_ticks
from egoreport.report.views.trial import randomised
from egoreport.study.nouns import capital
from egoreport.text import shorten
from egoreport.vocabulary import Test

WIDTH = 6.5
INK, GREY, PALE, ACCENT, TINT = "#1a1a1a", "#6b6b6b", "#e3e3e3", "#1f4e79", "#e9eff6"
# Colours that colour-blind readers can tell apart, each with its own dashes for greyscale.
_LOOKS: dict[Test, tuple[str, Any]] = {
    "individual": ("#0072b2", (0, (5, 2))),
    "spillover": ("#d55e00", (0, (5, 1.5, 1, 1.5))),
    "overall": ("#009e73", (0, (1, 1.3))),
    "joint": ("#b3588f", (0, (2.4, 1.4))),
    "conjunctive": (INK, "solid"),
}
_SETTINGS = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 9,
    "mathtext.fontset": "stix",
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.titlepad": 5,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": PALE,
    "grid.linewidth": 0.5,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "legend.frameon": False,
    "lines.scale_dashes": False,
    "svg.hashsalt": "egoreport",
    "svg.fonttype": "none",  # Labels stay text: selectable, and far quicker to place in the PDF.
}
# Matplotlib has one set of settings, one cache of fonts and one parser of mathematics a process.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def house_style(*, math: bool = False) -> Iterator[None]:
    """Use these settings alone, whatever the user's own Matplotlib settings are.

    Text is not read as ``math`` unless that is asked for, since a term may hold dollar signs.
    """
    defaults: Any = {k: v for k, v in mpl.rcParamsDefault.items() if k != "backend"}
    with _ONE_AT_A_TIME, mpl.rc_context(defaults | _SETTINGS | {"text.parse_math": math}):
        yield


def save(figure: Figure, kind: Literal["svg", "png"]) -> bytes:
    """Return a figure's bytes, with no date in them."""
    buffer = io.BytesIO()
    metadata = dict.fromkeys(
        ["Date", "Creator", "Format", "Type"] if kind == "svg" else ["Software"]
    )
    with house_style(), warnings.catch_warnings():
        # An SVG's labels are text, which the reader's own fonts complete.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format=kind, dpi=300, metadata=metadata)
    return buffer.getvalue() if kind == "png" else tidy(buffer.getvalue())


def panels(
    height: float,
    rows: int,
    columns: int,
    *,
    width: float = WIDTH,
    gap: float = 0.3,
    left: float = 0.62,
    top: float = 0.5,
    **shared: Any,
) -> tuple[Figure, Any]:
    """Return a figure with room above its panels for a legend. Margins are in inches."""
    figure = Figure(figsize=(width, height))
    margins = {"left": left / width, "right": 1 - 0.16 / width, "wspace": gap, "hspace": 0.3}
    margins |= {"bottom": 0.42 / height, "top": 1 - top / height}
    return figure, figure.subplots(rows, columns, gridspec_kw=margins, squeeze=False, **shared)


def look(test: Test, plan: Plan) -> dict[str, Any]:
    """Return a test's line. The primary test's is heavier, and lies under the others."""
    primary = test == plan.study.design.primary
    colour, dashes = _LOOKS[test]
    width, order = (1.9, 2.1) if primary else (1.15, 2.2 if dashes != "solid" else 2.0)
    return {"color": colour, "linestyle": dashes, "linewidth": width, "zorder": order}


def primary_first(plan: Plan) -> list[Test]:
    """Return the design's tests in the order in which they are shown."""
    return sorted(plan.tests, key=plan.study.design.primary.__ne__)


def name_of(test: Test, plan: Plan) -> str:
    """Return a test's label."""
    return capital(shorten(Names.of(plan.study).label(test), 14))


def networks(plan: Plan, rest: str, room: int = 26) -> str:
    """Return a label that opens with what the size counts, cut to the ``room`` that it has."""
    return f"{capital(shorten(randomised(plan).plural, room))} {rest}"


def members(plan: Plan, room: int = 18) -> str:
    """Return the study's word for members, likewise."""
    return shorten(plan.study.terms.member.plural, room)


def scope(plan: Plan) -> str:
    """Return what the formulas' K counts."""
    return "in all" if plan.enrolment.arms == 2 else "in one comparison"


def draw_lines(axes: Axes, lines: Lines, plan: Plan, **options: Any) -> None:
    """Draw one line for each test."""
    for test, values in lines.y.items():
        axes.plot(lines.x, values, **look(test, plan), **options)
    axes.set_xlim(lines.x[0], lines.x[-1])
    axes.grid(axis="y")
    plain_ticks(axes.xaxis)


PLANNED: dict[str, Any] = {
    "marker": "o",
    "markersize": 5.5,
    "markerfacecolor": "white",
    "markeredgecolor": INK,
    "markeredgewidth": 1.2,
    "linestyle": "none",
    "zorder": 5,
    "clip_on": False,
}


def legend(figure: Figure, entries: dict[str, dict[str, Any]]) -> None:
    """Put one row of labelled lines and markers above the panels."""
    figure.legend(
        [Line2D([], [], **style) for style in entries.values()],
        list(entries),
        loc="upper center",
        ncols=len(entries),
        handlelength=2.3,
        handletextpad=0.5,
        columnspacing=1.1,
        borderaxespad=0.1,
    )


def legend_of_tests(
    figure: Figure, plan: Plan, tests: Iterable[Test], marker: str = "Planned inputs"
) -> None:
    """Name the tests that are drawn, and the marker if there is one."""
    primary, drawn = plan.study.design.primary, set(tests)
    mark = " (primary)" if len(plan.tests) > 1 else ""
    entries = {
        name_of(test, plan) + mark * (test == primary): look(test, plan)
        for test in primary_first(plan)
        if test in drawn
    }
    if entries:
        legend(figure, entries | ({marker: PLANNED} if marker else {}))


def remark(axes: Axes, words: str) -> None:
    """Say, in a panel that has nothing to draw, why not."""
    place: dict[str, Any] = {"ha": "center", "va": "center", "transform": axes.transAxes}
    axes.text(0.5, 0.5, words, backgroundcolor="white", **place)
