"""Time egoreport against a yardstick in the same run. Exits 1 if a limit is missed.

Each pair is timed in turn, five times, and the ratio is of the medians. Unix only.
"""

import compileall
import os
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import egoreport
from benchmarks.running import report
from tests.helpers import COUNT, EVENT_TIME, MEMBERS_ONLY, MINIMAL, RISK_RATIO, TESTS, toml

ROUNDS, MOST_MEGABYTES = 5, 500
Job = Callable[[], object]

VISITS = {"count": 3, "correlation": 0.5, "missed": 0.2, "baseline": True}
# None of these studies should slow `calc` by more than half.
KINDS = {
    "a ratio": toml(RISK_RATIO),
    "a count": toml(COUNT),
    "an event time": toml(EVENT_TIME),
    "visits": toml(visits=VISITS),
    "correlations that fade": toml(
        visits=VISITS | {"baseline_correlation": 0.4, "cluster_autocorrelation": 0.8}
    ),
    "recruitment, adherence and an inflation": toml(
        recruitment={"members": 0.8, "indexes": 0.6},
        adherence={"intervention": 0.85, "contamination": 0.05},
        design={"inflation": 1.1, "inflation_reason": "differences between clinics"},
    ),
    "a ratio and few networks": toml(
        RISK_RATIO,
        MEMBERS_ONLY,
        effects={"spillover": 0.3},
        design={"members": 10, "small_sample": True},
    ),
    "a design effect": MINIMAL.with_name("household_efficacy.toml").read_text("utf-8"),
    "a margin": MINIMAL.with_name("non_inferiority.toml").read_text("utf-8"),
}


@dataclass
class Command:
    """A Python process. ``megabytes`` is the most memory that any run of it has taken."""

    arguments: tuple[object, ...]
    megabytes: float = 0.0

    def __call__(self) -> None:
        quiet = subprocess.DEVNULL
        command = [sys.executable, *map(str, self.arguments)]
        process = subprocess.Popen(command, stdout=quiet, stderr=quiet)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise RuntimeError(f"{command} failed")
        unit = 1 if sys.platform == "darwin" else 1024
        self.megabytes = max(self.megabytes, usage.ru_maxrss * unit / 1e6)


def cli(*arguments: object) -> Command:
    return Command(("-m", "egoreport", *arguments))


@contextmanager
def one_core() -> Iterator[None]:
    """Hold this process, and so the commands that it starts, to one core."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def medians(*jobs: Job) -> list[float]:
    seconds: list[list[float]] = [[] for _ in jobs]
    for _ in range(ROUNDS):
        for job, times in zip(jobs, seconds, strict=True):
            start = time.perf_counter()
            job()
            times.append(time.perf_counter() - start)
    return [statistics.median(times) for times in seconds]


def at_most(name: str, limit: float, job: Job, yardstick: Job) -> tuple[str, bool]:
    ours, theirs = medians(job, yardstick)
    ratio = ours / theirs
    return f"{name}: {ratio:.2f} times as long ({ours:.2f} s, {theirs:.2f} s)", ratio <= limit


def faster(name: str, job: Job, count: int, yardstick: Job, few: int) -> tuple[str, bool]:
    ours, theirs = np.array(medians(job, yardstick)) / (count, few)
    times = f"{ours * 1e6:.0f} µs, {theirs * 1e3:.1f} ms"
    return f"{name}: {theirs / ours:.0f} times faster ({times})", theirs / ours >= 500


def memory(name: str, command: Command) -> tuple[str, bool]:
    command()
    return f"{name}: {command.megabytes:.0f} MB", command.megabytes <= MOST_MEGABYTES


def scenarios(count: int) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(1)
    return {
        "individual": rng.uniform(0.2, 0.8, count),
        "spillover": rng.uniform(0.2, 0.8, count),
        "icc": rng.uniform(0, 0.5, count),
        "members": rng.integers(1, 11, count),
        "allocation": rng.uniform(0.2, 0.8, count),
    }


def solve_all(count: int, **outcome: object) -> list[np.ndarray]:
    inputs = scenarios(count) | outcome
    return [egoreport.required_networks(test, **inputs) for test in TESTS]


def solve_plainly(count: int) -> list[float]:
    """Return the conjunctive K alone, by brentq over SciPy's bivariate normal."""
    from scipy import optimize, stats

    from tests.oracles import pooled_sigma

    def shortfall(networks: float, signals: np.ndarray, r: float) -> float:
        corners = (
            stats.multivariate_normal.cdf(
                np.sqrt(networks) * signals * (a, b) - 1.959963985,
                cov=[[1, a * b * r], [a * b * r, 1]],
            )
            for a in (1, -1)
            for b in (1, -1)
        )
        return float(sum(corners) - 0.8)

    roots = []
    for *effects, icc, members, allocation in zip(*scenarios(count).values(), strict=True):
        sigma = pooled_sigma({int(members): 1}, allocation, icc)
        sd = np.sqrt(np.diag(sigma))
        roots.append(optimize.brentq(shortfall, 1, 1e5, (effects / sd, sigma[0, 1] / sd.prod())))
    return roots


