"""Satterthwaite's degrees of freedom for a random-intercept model, before there are any data.

An estimate whose variance is v has

    df = 2v² / (g'Ag),

where g is the gradient of v in the variances between and within networks, and A is the covariance
of their REML estimates. This is the formula of the R package lmerTest (Kuznetsova, Brockhoff and
Christensen, J Stat Softw 2017;82(13)). That takes A from a fit. Here it is the inverse of the
expected REML information, whose entry for components a and b is tr(P Va P Vb)/2:

    V    the covariance of the outcomes, at a total variance of 1
    Va   its derivative in a component: all ones (between) or the identity (within) in each network
    X    a column for each group that has a mean of its own
    C    (X'V⁻¹X)⁻¹, the covariance of those means, whose derivative is C X'V⁻¹ Va V⁻¹X C
    P    V⁻¹ − V⁻¹X C X'V⁻¹

Multiplying out P gives

    tr(P Va P Vb) = tr(V⁻¹ Va V⁻¹ Vb)
                    − tr(2C X'V⁻¹ Va V⁻¹ Vb V⁻¹X − C X'V⁻¹ Va V⁻¹X C X'V⁻¹ Vb V⁻¹X).

The first term grows with every network. The second is what estimating the means takes away, and
does not depend on their number. Sums over networks are replaced by their expectations.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.contrasts import Covariance, Weights
from egoreport.statistics.covariance import combine
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.sizes import expect
from egoreport.statistics.variances import group_variances

# Each product X'V⁻¹ Va V⁻¹ Vb ... V⁻¹X is named by its components a, b, ..., so () is X'V⁻¹X.
Components = tuple[str, ...]
Products = dict[Components, Array]
_BETWEEN: Components = ("between",)
_WITHIN: Components = ("within",)
# The three distinct entries of the information, in the order in which they are stored.
_ENTRIES = (_BETWEEN, _BETWEEN), (_BETWEEN, _WITHIN), (_WITHIN, _WITHIN)
_PRODUCTS = ((), _BETWEEN, _WITHIN, *(a + b for a, b in _ENTRIES))


@dataclass(frozen=True)
class Satterthwaite:
    """Σ with its derivatives, and the two terms of twice the information."""

    sigma: Covariance
    slope_between: Covariance
    slope_within: Covariance
    gained_per_network: list[Array]
    spent_on_means: list[Array]

    @classmethod
    def of(cls, scenario: Scenario, *, with_indexes: bool) -> Self:
        """Plan the pooled model, or without indexes the separate model's fit to members."""
        traces, by_role = _expectations(scenario, with_indexes)
        # Adding X's two columns together gives everyone in an arm one mean.
        one_mean = {name: p.sum(axis=(-2, -1), keepdims=True) for name, p in by_role.items()}
        arms = by_role if with_indexes else one_mean, one_mean
        sigma, slope_between, slope_within = (
            combine(intervention, control, scenario.allocation)
            for intervention, control in zip(*map(_covariance_and_slopes, arms), strict=True)
        )
        spent = [a + b for a, b in zip(*map(_spent_on_means, arms), strict=True)]
        return cls(sigma, slope_between, slope_within, traces, spent)

    def freedom(self, weights: Weights, networks: Array) -> Array:
        """Return the df of a weighted sum of the two effects; 0 with too few networks."""
        variance = self.sigma.of_contrast(weights)
        g_between = self.slope_between.of_contrast(weights) / variance
        g_within = self.slope_within.of_contrast(weights) / variance
        between, cross, within = (
            networks * gained - spent
            for gained, spent in zip(self.gained_per_network, self.spent_on_means, strict=True)
        )
        # g'Ag/2v², by completing the square. With one person a network the components cannot be
        # told apart, and need not be: the second square is then 0 over 0, and counts as 0.
        within_alone = np.maximum(within - cross**2 / between, 1e-9)
        first = g_between**2 / between
        second = (g_within - g_between * cross / between) ** 2 / within_alone
        return np.where(between > 0, 1 / (first + second), 0.0)


def _expectations(scenario: Scenario, with_indexes: bool) -> tuple[list[Array], Products]:
    """Return the expected traces and products of one network, with X marking the two roles."""

    def terms(indexes: float, members: Array, icc: Array) -> list[Array]:
        return _one_network(indexes if with_indexes else 0.0, members, icc)

    means = np.stack(
        np.broadcast_arrays(*expect(scenario, group_variances(scenario).icc, terms)), axis=-1
    )
    traces, *triples = np.split(means, 1 + len(_PRODUCTS), axis=-1)
    matrices = (triple[..., [[0, 1], [1, 2]]] for triple in triples)
    return list(np.moveaxis(traces, -1, 0)), dict(zip(_PRODUCTS, matrices, strict=True))


def _one_network(indexes: float, members: Array, icc: Array) -> list[Array]:
    """Return the three traces, then each product's (index, cross, member) entries.

    No matrix is needed, because V and both derivatives share their eigenvectors. For m people:

                                       V              between   within
        along their mean               1 + (m − 1)ρ   m         1
        in each of m − 1 directions    1 − ρ          0         1
    """
    people = indexes + members
    along, across, divisor = 1 + (people - 1) * icc, 1 - icc, np.maximum(people, 1)
    values = [
        (people / along) ** 2,
        people / along**2,
        (people > 0) / along**2 + (divisor - 1) / across**2,
    ]
    for components in _PRODUCTS:
        inverses, betweens = len(components) + 1, components.count("between")
        of_mean = people**betweens / along**inverses / divisor
        of_rest = 0.0 if betweens else indexes * members / divisor / across**inverses
        values += [
            indexes * of_mean + of_rest,
            indexes * members * of_mean - of_rest,
            members * members * of_mean + of_rest,
        ]
    return values


def _covariance_and_slopes(arm: Products) -> list[Covariance]:
    """Return an arm's C, and its derivatives in the variances between and within networks."""
    means = np.linalg.inv(arm[()])
    matrices = means, means @ arm[_BETWEEN] @ means, means @ arm[_WITHIN] @ means
    return [Covariance(m[..., 0, 0], m[..., 0, -1], m[..., -1, -1]) for m in matrices]


def _spent_on_means(arm: Products) -> list[Array]:
    """Return an arm's share of the information's second term, for each entry."""
    means = np.linalg.inv(arm[()])
    return [
        np.trace(2 * means @ arm[a + b] - (means @ arm[a]) @ (means @ arm[b]), axis1=-2, axis2=-1)
        for a, b in _ENTRIES
    ]
