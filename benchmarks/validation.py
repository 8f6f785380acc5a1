"""Simulate every design in designs.toml, and write docs/methods/validation.md.

Exits 1 if a design misses a standard and egoreport would not have warned of it, if a power differs
from its reference, or if a size set by simulation is not confirmed. Given words, it simulates only
the designs whose names have one of them, and prints their results in place of writing the page.
"""

import sys
import tomllib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import StrictUndefined, Template

import egoreport
from egoreport.planning.cautions import accuracy
from egoreport.planning.cautions.simulation import doubts_formula
from egoreport.planning.checks.runs import check_by_simulation
from egoreport.planning.checks.simulated_size import size_by_simulation
from egoreport.planning.checks.simulated_trial import analysis_of, trial_of
from egoreport.planning.checks.simulation import ALPHA_MARGIN
from egoreport.planning.plan import Plan, formula_plan, plan_at
from egoreport.simulation.run import tally
from egoreport.simulation.search import neighbours
from egoreport.vocabulary import no_progress
from tests.helpers import ROOT, toml

HERE = Path(__file__).parent
DESIGNS = tomllib.loads((HERE / "designs.toml").read_text(encoding="utf-8"))
SEEDS = {name: seed for seed, name in enumerate(DESIGNS, 1)}
REFERENCES = {name: own.pop("reference") for name, own in DESIGNS.items() if "reference" in own}
TRIALS = 20_000
# In points: three standard errors of the difference from a run of 10,000 trials.
REFERENCE_GAP = 1.5
_BLANK = {
    "outcome": {"variance": None, "icc": None},
    "effects": {"individual": None, "spillover": None},
    "design": {"members": None},
}


@dataclass(frozen=True)
class Row:
    """One design, in percent. ``gaps`` is each test's simulated power minus the formula's.

    ``limits`` is the widest gap allowed in each test, if a standard sets one. ``false_positives``
    is the largest of the tests' type I errors as a multiple of its own level.
    """

    name: str
    networks: int
    small_sample: bool
    holds_level: bool
    stated: float
    simulated: float
    gaps: dict[str, float]
    limits: dict[str, float]
    type_1_error: float
    false_positives: float
    failed: float
    warnings: list[str]

    @property
    def widest(self) -> str:
        return max(self.gaps, key=lambda test: abs(self.gaps[test]))

    @property
    def standards(self) -> list[bool]:
        """Whether the design meets each standard that applies to it."""
        met = [abs(self.gaps[test]) <= limit for test, limit in self.limits.items()]
        small = self.small_sample and self.networks >= 12
        if small:
            met.append(min(self.gaps.values()) >= -3)
        if small or self.holds_level:
            met.append(self.false_positives <= ALPHA_MARGIN + 1e-9)
        return met

    @property
    def reference(self) -> float | None:
        return REFERENCES.get(self.name)

    @property
    def agrees(self) -> bool:
        return self.reference is None or abs(self.simulated - self.reference) <= REFERENCE_GAP

    @property
    def verdict(self) -> str:
        return "no standard" if not self.standards else "met" if all(self.standards) else "missed"


@dataclass(frozen=True)
class Sized:
    """A design sized by simulation, with its power in percent there and one step below."""

    name: str
    formula: int | None
    networks: int
    target: float
    power: float
    below: float

    @property
    def met(self) -> bool:
        lean = self.below < self.target or self.power <= self.target + 2
        return lean and self.power >= self.target - 1.5


def design_text(tables: dict[str, Any], **changes: dict[str, Any]) -> str:
    """Return a design as a study file."""
    return toml(_BLANK, tables, **changes)


def limits(plan: Plan) -> dict[str, float]:
    networks, inputs = plan.enrolment.compared, plan.inputs
    if networks >= 100 and not inputs.has_ratio:
        return dict.fromkeys(plan.tests, 2)
    events = min(plan.expected_events.values(), default=20)
    if (inputs.has_ratio or inputs.has_visits) and networks >= 60 and events >= 20:
        return {test: 3.5 if test == "joint" else 2 for test in plan.tests}
    return {}


