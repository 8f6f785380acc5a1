"""Count how often each test rejects in simulated trials."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from egoreport.simulation.analysis import Analysis
from egoreport.simulation.draw import Trial, draw
from egoreport.statistics.arrays import blocks
from egoreport.vocabulary import Test

# The batches cut the random stream, so another size would give other numbers.
_MEASUREMENTS_A_BATCH = 250_000


@dataclass(frozen=True)
class Tally:
    """The trials whose fit ``failed``, and those that are ``counted``.

    ``stopped`` is how many of the latter each test first rejected at each look.
    """

    failed: int
    counted: int
    stopped: dict[Test, tuple[int, ...]]

    @property
    def rejected(self) -> dict[Test, int]:
        """The counted trials in which each test rejected at any look."""
        return {test: sum(counts) for test, counts in self.stopped.items()}


def tally(
    trial: Trial,
    analysis: Analysis,
    arms: tuple[int, int],
    trials: int,
    seed: tuple[int, ...],
    advance: Callable[[int], None],
) -> Tally:
    """Draw and analyse this many trials."""
    rng = np.random.default_rng(seed)
    # A fit keeps sums for every network size, which outweigh the people in a very small trial.
    weight = max(sum(arms) * trial.measurements, 8 * len(trial.size_shares), 50)
    failed, counted = 0, 0
    rejected = {test: np.zeros(len(analysis.looks) + 1, dtype=int) for test in analysis.tests}
    for batch in blocks(trials, max(int(_MEASUREMENTS_A_BATCH / weight), 1)):
        count = batch.stop - batch.start
        succeeded, decisions = analysis.decide(draw(trial, arms, count, rng))
        counts = succeeded | analysis.counts_failures
        failed += count - int(succeeded.sum())
        counted += int(counts.sum())
        for test, by_look in rejected.items():
            by_look += (counts & decisions[test]).sum(axis=1)
        advance(count)
    stopped = {
        test: tuple(np.diff(so_far, prepend=0).tolist()) for test, so_far in rejected.items()
    }
    return Tally(failed, counted, stopped)
