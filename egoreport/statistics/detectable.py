"""The smallest effects that a trial of a given size can detect."""

from typing import Any

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.events import enough_events
from egoreport.statistics.family import Family
from egoreport.statistics.hypothesis import Hypothesis
from egoreport.statistics.power import PowerFunction, effect
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import find_root, first_crossing
from egoreport.statistics.validity import largest_factor, possible
from egoreport.vocabulary import Test

_PATH = np.linspace(0, 1, 41) ** 2


def detectable_scale(test: Test, scenario: Scenario, networks: Any) -> Array:
    """Return the factor on both effects that gives the target power, or NaN if none does."""
    factor = _factor(test, scenario, networks)
    return _if_sound(factor, test, scenario.with_effects_times(factor), networks)


def detectable_effect(test: Test, scenario: Scenario, networks: Any) -> Array:
    """Return a one-effect test's smallest detectable effect, with the planned sign.

    It is under full adherence. Against a margin it is the effect nearest to that margin.
    The overall test scales both effects together, or takes them equal if they cancel.
    """
    hypothesis = Hypothesis.of(test, scenario)
    unit = np.sqrt(_family(test, scenario).link_variance(0.0))
    direction = {
        name: np.where(hypothesis.effect == 0, unit, getattr(scenario, name))
        for name in ("individual", "spillover")
        if test in (name, "overall")
    }
    if hypothesis.has_margin:  # A swept effect may lie past the margin, so start afresh.
        room = (
            _family(test, scenario).room(hypothesis.direction)
            - hypothesis.direction * hypothesis.null
        )
        direction[test] = hypothesis.null + hypothesis.direction * np.minimum(unit, room * 0.999)
    probe = scenario.with_effects_times(0.0).vary(**direction)
    scaled = probe.with_effects_times(_factor(test, probe, networks))
    found = scenario.vary(**{name: getattr(scaled, name) for name in direction})
    return _if_sound(effect(test, scaled), test, found, networks)


def as_ratio(test: Test, scenario: Scenario, size: Any) -> Array:
    """Return a one-effect test's effect as a ratio, or NaN where it is analysed as a difference."""
    return np.asarray(np.exp(size if _family(test, scenario).link.is_ratio else np.nan))


def _family(test: Test, scenario: Scenario) -> Family:
    return scenario.index if test == "individual" else scenario.member


def _if_sound(value: Array, test: Test, found: Scenario, networks: Any) -> Array:
    return np.where(possible(found) & enough_events(found, networks, test), value, np.nan)


def _factor(test: Test, scenario: Scenario, networks: Any) -> Array:
    networks = np.asarray(networks, float)
    with np.errstate(all="ignore"):
        analysis = PowerFunction.of(scenario)
        if not (scenario.variance_follows_effect or scenario.small_sample):
            factor = np.sqrt(analysis.networks(test) / networks)
            return np.where(np.isfinite(factor), factor, np.nan)
        # At full adherence, since a mixture's effect can cross a margin as the effect grows.
        adhering = scenario.vary(adherence=1.0, contamination=0.0)
        signal, room = (
            PowerFunction.of(adhering).signal(test),
            largest_factor(scenario) * (1 - 1e-9),
        )
        highest = np.where(
            np.isfinite(room),
            room,
            500
            / (signal * np.sqrt(networks))
            / np.maximum(scenario.adherence - scenario.contamination, 0.01),
        )
        highest = np.where(signal > 0, highest, 1.0)

        def excess(share: Array) -> Array:
            scaled = analysis.with_effects_times(highest * share)
            return scaled.power(test, networks) - scenario.power

        if scenario.has_ratio:  # Power can fall again as a group runs out of events.
            depth = max(len(scenario.shape), np.ndim(networks))
            share = first_crossing(excess, _PATH.reshape(-1, *[1] * depth))
        else:  # The answer is often a tiny share; its fourth root is found in fewer steps.
            share = find_root(lambda root: excess(root**4), 0.0, 1.0) ** 4
        return np.where(signal > 0, highest * share, np.nan)
