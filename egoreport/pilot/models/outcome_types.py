"""What each type of outcome allows, and how a pilot estimates it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from egoreport.pilot.models import linear, rates
from egoreport.pilot.models.sample import Effect, Sample, VarianceComponents
from egoreport.statistics.arrays import Array, Mask

# The components, and the inputs of this type by their keys under [outcome].
Inputs = tuple[VarianceComponents, dict[str, float]]


def _mean(sample: Sample) -> float:
    return float(sample.outcome.mean())


@dataclass(frozen=True)
class OutcomeType:
    """One type of outcome.

    ``inputs`` takes the sample, the model's columns, the control rows and any follow-up that the
    user states. ``level`` gives a group's value of the input called ``level_key``. ``scale`` is
    what effects are written on, and on a ratio scale they are estimated as logs.
    """

    name: str
    method: str
    inputs: Callable[[Sample, Sequence[Mask], Mask, float | None], Inputs]
    effects: Callable[[Sample, Sequence[Mask]], list[Effect | None]] = linear.effects
    scale: str = "difference"
    level_key: str = ""
    level: Callable[[Sample], float] = _mean
    allows: Callable[[Array], Mask] = np.isfinite
    rule: str = ""
    has_variance: bool = True


def _continuous(sample: Sample, columns: Sequence[Mask], control: Mask, _: float | None) -> Inputs:
    found = linear.components(sample, columns)
    return found, {"variance": found.variance}


def _binary(sample: Sample, columns: Sequence[Mask], control: Mask, _: float | None) -> Inputs:
    risk = float(sample.outcome[control].mean())
    return linear.components(sample, columns), {"control_risk": risk}


def _count(
    sample: Sample, columns: Sequence[Mask], control: Mask, follow_up: float | None
) -> Inputs:
    residuals, dispersion = rates.pearson_residuals(sample, columns)
    found = linear.components(replace(sample, outcome=residuals), columns)
    rate, time = rates.rate(sample.only(control)), follow_up or float(sample.time.mean())
    if not np.allclose(sample.time, time, rtol=1e-12, atol=0):
        factors = rates.correlation_factors(sample, columns, dispersion, time, found.icc or 0)
        found = found.rescaled(*factors)
    variance = rate * time + dispersion * (rate * time) ** 2
    inputs = {"control_rate": rate, "dispersion": dispersion, "follow_up": time}
    return replace(found, variance=variance if found.variance > 0 else np.nan), inputs


def _time_to_event(
    sample: Sample, columns: Sequence[Mask], control: Mask, _: float | None
) -> Inputs:
    residuals = rates.martingale_residuals(sample, columns)
    found = linear.components(replace(sample, outcome=residuals), columns)
    # An event cuts follow-up short, so only the others show how long it was meant to be.
    censored = sample.time[(sample.outcome == 0) & (sample.time > 0)]
    time = float(censored.mean() if censored.size else sample.time.max())
    return found, {"control_rate": rates.rate(sample.only(control)), "follow_up": time}


def is_binary(outcome: Array) -> Mask:
    """Return which values are 0 or 1."""
    return np.asarray((outcome == 0) | (outcome == 1))


_ZERO_OR_ONE = "is not 1 or 0, or yes or no. Recode it, or name it with --missing."
OUTCOME_TYPES = {
    kind.name: kind
    for kind in (
        OutcomeType("continuous", "REML estimates", _continuous),
        OutcomeType(
            "binary",
            "REML estimates",
            _binary,
            level_key="control_risk",
            allows=is_binary,
            rule=_ZERO_OR_ONE,
        ),
        OutcomeType(
            "count",
            "Moment and REML estimates",
            _count,
            rates.effects,
            "rate_ratio",
            "control_rate",
            rates.rate,
            lambda outcome: (outcome >= 0) & (outcome == np.round(outcome)),
            "is not a count, which is a whole number from 0 up. Correct it, or name it with "
            "--missing.",
        ),
        OutcomeType(
            "time_to_event",
            "Constant-hazard and REML estimates",
            _time_to_event,
            rates.effects,
            "hazard_ratio",
            "control_rate",
            rates.rate,
            is_binary,
            _ZERO_OR_ONE,
            has_variance=False,
        ),
    )
}