def simulate(name: str) -> Row:
    text = design_text(DESIGNS[name], simulation={"trials": TRIALS, "seed": SEEDS[name]})
    study = egoreport.parse_study(text)
    plan = formula_plan(study)
    check, scenario = check_by_simulation(plan, no_progress), plan.scenario
    tests, primary = check.tests, check.tests[study.design.primary]
    if plan.interim and plan.interim.counted:
        # Another role's information does not reach the planned shares at these looks.
        timed = set(plan.interim.counted)
        tests = {t: c for t, c in tests.items() if c is primary or timed >= {*scenario.roles_in(t)}}
    errors = [(each.type_1_error.value, each.level) for each in tests.values() if each.type_1_error]
    return Row(
        name,
        (check.before_inflation or plan.enrolment).compared,
        study.design.small_sample,
        holds_level=bool(plan.interim) or any(role.margin for role in plan.inputs.roles.values()),
        stated=100 * primary.formula_power,
        simulated=100 * primary.power.value,
        gaps={
            test: 100 * (each.power.value - (each.power_with_looks or each.formula_power))
            for test, each in tests.items()
        },
        limits={test: limit for test, limit in limits(plan).items() if test in tests},
        type_1_error=100 * max(rate for rate, _ in errors),
        false_positives=max(rate / level for rate, level in errors),
        failed=100 * check.failed_fits / TRIALS,
        warnings=[caution.kind for caution in plan.unsettled if doubts_formula(caution)],
    )


def size(name: str) -> Sized:
    text = design_text(DESIGNS[name], design={"networks": None}, simulation={"size": True})
    study = egoreport.parse_study(text)
    sizing = size_by_simulation(formula_plan(study), (), no_progress)

    def power(arms: tuple[int, int]) -> float:
        plan = plan_at(study, arms)
        trial, analysis = trial_of(plan.scenario), analysis_of(plan.scenario, plan.interim)
        fresh = tally(trial, analysis, arms, TRIALS, (1000 + SEEDS[name],), lambda count: None)
        return 100 * fresh.rejected[study.design.primary] / fresh.counted

    networks, formula = sum(sizing.arms), sizing.formula_enrolment
    powers = power(sizing.arms), power(neighbours(networks, study.design.allocation)[0])
    return Sized(name, formula and formula.compared, networks, 100 * study.design.power, *powers)


def write(rows: list[Row], sized: list[Sized]) -> int:
    silent = [row.name for row in rows if row.verdict == "missed" and not row.warnings]
    unconfirmed = [row.name for row in sized if not row.met]
    differing = [row.name for row in rows if not row.agrees]
    page = Template(
        (HERE / "validation.md.j2").read_text(encoding="utf-8"),
        undefined=StrictUndefined,
        keep_trailing_newline=True,
    ).render(
        rows=rows,
        sized=sized,
        silent=silent,
        trials=TRIALS,
        limits=accuracy,
        reference_gap=REFERENCE_GAP,
    )
    (ROOT / "docs/methods/validation.md").write_text(page, encoding="utf-8")
    print(f"Wrote validation.md. Missed without a warning: {', '.join(silent) or 'none'}.")
    print(f"Sizes not confirmed: {', '.join(unconfirmed) or 'none'}.")
    print(f"Powers that differ from their reference: {', '.join(differing) or 'none'}.")
    return int(bool(silent or unconfirmed or differing))


def main(words: list[str]) -> int:
    if words:
        for name in DESIGNS:
            if any(word.lower() in name.lower() for word in words):
                row = simulate(name)
                print(
                    f"{name}: {row.networks} networks, stated {row.stated:.1f}, simulated "
                    f"{row.simulated:.1f}, reference {row.reference}, widest gap "
                    f"{row.gaps[row.widest]:+.1f} ({row.widest}), type I error "
                    f"{row.type_1_error:.1f}; {row.verdict} {row.warnings}",
                    flush=True,
                )
        return 0
    with ProcessPoolExecutor() as pool:
        rows = list(pool.map(simulate, DESIGNS))
        sized = list(pool.map(size, [row.name for row in rows if row.verdict == "missed"]))
    return write(rows, sized)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
