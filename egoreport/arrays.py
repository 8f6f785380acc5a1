"""The array functions of the public API: checked arguments in, NumPy values out."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from egoreport.errors import InputError
from egoreport.planning.inputs.arguments import Effects, read_arguments, read_test
from egoreport.statistics import allocation, detectable, events, members, power
from egoreport.statistics.arrays import Array, blocks
from egoreport.statistics.scenario import Scenario
from egoreport.vocabulary import MAX_MEMBERS, ONE_EFFECT_TESTS, Test

_BLOCK = 20_000


def required_networks(test: str, **design: Any) -> Array:
    """Return the real number of networks at which ``test`` has the target power.

    It is ``inf`` where the effect is 0, and NaN where the inputs are impossible together, or a
    ratio would rest on under 5 events in a group.
    Networks are taken not to overlap, and losses to be completely at random. The method is that
    of Fang, Spiegelman, Buchanan and Forastiere, arXiv:2308.00791, as in docs/method.md.

    >>> round(float(required_networks("spillover", spillover=-0.35, icc=0.1, members=2)), 2)
    121.74
    """
    return _solve(lambda t, s, _: events.trusted_networks(t, s), test, design)


def achieved_power(test: str, *, networks: ArrayLike, **design: Any) -> Array:
    """Return the power of ``test`` with this many networks, split exactly by ``allocation``."""
    return _solve(power.achieved_power, test, {**design, "networks": networks}, has_target=False)


def detectable_effect(test: str, *, networks: ArrayLike, **design: Any) -> Array:
    """Return the smallest effect that a one-effect test detects with the target power.

    It has the planned effect's sign, and is positive if no effect is given. It is on the scale of
    the analysis, so it is the log of the ratio where that is a ratio.
    """
    if read_test(test) not in ONE_EFFECT_TESTS:
        raise InputError(f"The {test} test is about two effects. Use detectable_scale.")
    given = {**design, "networks": networks}
    return _solve(detectable.detectable_effect, test, given, effects="optional")


def detectable_scale(test: str, *, networks: ArrayLike, **design: Any) -> Array:
    """Return the factor on both effects that gives the target power; NaN where none does."""
    return _solve(detectable.detectable_scale, test, {**design, "networks": networks})


def required_members(
    test: str, *, networks: ArrayLike, whole: bool = False, **design: Any
) -> Array:
    """Return the lowest real number of members, in equal networks, that reaches the target.

    It is ``inf`` where no number up to 1,000 does, and 0 where any does. It is the smallest whole
    number with ``whole=True``, and with losses or ``small_sample``, where no real one is defined.
    """

    def solve(name: Test, scenario: Scenario, total: Array) -> Array:
        found = members.solve_members(name, scenario, total)
        return np.where(
            scenario.has_loss | bool(whole or scenario.small_sample), found.whole, found.exact
        )

    measured, given = (
        str(design.get("measured")).lower(),
        {k for k, v in design.items() if v is not None},
    )
    if measured == "indexes":
        raise InputError('With measured="indexes", members play no part. Use required_networks.')
    if "icc" not in given and not (
        "design_effect" in given and given & {"members", "member_counts"}
    ):
        raise TypeError(
            "required_members needs the keyword 'icc', or 'design_effect' with the 'members' at "
            "which it holds."
        )
    # The planned size plays no part, so any that is possible will stand in.
    size = (
        {}
        if "member_counts" in design
        else {"members": MAX_MEMBERS if measured == "members" else 1}
    )
    return _solve(solve, test, {**size, **design, "networks": networks}, block=_BLOCK // 10)


def optimal_allocation(test: str, **design: Any) -> Array:
    """Return the share of indexes to treat that needs the fewest networks."""

    def solve(name: Test, scenario: Scenario, _: Array) -> Array:
        best = allocation.optimal_allocation(name, scenario)
        if not scenario.has_ratio:
            return best
        networks = events.trusted_networks(
            name, scenario.vary(allocation=np.nan_to_num(best, nan=0.5))
        )
        return np.where(np.isnan(networks), np.nan, best)

    return _solve(solve, test, design, effects="if_they_matter")


def _solve(
    solver: Callable[[Test, Scenario, Array], Array],
    test: str,
    given: dict[str, Any],
    effects: Effects = "required",
    block: int = _BLOCK,
    has_target: bool = True,
) -> Array:
    name = read_test(test)
    arguments = read_arguments(name, given, effects, has_target)
    result = np.empty(arguments.shape)
    for scenario, positions in arguments.scenarios:
        for part in blocks(positions.size, block):
            at = positions[part]
            some = scenario.take(arguments.shape, at)
            result.flat[at] = solver(name, some, arguments.networks.flat[at])
    return result[()]