def fit_plainly(trials: int) -> None:
    from statsmodels.regression.mixed_linear_model import MixedLM

    rng, network = np.random.default_rng(1), np.repeat(np.arange(196), 3)
    treated, is_index = network < 98, np.arange(588) % 3 == 0
    design = np.column_stack([np.ones(588), treated & is_index, treated & ~is_index])
    for _ in range(trials):
        noise = rng.normal(0, 0.1**0.5, 196)[network] + rng.normal(0, 0.9**0.5, 588)
        with warnings.catch_warnings(action="ignore"):
            MixedLM(design @ [0, -0.35, -0.35] + noise, design, network).fit(reml=True)


def measurements(folder: Path) -> Iterator[tuple[str, bool]]:
    def study(name: str, **tables: object) -> Path:
        (folder / name).write_text(toml(**tables))
        return folder / name

    def steps(count: int) -> dict[str, float]:
        return {"from": 0.5 / count, "to": 0.5, "step": 0.5 / count}

    # A child starts with its parent's peak memory, so these come before the parent grows.
    build = cli("build", MINIMAL, "-o", folder / "out")
    yield memory("build", build)
    solving = "from benchmarks.speed import solve_all; solve_all(100_000)"
    yield memory("Five K for 100,000 scenarios", Command(("-c", solving)))
    yield memory("100,000 simulated trials", cli("simulate", MINIMAL, "--trials", 100_000))

    calc = cli("calc", MINIMAL)
    yield at_most("calc, against its import", 2.2, calc, Command(("-c", "import scipy.special")))
    imports = Command(("-c", "import scipy.special, pandas, matplotlib.figure, weasyprint"))
    yield at_most("build, against its imports", 2.5, build, imports)
    if hasattr(os, "sched_setaffinity"):
        with one_core():
            yield at_most("The same, on one core", 2.5, build, imports)
    other = cli("calc", kind := folder / "kind.toml")
    for name, text in KINDS.items():
        kind.write_text(text, "utf-8")
        yield at_most(f"calc with {name}, against the minimal sample", 1.5, other, calc)
    loss = {"networks": 0.05, "indexes": 0.1, "members": 0.25}
    axes = {"members": list(range(3, 31, 3)), "icc": steps(10), "member_loss": steps(10)}
    lossy = cli("grid", study("lossy.toml", loss=loss, sensitivity=axes))
    yield at_most("A grid of 1,000 with losses, against calc", 3, lossy, calc)
    large, small = (
        study(f"{count}.toml", sensitivity={"icc": steps(count), "allocation": steps(100)})
        for count in (1000, 100)
    )
    grids = (partial(egoreport.grid, path) for path in (large, small))
    yield at_most("A grid of 100,000, against 10,000", 12, *grids)
    heavy = cli("build", large, "-o", folder / "large")
    yield at_most("A build with that grid, against the minimal sample's", 3, heavy, build)
    counts = {"outcome": "count", "scale": "rate_ratio", "control_rate": 2, "dispersion": 0.8}
    solves = partial(solve_all, 10_000, **counts), partial(solve_all, 10_000)
    yield at_most("Five K for 10,000 counts, against continuous", 10, *solves)

    np.testing.assert_allclose(solve_all(20)[-1], solve_plainly(20), rtol=1e-3)
    ours, plain = partial(solve_all, 100_000), partial(solve_plainly, 100)
    yield faster("Five K a scenario, against brentq", ours, 100_000, plain, 100)
    ours = partial(egoreport.simulate, MINIMAL, trials=2500)  # Planned effects and three nulls.
    yield faster("A simulated trial, against MixedLM", ours, 10_000, partial(fit_plainly, 10), 10)


def main() -> int:
    compileall.compile_dir(Path(egoreport.__file__).parent, quiet=1)  # As an install would.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    return report(measurements)


if __name__ == "__main__":
    sys.exit(main())
