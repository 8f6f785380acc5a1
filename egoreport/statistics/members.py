"""The number of members that a trial of a given size needs.

Power need not rise with the number of members, so each search first climbs a ladder of sizes and
then looks between the rungs, both for the first crossing and for a peak that no rung met.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.events import enough_events
from egoreport.statistics.power import PowerFunction
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import find_root, first_whole, minimise
from egoreport.statistics.surplus import NEAR, least_surplus, surplus
from egoreport.statistics.validity import possible
from egoreport.vocabulary import MAX_MEMBERS, Test

_WHOLE = np.array(
    [1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 23, 32, 45, 70, 110, 180, 300, 550, 999, MAX_MEMBERS], float
)
_FRACTIONS = np.array([1e-12, 1e-4, 0.01, 0.05, 0.15, 0.3, 0.6])
_REAL = np.concatenate([_FRACTIONS, _WHOLE])


@dataclass(frozen=True)
class Members:
    """The sizes of equal networks that reach the target: inf if none does, NaN if impossible.

    ``whole`` is the smallest whole size. ``exact`` is the lowest real size by the paper's closed
    forms, 0 if every small size will do, and NaN with losses, recruitment or small-sample tests.
    Where no whole size will do, ``fewest_networks`` is the real K at which one would.
    """

    whole: Array
    exact: Array
    fewest_networks: Array


@dataclass(frozen=True, eq=False)
class Ladder:
    """A row of scenarios, each with its number of networks. Every test climbs the same rungs."""

    scenario: Scenario
    networks: Array

    @classmethod
    def of(cls, scenario: Scenario, networks: Any) -> "Ladder":
        """Take a scenario whose arrays have at most one axis."""
        shape = np.broadcast_shapes(scenario.shape, np.shape(networks), (1,))
        return cls(scenario, np.broadcast_to(np.asarray(networks, dtype=float), shape))

    def solve(self, test: Test) -> Members:
        """Return the sizes that a test needs."""
        with np.errstate(all="ignore"):
            values = surplus(self._rungs, test, self.networks, screened=True)
            whole, fewest = self._whole(test, values)
            exact = self._exact(test, values, whole)
            sound = possible(self.scenario)
            whole, exact = (
                np.where(sound & self._has_events(test, size), size, np.nan)
                for size in (whole, exact)
            )
        return Members(whole, exact, np.where(sound, fewest, np.nan))

    @cached_property
    def _rungs(self) -> PowerFunction:
        return self._at(_WHOLE[:, None])

    @cached_property
    def _fractions(self) -> PowerFunction:
        return self._smooth()._at(_FRACTIONS[:, None])

    def _smooth(self) -> "Ladder":
        scenario = self.scenario.vary(
            real_members=True, member_loss=0.0, missed_visits=0.0, member_recruitment=1.0
        )
        return Ladder(scenario, self.networks)

    def _at(self, members: Array) -> PowerFunction:
        return PowerFunction.of(self.scenario.with_members(members))

    def _only(self, these: Any) -> "Ladder":
        return Ladder(self.scenario.take(self.networks.shape, these), self.networks[these])

    def _surplus(self, test: Test, members: Array) -> Array:
        return surplus(self._at(members), test, self.networks)

    def _passes(self, test: Test, members: Array) -> Mask:
        analysis = self._at(members)
        return np.asarray(surplus(analysis, test, self.networks) >= least_surplus(analysis, test))

    def _has_events(self, test: Test, members: Array) -> Any:
        if not self.scenario.has_ratio:
            return True
        sized = self.scenario.with_members(np.ceil(members).clip(1))
        return enough_events(sized, self.networks, test) | np.isinf(members)

    def _whole(self, test: Test, values: Array) -> tuple[Array, Array]:
        passed = values >= least_surplus(self._rungs, test)
        high = np.where(passed.any(axis=0), _WHOLE[passed.argmax(axis=0)], np.inf)
        fewest = np.full(high.shape, np.nan)
        if (lost := np.flatnonzero(np.isinf(high))).size:
            part = self._only(lost)
            best, needed = part._best(test, values[:, lost])
            found = part._passes(test, best)
            high[lost], fewest[lost] = (
                np.where(found, best, np.inf),
                np.where(found, np.nan, needed),
            )
        low = np.append(0.0, _WHOLE)[np.searchsorted(_WHOLE, high)]
        if (wide := np.flatnonzero(np.isfinite(high) & (high - low > 1))).size:
            part = self._only(wide)
            high[wide] = first_whole(lambda size: part._passes(test, size), low[wide], high[wide])
        return high, fewest

    def _best(self, test: Test, values: Array) -> tuple[Array, Array]:
        """Return the whole size that needs the fewest networks, and that K.

        Take the size with most power and find its K. If another size has more power at that K, it
        needs fewer, so start again from there. One root then serves for the whole ladder.
        """
        best = _WHOLE[values.argmax(axis=0)]
        needed = np.array(np.broadcast_to(self._at(best).networks(test), best.shape))
        open_ = np.flatnonzero(np.isfinite(needed))
        while open_.size:
            peak = Ladder(self._only(open_).scenario, needed[open_])._peak(test)
            open_, peak = open_[moved := peak != best[open_]], peak[moved]
            if open_.size:
                fewer = np.broadcast_to(self._only(open_)._at(peak).networks(test), peak.shape)
                open_ = open_[better := fewer < needed[open_] * (1 - 1e-12)]
                best[open_], needed[open_] = peak[better], fewer[better]
        return best, needed

    def _peak(self, test: Test) -> Array:
        """Return the whole size near the best rung after which power stops rising."""
        values = surplus(self._rungs, test, self.networks, screened=True)
        before, after = _around_best(_WHOLE, values)
        peak = _WHOLE[values.argmax(axis=0)]
        if (wide := np.flatnonzero(after - before > 2)).size:
            part = self._only(wide)

            def falls(size: Array) -> Mask:
                here, next_ = part._surplus(
                    test, np.stack([size, np.minimum(size + 1, MAX_MEMBERS)])
                )
                return np.asarray(here >= next_)

            peak[wide] = first_whole(falls, before[wide] - 1, after[wide])
        return np.asarray(peak)

    def _exact(self, test: Test, on_rungs: Array, whole: Array) -> Array:
        defined = ~self.scenario.has_loss & (not self.scenario.small_sample)
        if not defined.any():
            return np.full(whole.shape, np.nan)
        smooth = self._smooth()
        values = np.vstack([surplus(self._fractions, test, self.networks, screened=True), on_rungs])
        passed = values >= 0
        high = np.where(passed.any(axis=0), _REAL[passed.argmax(axis=0)], np.inf)
        before, after = _around_best(_REAL, values)
        hopeful = (values.max(axis=0) > -NEAR) | np.isfinite(whole)
        if (peaked := np.flatnonzero(np.isinf(high) & hopeful & (after < MAX_MEMBERS))).size:
            part = smooth._only(peaked)
            ends = before[peaked], after[peaked]
            high[peaked] = minimise(lambda size: -part._surplus(test, size), *ends, steps=24)
        root = np.where(passed[0], 0.0, np.inf)
        if (crossed := np.flatnonzero(np.isfinite(high) & ~passed[0])).size:
            part, low = smooth._only(crossed), _REAL[np.searchsorted(_REAL, high[crossed]) - 1]
            found = find_root(lambda size: part._surplus(test, size), low, high[crossed])
            root[crossed] = np.where(np.isnan(found), np.inf, found)
        return np.where(defined, root, np.nan)


def solve_members(test: Test, scenario: Scenario, networks: Any) -> Members:
    """Return the sizes that one test needs, for one scenario or a row of them."""
    shape = np.broadcast_shapes(scenario.shape, np.shape(networks))
    found = Ladder.of(scenario, networks).solve(test)
    return Members(*(values.reshape(shape) for values in vars(found).values()))


def required_members(test: Test, scenario: Scenario, networks: Any) -> Array:
    """Return the smallest whole size alone."""
    return solve_members(test, scenario, networks).whole


def _around_best(ladder: Array, values: Array) -> tuple[Array, Array]:
    best = values.argmax(axis=0)
    return ladder[np.maximum(best - 1, 0)], ladder[np.minimum(best + 1, ladder.size - 1)]
