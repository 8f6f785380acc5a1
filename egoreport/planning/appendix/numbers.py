"""The plan with the further numbers that only the report shows."""

from dataclasses import dataclass
from functools import cached_property

from egoreport.planning.appendix.walk import Step, allowances, papers_joint_networks
from egoreport.planning.appendix.working import Working, work_through
from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.allocations import Allocations, compare_allocations
from egoreport.planning.sensitivity.curves import Curves
from egoreport.planning.sensitivity.grids import Grid, make_grid, solves
from egoreport.planning.sensitivity.tipping_points import Tolerances, tolerances
from egoreport.statistics.power import reaches
from egoreport.vocabulary import Progress, Solve


@dataclass(frozen=True)
class Appendix:
    """Every number in the report. Each is worked out when it is first asked for."""

    plan: Plan
    progress: Progress

    @cached_property
    def grids(self) -> dict[Solve, Grid]:
        """Each quantity that can be solved for, over the study's scenarios."""
        return {s: make_grid(self.plan, s, self.progress) for s in solves(self.plan.study)}

    @cached_property
    def curves(self) -> Curves:
        """The sweeps of every test."""
        return Curves(self.plan, self.plan.tests)

    @cached_property
    def allocations(self) -> Allocations:
        """What another allocation would save."""
        return compare_allocations(self.plan)

    @cached_property
    def tolerances(self) -> tuple[Tolerances, ...]:
        """The tipping points of the main outcome, and of another that sets the size."""
        return tuple(tolerances(outcome) for outcome in (self.plan, self.plan.sized_by) if outcome)

    @cached_property
    def allowances(self) -> tuple[Step, ...]:
        """What each allowance adds to the size."""
        return allowances(self.plan)

    @cached_property
    def working(self) -> Working:
        """The main outcome's calculation."""
        return work_through(self.plan)

    @cached_property
    def sizing_working(self) -> Working | None:
        """The calculation of another outcome that sets the size."""
        return work_through(self.plan.sized_by) if self.plan.sized_by else None

    @cached_property
    def papers_joint_networks(self) -> int | None:
        """The K of the paper's closed form for the joint test, where it applies and differs."""
        return papers_joint_networks(self.plan)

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
    def varies_icc(self) -> bool:
        """Whether it does enough to show: one estimate takes several people from a network."""
        design, sizes = self.plan.study.design, self.plan.inputs.sizes
        mixes_roles = design.model == "pooled" or design.primary in ("overall", "joint")
        return mixes_roles or (self.icc_matters and sizes.largest > 1)

    @property
    def compares_models(self) -> bool:
        """Whether the primary test has a size under both models."""
        needs = [each[self.plan.study.design.primary] for each in self.curves.models.values()]
        return bool(needs) and all(needs)


def make_appendix(plan: Plan, progress: Progress) -> Appendix:
    """Return the numbers of a plan's report."""
    return Appendix(plan, progress)
