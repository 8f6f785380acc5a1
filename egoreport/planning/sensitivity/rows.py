"""Solve every test for a long row of scenarios, a block at a time."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from egoreport.statistics.arrays import Array, Mask, blocks
from egoreport.statistics.detectable import as_ratio, detectable_effect, detectable_scale
from egoreport.statistics.events import enough_events, trusted_networks
from egoreport.statistics.members import Ladder
from egoreport.statistics.power import achieved_power
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import round_up
from egoreport.statistics.validity import possible
from egoreport.vocabulary import ONE_EFFECT_TESTS, Progress, Solve, Test

Columns = dict[str, Array]
_BLOCK = 5000
_THREADS = min(os.cpu_count() or 1, 4)  # NumPy works outside the interpreter's lock.


def solve_rows(
    solve: Solve, scenarios: Scenario, networks: Array, progress: Progress
) -> tuple[dict[Test, Columns], dict[Test, Mask]]:
    """Return each test's results, NaN where there is none, and where events are too few."""
    count = networks.size
    results: dict[Test, Columns] = {test: {} for test in scenarios.tests}

    def solve_block(block: slice) -> dict[Test, Columns]:
        rows = Ladder(scenarios.take((count,), block), networks[block])
        with np.errstate(all="ignore"):
            return {test: _SOLVERS[solve](test, rows) for test in results}

    parts = list(_small_blocks(count) if scenarios.small_sample else blocks(count, _BLOCK))
    pool = ThreadPoolExecutor(_THREADS)
    try:
        for block, solved in zip(parts, pool.map(solve_block, parts), strict=True):
            for test, columns in solved.items():
                for name, values in columns.items():
                    if name not in results[test]:
                        results[test][name] = np.empty(count)
                    results[test][name][block] = values
            progress(f"Solving the {solve} grid", block.stop, count)
    finally:
        pool.shutdown(cancel_futures=True)
    scarce = {test: _scarce(test, scenarios, networks, found) for test, found in results.items()}
    for columns in results.values():
        for values in columns.values():
            values[np.isinf(values)] = np.nan
    return results, scarce


def _small_blocks(count: int) -> Iterator[slice]:
    """Start small and double, since t tests are slow and progress should show within seconds."""
    start, size = 0, _BLOCK // 40
    while start < count:
        yield slice(start, min(start + size, count))
        start, size = start + size, min(2 * size, _BLOCK // 5)


def _scarce(test: Test, scenario: Scenario, networks: Array, solved: Columns) -> Mask:
    """Mark the scenarios whose result is missing, or not to be believed, for want of events."""
    for name in ("required_networks_exact", "required_members"):
        if name in solved:
            return np.isnan(solved[name]) & possible(scenario) & scenario.has_ratio
    few = ~enough_events(scenario, networks, test) & ("power" in solved)
    return np.broadcast_to(few, networks.shape)


def _networks(test: Test, rows: Ladder) -> Columns:
    exact = trusted_networks(test, rows.scenario)
    return {"required_networks": round_up(exact), "required_networks_exact": exact}


def _power(test: Test, rows: Ladder) -> Columns:
    return {"power": achieved_power(test, rows.scenario, rows.networks)}


def _detectable(test: Test, rows: Ladder) -> Columns:
    scenario, networks = rows.scenario, rows.networks
    size = detectable_effect(test, scenario, networks) if test in ONE_EFFECT_TESTS else np.nan
    solved = {"detectable_effect": size}
    if scenario.has_ratio:
        solved["detectable_ratio"] = as_ratio(test, scenario, size)
    solved["detectable_scale"] = detectable_scale(test, scenario, networks)
    return {name: np.where(possible(scenario), values, np.nan) for name, values in solved.items()}


def _members(test: Test, rows: Ladder) -> Columns:
    found = rows.solve(test)
    return {
        "required_members": found.whole,
        "required_members_exact": found.exact,
        "fewest_networks": round_up(found.fewest_networks),
    }


_SOLVERS: dict[Solve, Callable[[Test, Ladder], Columns]] = {
    "networks": _networks,
    "power": _power,
    "detectable": _detectable,
    "members": _members,
}
