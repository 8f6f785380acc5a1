"""What a fit takes and what it gives."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.contrasts import Covariance, Weights


@dataclass(frozen=True)
class People:
    """Everyone with an outcome in a batch of trials that all enrolled the same number of networks.

    ``network`` numbers the networks through the whole batch, one trial after another.
    ``treated`` says whether the person's network is in the intervention arm. With repeated visits,
    ``outcome`` is the person's mean. For an event, it says whether one ended the ``time`` followed,
    which began at ``entry`` on the trial's calendar. No fit needs ``visits``, the outcomes as
    (visit, person) with NaN for those missed.
    """

    trials: int
    networks: int
    network: NDArray[np.intp]
    is_index: Mask
    treated: Mask
    outcome: Array
    covariates: tuple[Array, ...] = ()
    time: Array | None = None
    entry: Array | None = None
    visits: Array | None = None

    @cached_property
    def trial(self) -> NDArray[np.intp]:
        """Each person's trial."""
        return self.network // self.networks

    def only(self, keep: Mask) -> "People":
        """Return some of the people, in the same networks."""
        if keep.all():
            return self
        return replace(
            self,
            network=self.network[keep],
            is_index=self.is_index[keep],
            treated=self.treated[keep],
            outcome=self.outcome[keep],
            covariates=tuple(column[keep] for column in self.covariates),
            time=None if self.time is None else self.time[keep],
            entry=None if self.entry is None else self.entry[keep],
            visits=None if self.visits is None else self.visits[:, keep],
        )

    def per_network(self, values: Array | Mask | None = None) -> Array:
        """Return each network's sum of ``values``, or its head count, as (trials, networks)."""
        sums = np.bincount(self.network, values, minlength=self.trials * self.networks)
        return sums.astype(float, copy=False).reshape(self.trials, self.networks)

    def treated_networks(self) -> Mask:
        """Return which places in a trial hold the intervention arm's networks."""
        return np.asarray(self.per_network(self.treated).any(axis=0))

    def by_trial(self, values: Array, padding: float) -> Array:
        """Return the people's values with a row for each trial, padded to one length."""
        heads = np.bincount(self.trial, minlength=self.trials)
        rows = np.full((self.trials, max(heads.max(), 1)), padding)
        rows[np.arange(rows.shape[1]) < heads[:, None]] = values
        return rows


@dataclass(frozen=True)
class Estimates:
    """Each trial's two effects and their covariance; NaN where the fit failed.

    ``freedom`` gives the degrees of freedom of a weighted sum of the effects. ``joint`` gives
    those of the F test, and the factor that turns the Wald statistic into twice an F.
    """

    individual: Array
    spillover: Array
    covariance: Covariance
    freedom: Callable[[Weights], Array]
    joint: Callable[[], tuple[Array, Array]]

    def z(self, weights: Weights, null: Array | float = 0.0) -> Array:
        """Return a contrast's Wald statistic. An effect with no weight may be NaN."""
        a, b = weights
        if not b:
            return np.asarray((self.individual - null) / np.sqrt(self.covariance.individual))
        if not a:
            return np.asarray((self.spillover - null) / np.sqrt(self.covariance.spillover))
        total = a * self.individual + b * self.spillover - null
        return np.asarray(total / np.sqrt(self.covariance.of_contrast(weights)))


def hotelling(freedom: Array) -> tuple[Array, Array]:
    """Return the df and factor of Hotelling's T² test, for a covariance on ``freedom`` df."""
    return freedom - 1, (freedom - 1) / freedom


def invert(matrices: Array) -> Array:
    """Invert a stack of positive definite matrices, giving NaN for the singular ones."""
    with np.errstate(all="ignore"):
        scale = np.sqrt(np.einsum("...ii->...i", matrices))
        outer = scale[..., :, None] * scale[..., None, :]
        unit = matrices / outer
        usable = (np.linalg.det(np.nan_to_num(unit)) > 1e-13)[..., None, None]
        inverse = np.linalg.inv(np.where(usable, unit, np.eye(matrices.shape[-1])))
        return np.where(usable, inverse / outer, np.nan)
