"""What a refused effect or margin would mean if it had been written in another form."""

from collections.abc import Iterator

import numpy as np

from egoreport.outcomes import Outcome, Scale
from egoreport.outcomes.scales import EFFICACY, ODDS_RATIO

# The ratios of risks or rates that trials plan for.
_PLAUSIBLE = ((0.04, 0.95), (1.05, 3))
_MOST_OFFERED = 3
# A ratio as large as this is likelier a percentage.
HUGE_RATIO = 10


def advice(outcome: Outcome, typed: Scale, written: float, *, is_margin: bool = False) -> str:
    """Return how to write the figure for each form in which it is plausible, if there are any."""
    offers = []
    for scale, figure, effect in list(_plausible(outcome, typed, written))[:_MOST_OFFERED]:
        before, after = (float(outcome.as_stated(outcome.mean(each))) for each in (0.0, effect))
        remedy = f"{figure:g}" + f' with scale = "{scale.name}"' * (scale is not typed)
        if is_margin:  # It must be on the effect's scale.
            remedy = f"{float(typed.written(outcome, effect)):.4g}"
        offers.append(f" To go from {before:.3g} to {after:.3g}, write {remedy}.")
    return "".join(offers)


def _plausible(
    outcome: Outcome, typed: Scale, written: float
) -> Iterator[tuple[Scale, float, float]]:
    """Yield each scale and figure that may have been meant, with the effect that they make."""
    if outcome.events(0.0) is None:  # A mean can change by any amount.
        return
    # A figure with no sign, such as 70 or 0.7, is most often a reduction.
    scales = sorted(outcome.scales, key=lambda scale: (scale is not typed, scale is not EFFICACY))
    for scale in (scale for scale in scales if scale is not ODDS_RATIO or scale is typed):
        meant = abs(written) if scale is EFFICACY else written
        for figure in (meant, meant / 100)[: 1 + (abs(meant) >= 2)]:
            if (scale, figure) == (typed, written) or scale.refuse(figure, figure):
                continue
            with np.errstate(all="ignore"):
                effect = float(scale.effect(outcome, figure))
                ratio = float(outcome.mean(effect) / outcome.control)
            if any(low <= ratio <= high for low, high in _PLAUSIBLE) and outcome.valid(effect):
                yield scale, figure, effect
