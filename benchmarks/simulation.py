"""Time the simulation against statsmodels, sizing against one simulation, and the automatic check.

Exits 1 if a limit is missed. Unix only.
"""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import statsmodels.api as sm

import egoreport
from benchmarks.running import report
from benchmarks.speed import MOST_MEGABYTES, Command, at_most, cli, medians
from benchmarks.validation import DESIGNS, design_text
from egoreport.fitting.data import People
from egoreport.planning.checks.simulated_trial import trial_of
from egoreport.planning.plan import formula_plan
from egoreport.simulation.draw import draw
from tests.simulation.trials import exposures

TRIALS, LEAST_SPEEDUP, MOST_SIZING, MOST_CHECKING = 2500, 100, 6, 1.5
COUNT, EVENT_TIME = "Count", "Event time, follow-up 1 to 3, dropout"
SIZED = ("14 networks, separate, covariates, t tests", "Risk ratio, members only, few events")
HOUSEHOLDS = "Households, risk ratio, 10% lost"
# The command, with every automatic check past its cap.
UNCHECKED = (
    "from egoreport.cli import main; from egoreport.planning.checks import verdict; "
    "verdict.MOST_AUTOMATIC_DRAWS = 0; main()"
)


def gee(people: People, family: Any) -> object:
    columns, structure = sm.add_constant(exposures(people)), sm.cov_struct.Exchangeable()
    return sm.GEE(people.outcome, columns, people.network, None, family, structure).fit().bse


def cox(people: People) -> object:
    return sm.PHReg(people.time, exposures(people), people.outcome).fit(groups=people.network).bse


YARDSTICKS = {
    COUNT: ("GEE", partial(gee, family=sm.families.NegativeBinomial(alpha=0.8))),
    "Odds ratio": ("GEE", partial(gee, family=sm.families.Binomial())),
    EVENT_TIME: ("PHReg", cox),
}


def speedup(name: str) -> tuple[str, bool]:
    """Our time covers planning, drawing and fitting; statsmodels' only the fit."""
    study = egoreport.parse_study(design_text(DESIGNS[name], design={"networks": 200}))
    people = draw(trial_of(formula_plan(study).scenario), (100, 100), 1, np.random.default_rng(1))
    label, fit = YARDSTICKS[name]
    ours, theirs = medians(partial(egoreport.simulate, study, trials=TRIALS), partial(fit, people))
    ours /= 4 * TRIALS  # The planned effects and three nulls.
    times = f"{ours * 1e6:.0f} µs, {theirs * 1e3:.0f} ms"
    line = f"{name}, against {label}: {theirs / ours:.0f} times faster ({times})"
    return line, theirs / ours >= LEAST_SPEEDUP


def sizing(name: str) -> tuple[str, bool]:
    plain = egoreport.parse_study(design_text(DESIGNS[name]))
    sized = design_text(DESIGNS[name], design={"networks": None}, simulation={"size": True})
    ours, theirs = medians(
        partial(egoreport.simulate, egoreport.parse_study(sized)),
        partial(egoreport.simulate, plain),
    )
    times = f"{ours:.2f} s, {theirs:.2f} s"
    line = f"{name}, sized by simulation: {ours / theirs:.1f} times one simulate ({times})"
    return line, ours / theirs <= MOST_SIZING


def checking(folder: Path) -> tuple[str, bool]:
    path = folder / "households.toml"
    path.write_text(design_text(DESIGNS[HOUSEHOLDS]), encoding="utf-8")
    checked, unchecked = (("build", path, "-o", folder / name) for name in ("checked", "unchecked"))
    name = "A build with the automatic check, against one without"
    measured = at_most(name, MOST_CHECKING, cli(*checked), Command(("-c", UNCHECKED, *unchecked)))
    results = [(build[-1] / "results.json").read_text("utf-8") for build in (checked, unchecked)]
    if ["automatic_check" in text for text in results] != [True, False]:
        raise RuntimeError("The two builds should differ in the automatic check.")
    return measured


def memory(name: str, folder: Path, **tables: dict[str, Any]) -> tuple[str, bool]:
    path = folder / "study.toml"
    path.write_text(design_text(DESIGNS[name], **tables), encoding="utf-8")
    command = cli("simulate", path)
    command()
    return f"{name}, peak memory: {command.megabytes:.0f} MB", command.megabytes < MOST_MEGABYTES


def measurements(folder: Path) -> Iterator[tuple[str, bool]]:
    # A child starts with its parent's peak memory, so these come before the parent grows.
    yield memory("Count, 4 visits", folder)
    largest = {"design": {"networks": 333_000}, "simulation": {"trials": 10}}
    yield memory(EVENT_TIME, folder, interim={"looks": 3}, **largest)
    yield checking(folder)
    yield from map(speedup, YARDSTICKS)
    yield from map(sizing, SIZED)


def main() -> int:
    return report(measurements)


if __name__ == "__main__":
    sys.exit(main())
