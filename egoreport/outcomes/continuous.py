"""A roughly normal outcome, analysed as a difference in means by a linear mixed model."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from egoreport.fitting.continuous import MixedModel
from egoreport.outcomes.base import Given, Key, Needs, Outcome, numbers
from egoreport.outcomes.keys import VARIANCE
from egoreport.outcomes.scales import DIFFERENCE, STANDARDISED, TREATED, Scale
from egoreport.simulation.intercepts import random_intercepts
from egoreport.simulation.marginals import Normal
from egoreport.simulation.population import Generator, Population
from egoreport.statistics.arrays import Array
from egoreport.statistics.links import IDENTITY

_SD = Key("sd", "SD", "The total SD, in place of the variance.", (1e-50, 1e50), keyword=False)
_CONTROL_MEAN = Key(
    "control_mean",
    "control mean",
    "The mean in the control arm. It does not change the size.",
    (-1e60, 1e60),
    guess=False,
)


@dataclass(frozen=True, eq=False)
class Continuous(Outcome):
    """Its mean under control does not change the size, and is taken as 0 unless given."""

    variance: Array
    control_mean: Array | None = None

    name = "continuous"
    keys = (VARIANCE, _SD, _CONTROL_MEAN)
    needs: ClassVar = {("variance", "sd"): "variance = 1.0"}
    assumed: ClassVar = {"variance": 1.0}
    axes = ("variance",)
    scales = (DIFFERENCE, STANDARDISED, TREATED)
    analyses: ClassVar = {"difference": IDENTITY}
    features = frozenset({"visits", "baseline", "covariates"})
    variance_follows_mean = False
    sandwich = False

    @classmethod
    def of(cls, given: Given, analysis: str = "difference", like: Self | None = None) -> Self:
        """Take the variance, or else the SD. With neither, the outcome is counted in SDs."""
        values = (like.values() if like else {"variance": 1.0}) | dict(given)
        if "sd" in given and "variance" not in given:
            values["variance"] = given["sd"] ** 2
        return cls(analysis, **numbers(**{k: values.get(k) for k in ("variance", "control_mean")}))

    @classmethod
    def needs_on(cls, scales: Collection[Scale], *, in_units: bool) -> Needs:
        """Ask for no SD if all is in SDs, and for the control mean if an effect is a mean."""
        if not in_units and all(scale is STANDARDISED for scale in scales):
            return {}
        return cls.needs | ({("control_mean",): "control_mean = 12"} if TREATED in scales else {})

    @classmethod
    def conflicts(cls, given: Given) -> Iterator[tuple[str, str]]:
        """Allow an SD beside a variance, if they agree to three figures."""
        variance, sd = given.get("variance"), given.get("sd")
        if sd and variance and f"{variance**0.5:.3g}" != f"{sd:.3g}":
            cause = (
                f"disagrees with outcome.variance = {variance:g}, whose SD is {variance**0.5:.4g}"
            )
            yield "sd", f"{cause}. Keep one of the two."

    @property
    def control(self) -> Array:
        """The control mean."""
        return np.zeros(()) if self.control_mean is None else self.control_mean

    def link_variance(self, effect: Any) -> Array:
        """Return the variance, which is the same in every group."""
        return self.variance

    def moments(self, effect: Any) -> tuple[Array, Array]:
        """Measure from the control mean, so that a large one costs no precision."""
        return np.asarray(effect, float), self.variance

    def marginal(self, effect: float) -> Normal:
        """Return a normal distribution."""
        return Normal(effect, float(np.sqrt(self.variance)))

    def fit(self) -> MixedModel:
        """Return REML with a random intercept."""
        return MixedModel()

    def generator(self, population: Population[Normal]) -> Generator | None:
        """Give each network an intercept."""
        return random_intercepts(population)

    def derived(self) -> dict[str, Array]:
        """Return the SD."""
        return {"sd": np.sqrt(self.variance)}
