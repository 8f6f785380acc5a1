"""Axes labelled in a reader's terms: round numbers, ratios and allocations."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from egoreport.planning.inputs.described import RoleInputs
from egoreport.present import numbers


def short(value: float, largest: float = 0) -> str:
    """Return a label of few characters, abbreviated if the ``largest`` on its axis is."""
    for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if size <= abs(value) < 1e12 and max(abs(value), largest) >= 1e5:
            return numbers.figures(value / size, 3, trim=True) + suffix
    return numbers.figures(value, 4, trim=True)


def plain_ticks(
    axis: Any, bins: int = 5, scale: float = 1, suffix: str = "", **options: Any
) -> None:
    """Label an axis at round numbers."""
    axis.set_major_locator(MaxNLocator(bins, steps=[1, 2, 2.5, 5, 10], **options))

    def label(value: float, _: object) -> str:
        return short(value * scale, np.abs(axis.get_view_interval()).max() * scale) + suffix

    axis.set_major_formatter(FuncFormatter(label))


def log_axis(axes: Axes, values: Sequence[Any], anchor: float) -> None:
    """Use a log scale with round labels. Values over 30 times the anchor run off the end."""
    known = np.concatenate([[anchor], *(np.ravel(part) for part in values)])
    known = known[np.isfinite(known)]
    low, high = max(known.min(), anchor / 300) / 1.2, min(known.max(), anchor * 30) * 1.2
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in (
        (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8),
        (1, 1.5, 2, 3, 5, 7),
        (1, 2, 3, 5),
        (1, 2, 5),
        (1, 3),
        (1,),
    ):
        ticks = [s * 10.0**d for d in decades for s in steps if low <= s * 10.0**d <= high]
        if len(ticks) <= 5:
            break
    axes.set(yscale="log", ylim=(low, high))
    axes.yaxis.set_major_locator(FixedLocator(ticks))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: short(value, high)))


def allocation_axis(axis: Any) -> None:
    """Label shares as intervention to control."""
    axis.set_major_locator(FixedLocator([1 / 7, 1 / 3, 1 / 2, 2 / 3, 6 / 7]))
    axis.set_major_formatter(FuncFormatter(lambda share, _: numbers.odds(share)))
    axis.set_label_text("Intervention to control")


def effect_axis(axis: Any, name: str, role: RoleInputs, ends: tuple[float, float]) -> None:
    """Label effects that are on the scale of the analysis: as ratios, points or differences."""
    if role.ratio is not None:
        axis.set_major_locator(FixedLocator(np.log(_round_ratios(*sorted(ends))).tolist()))
        axis.set_major_formatter(FuncFormatter(lambda value, _: short(math.exp(value))))
        axis.set_label_text(f"{name}, {role.analysis.replace('_', ' ')}")
        return
    unit, scale = (", points", 100.0) if role.is_share else ("", 1.0)
    if not 0.01 < (largest := max(map(abs, ends)) * scale) < 1e4:
        size = 10.0 ** math.floor(math.log10(largest))  # Long labels would collide.
        unit, scale = f"{unit}, in units of {short(size)}", scale / size
    axis.set_label_text(name + unit)
    plain_ticks(axis, 4, scale)


def _round_ratios(low: float, high: float) -> list[float]:
    """Return round ratios whose logs lie between two limits, far enough apart to label."""
    if high - low < 1.3:
        locator = MaxNLocator(5, steps=[1, 2, 5, 10])
        rounds = list(np.asarray(locator.tick_values(math.exp(low), math.exp(high))))
    else:
        rounds = [step * 10.0**decade for decade in range(-5, 6) for step in (1, 2, 3, 5, 7)]
    inside = [r for r in rounds if r > 0 and low - 1e-5 <= math.log(r) <= high + 1e-5]
    kept: list[float] = []
    for ratio in sorted(inside, key=lambda r: abs(math.log(r))):
        if not kept or abs(math.log(ratio / kept[-1])) > (high - low) / 5.5:
            kept.append(ratio)
    return sorted(kept)
