"""The plan with the further numbers that only the report shows."""

from dataclasses import dataclass
from functools import cached_property

from egoreport.planning.appendix.tipping import TippingPoint, tipping_points
from egoreport.planning.appendix.walk import Step, allowances, papers_joint_networks, walk
from egoreport.planning.appendix.working import Working, work_through
from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.allocations import Allocations, compare_allocations
from egoreport.planning.sensitivity.curves import Curves
from egoreport.planning.sensitivity.grids import Grid, make_grid, solves
from egoreport.planning.sensitivity.tipping_points import Level, Tolerances, tolerances
from egoreport.statistics.power import reaches
from egoreport.vocabulary import Progress, Solve


@dataclass(frozen=True)
class Appendix:
    """Every number in the report."""

    plan: Plan
    grids: dict[Solve, Grid]
    curves: Curves
    allocations: Allocations
    tolerances: tuple[Tolerances, ...]
    levels: tuple[Level, ...]
    tipping: tuple[TippingPoint, ...]
    walk: tuple[Step, ...]
    allowances: tuple[Step, ...]
    working: Working
    sizing_working: Working | None
    papers_joint_networks: int | None

    @cached_property
    def primary_curves(self) -> Curves:
        """The sweeps of the primary test alone."""
        return Curves(self.plan, [self.plan.study.design.primary])

    def has_gaps(self, figure: str) -> bool:
        """Whether part of a figure is blank, so that its caption should say why."""
        if figure == "power":
            return self.curves.power_has_gaps
        return (self.primary_curves if figure == "primary_needs" else self.curves).needs_have_gaps

    def reaches_target(self, power: float) -> bool:
        """Whether a power counts as reaching the study's target."""
        return bool(reaches(power, self.plan.study.design.power))

    @property
    def icc_matters(self) -> bool:
        """Whether the primary test's power depends on the members and their ICC."""
        design = self.plan.study.design
        return design.primary != "individual" or design.model == "pooled"

    @property
    def compares_models(self) -> bool:
        """Whether the primary test has a size under both models."""
        needs = [each[self.plan.study.design.primary] for each in self.curves.models.values()]
        return bool(needs) and all(needs)


def make_appendix(plan: Plan, progress: Progress) -> Appendix:
    """Work out the grids, curves, tipping points and working of a plan."""
    return Appendix(
        plan,
        {solve: make_grid(plan, solve, progress) for solve in solves(plan.study)},
        Curves(plan, plan.tests),
        compare_allocations(plan),
        tuple(tolerances(outcome) for outcome in (plan, plan.sized_by) if outcome),
        *tipping_points(plan),
        walk(plan),
        allowances(plan),
        work_through(plan),
        work_through(plan, plan.sized_by) if plan.sized_by else None,
        papers_joint_networks(plan),
    )
