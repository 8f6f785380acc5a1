"""What each feature of a study adds to the networks that its primary test needs."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from egoreport.outcomes.continuous import Continuous
from egoreport.planning.plan import Plan
from egoreport.planning.size.results import whole
from egoreport.statistics.power import PowerFunction
from egoreport.statistics.signals import joint_noncentrality

# These define the test and its model, and are no allowance that a trial makes. A one-sided 0.025
# is as strict as a two-sided 0.05, so a step from two sides to one would show a false saving.
_DEFINING = ("separate", "index_variance", "variances", "one_sided")


@dataclass(frozen=True)
class Step:
    """The primary test's real number of networks once one more feature is allowed for."""

    name: str
    networks: float
    change: float | None


def allowances(plan: Plan) -> tuple[Step, ...]:
    """Return the walk that starts from the study's own test and model, with nothing allowed for."""
    return _walk(plan, kept=_DEFINING)


def walk_from_the_paper(plan: Plan) -> tuple[Step, ...]:
    """Return the walk that starts from the paper's setting, with its two-sided tests."""
    return _walk(plan, kept=())


def papers_joint_networks(plan: Plan) -> int | None:
    """Return the K of the paper's closed form for the joint test, where it applies and differs."""
    if "joint" not in plan.tests or any(_features(plan)) or plan.sized_by:
        return None
    s = plan.scenario
    variance = plan.inputs.variance * (1 + s.members * s.icc) / (s.allocation * (1 - s.allocation))
    strength = s.individual**2 + s.members * s.spillover**2
    printed = whole(joint_noncentrality(s.alpha, s.power) * variance / strength)
    return None if printed == plan.tests["joint"].required_networks else printed


def _walk(plan: Plan, kept: Collection[str]) -> tuple[Step, ...]:
    """Take the features away from the last to the first, so that the walk ends at the plan."""
    scenario, textbook = (plan.sized_by or plan).scenario, False

    def networks() -> float:
        analysis = PowerFunction.of(scenario)
        compared = (analysis.textbook() if textbook else analysis).networks(
            plan.study.design.primary
        )
        return float(compared * scenario.enrolled_per_compared)

    totals: dict[str, float] = {"rounding": plan.needed.networks}
    for name, without in reversed(list(_features(plan))):
        if name not in kept:
            totals[name] = networks()
            scenario, textbook = scenario.vary(**without), textbook or name == "kappa"
    steps = [Step("start", networks(), None)]
    for name, total in reversed(totals.items()):
        steps.append(Step(name, total, total - steps[-1].networks))
    return tuple(steps)


def _features(plan: Plan) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each way in which the study departs from the paper, with the inputs that undo it."""
    sizing, design = plan.sized_by or plan, plan.study.design
    s, inputs = sizing.scenario, sizing.inputs
    both, joint = len(s.roles) == 2, design.primary == "joint"
    index, member = (
        Continuous.of({"variance": v}) for v in (inputs.index_variance, inputs.variance)
    )
    unequal = inputs.sizes.kind != "equal" and "member" in s.roles
    fades = s.cluster_autocorrelation < 1 or s.baseline_correlation is not None
    features: tuple[tuple[str, Any, dict[str, Any]], ...] = (
        ("separate", both and s.model == "separate", {"model": "pooled"}),
        ("index_variance", inputs.index_variance != inputs.variance, {"index": member}),
        ("variances", s.variance_follows_effect, {"index": index, "member": member}),
        ("index_correlation", s.index_correlation is not None, {"index_correlation": None}),
        ("sizes", unequal, {"size_shares": None, "real_members": True}),
        ("visits", s.visits > 1, {"visits": 1}),
        ("baseline", s.baseline, {"baseline": False}),
        ("fading", fades, {"cluster_autocorrelation": 1, "baseline_correlation": None}),
        ("covariates", inputs.has_covariates, {"r2_between": 0, "r2_within": 0}),
        ("one_sided", s.sides == 1 and not joint, {"sides": 2}),
        ("missed_visits", s.missed_visits, {"missed_visits": 0}),
        ("recruitment", s.member_recruitment < 1, {"member_recruitment": 1}),
        ("network_loss", s.network_loss, {"network_loss": 0}),
        ("index_loss", s.index_loss, {"index_loss": 0}),
        ("member_loss", s.member_loss, {"member_loss": 0}),
        ("adherence", s.has_adherence, {"adherence": 1, "contamination": 0}),
        ("small_sample", s.small_sample, {"small_sample": False}),
        ("multiplicity", s.alpha != design.alpha, {"alpha": design.alpha}),
        ("kappa", s.has_ratio and not joint, {}),
        ("looks", s.looks, {"looks": None}),
        ("inflation", s.inflation > 1, {"inflation": 1}),
        ("arms", s.arms > 2, {"arms": 2}),
    )
    undone = {name for *_, without in features for name in without}
    for each in sizing.study.listed().values():
        if each.idle is not None and each.name not in undone:
            yield each.name, {each.name: each.idle}
    yield from ((name, without) for name, used, without in features if used)
