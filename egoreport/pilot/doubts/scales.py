"""Find the labelled values that lie off the scale which the other values make."""

import re

import numpy as np

from egoreport.pilot.doubts.outliers import is_like_a_code
from egoreport.statistics.arrays import Array
from egoreport.text import fold

# A code next to the scale, as in 6 = "Don't know" after 1 to 5, has no gap to give it away.
_NO_ANSWER = re.compile(
    r"refus|declin|missing|unknown|skip|(n.?t|not)_(know|appl|ask|answer|say)|no_(answer|resp)"
)


def labelled_apart(levels: Array, labels: dict[float, str]) -> list[float]:
    """Return those of the distinct values whose label seems to mean no answer."""
    present = sorted(labels)
    if not present or levels.size < 3:
        return []
    low, high = _ends(levels, present)
    return [
        value
        for value in present
        if _NO_ANSWER.search(fold(labels[value]))
        # 0 = "None" is a floor, and a label with a number, such as "30 or more", a ceiling.
        or (value and not low <= value <= high and not re.search(r"\d", labels[value]))
    ]


def _ends(levels: Array, labelled: list[float]) -> tuple[float, float]:
    scale = np.setdiff1d(levels, labelled)
    if scale.size < 2:  # Every answer has a label, so the scale is the longest run of even steps.
        steps = np.diff(levels)
        runs = np.split(levels, np.flatnonzero(steps > 1.5 * np.quantile(steps, 0.25)) + 1)
        run = max(runs, key=lambda run: (run.size, -abs(run[0])))
        scale = run if 2 * run.size >= levels.size else levels
        if scale[0] < 0 <= scale[1] and scale[-1] > -2 * scale[0]:
            scale = scale[1:]  # −1 before 0 to 4 is a code. Before 0 and 1 it may be an answer.
        return scale[0], scale[-1]
    low, high, step = scale[0], scale[-1], float(np.median(np.diff(scale)))

    def reach(value: float) -> float:
        """How far off a label can be and still carry the scale on, as 100 = "Best" does."""
        return max(1.5 * step, 0 if is_like_a_code(value) else (high - low) / 4)

    for value in labelled:
        high = value if high < value <= high + reach(value) else high
    for value in reversed(labelled):
        low = value if low - reach(value) <= value < low and not value < 0 <= low else low
    return low, high
