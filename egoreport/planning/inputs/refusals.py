"""What only arithmetic shows to be impossible in a study."""

import math
from collections.abc import Iterator

import numpy as np

from egoreport.outcomes import Outcome, Scale
from egoreport.planning.inputs import other_forms
from egoreport.planning.inputs.scenarios import outcomes_of, scenario_of
from egoreport.statistics import events, sizes, validity
from egoreport.statistics.allocation import split
from egoreport.statistics.design_effect import enrolled_design_effect
from egoreport.statistics.family import LARGEST_RATIO
from egoreport.statistics.hypothesis import Hypothesis
from egoreport.statistics.power import PowerFunction
from egoreport.statistics.scenario import Scenario
from egoreport.study.others import other_studies
from egoreport.study.problems import Problem
from egoreport.study.schema import Study
from egoreport.vocabulary import EFFECT_ON, ICC_LIMITS, MIN_ARM, Role

# In SDs of the outcome. Outside this range the units are surely mistaken.
EFFECT_LIMITS = (1e-6, 1e6)
MOST_NETWORKS = 2e19
_TABLE: dict[Role, str] = {"index": "index_outcome", "member": "outcome"}


def check(study: Study) -> None:
    """Raise an InputError if no trial could be like the study."""
    found = [*_design_problems(study)]
    if not found:
        found = _outcome_problems(study, sets_size=True)
        for other in other_studies(study):
            found += map(other.in_file, _outcome_problems(other.study, sets_size=other.primary))
    if found:
        raise study.source.refuse(found)


def size_problems(mean: float, sd: float, most: int | None) -> Iterator[Problem]:
    """Refuse an SD that no whole sizes have."""
    largest = most or sizes.default_largest(mean, sd)
    least, greatest = sizes.sd_limits(mean, largest)
    if sd and not least <= sd <= greatest:
        yield Problem(
            "design.members_sd",
            f"whole sizes from 1 to {largest} with a mean of {mean:g} have an SD between "
            f"{least:.4g} and {greatest:.4g}. Change it or design.members_max, or give "
            "design.member_counts.",
        )


def value_problems(study: Study) -> Iterator[Problem]:
    """Refuse an outcome's keys that its type rules out."""
    families = outcomes_of(study)
    for role in ("member", "index"):
        if found := families[role].refuse_values():
            yield Problem(f"{_TABLE[role]}.{found[0]}", found[1])
            return


def scenario_problems(study: Study, scenario: Scenario) -> Iterator[Problem]:
    """Refuse what makes no trial, whether the study's numbers are single or arrays."""
    if scenario.icc.size and np.isnan(scenario.icc).all():
        most = _inwards(float(np.max(enrolled_design_effect(scenario, ICC_LIMITS[1]))))
        cause = f"is above {most}, the most that any ICC gives with the members who enrol"
        remedy = "Check it and design.members, or put other allowances in design.inflation."
        yield Problem("outcome.design_effect", f"{cause}. {remedy}")
    if (enough := validity.enough_members(scenario)).size and not enough.any():
        cause = f"a ratio's t test needs at least {validity.FEWEST_MEMBERS} members with an outcome"
        remedy = "Remove it, and for a small trial set simulation.size = true."
        yield Problem("design.small_sample", f"{cause} in a network, on average. {remedy}")
    for role in study.roles:
        tested, key = Hypothesis.of(EFFECT_ON[role], scenario), f"effects.{EFFECT_ON[role]}_margin"
        if tested.has_margin and np.any(tested.null == 0):
            cause = "is no effect at all, which an ordinary test already rules out"
            yield Problem(key, f"{cause}. Remove it, or give the worst effect that is acceptable.")
        elif study.gives("adherence") and tested.non_inferiority.any():
            yield Problem(
                key,
                "tests non-inferiority, and with non-adherence a worse treatment would look "
                "non-inferior. Remove the adherence, and count those people as losses for a "
                "per-protocol size.",
            )


def scarcity_problems(
    study: Study, scenario: Scenario, networks: float, *, is_main: bool = True
) -> Iterator[Problem]:
    """Refuse a ratio whose formula rests on too few events in a comparison of this size."""
    if events.enough_events(scenario, networks):
        return
    count, group = min((float(n), g) for g, n in events.limiting(scenario, networks).items())
    role: Role = "index" if "indexes" in group else "member"
    simulate = "Set simulation.size = true under [simulation]"
    if study.design.networks:
        simulate = "Add a [simulation] table to get this size's real power"
    if not is_main:
        simulate = "Make it the main [outcome] of a study, where it can be simulated"
    difference = ", or analyse a risk difference" * ("difference" in study.type_of(role).analyses)
    key, advice = f"effects.{EFFECT_ON[role]}", ""
    if np.ndim(written := study.value(key)) == 0 and written >= other_forms.HUGE_RATIO:
        advice = other_forms.advice(outcomes_of(study)[role], study.scale_of(role), written)
    yield Problem(
        key,
        f"leaves {math.floor(count * 10) / 10:g} expected events among {group.replace('_', ' ')}, "
        f"and with under {events.FEWEST_EVENTS} in a group the formula for a ratio promises far "
        f"too much power. {simulate}{difference}.{advice}",
    )


def _design_problems(study: Study) -> Iterator[Problem]:
    design = study.design
    yield from size_problems(design.members or 1, design.members_sd, design.members_max)
    if design.power <= design.alpha * 1.001:
        yield Problem("design.power", "must be well above alpha. 0.80 or 0.90 is usual.")
    arms = split(design.networks, design.allocation, design.arms) if design.networks else None
    if arms and min(arms) < MIN_ARM:
        yield Problem(
            "design.networks",
            f"gives arms of {arms[0]} and {arms[1]} at an allocation of {design.allocation:g}, and "
            f"each needs at least {MIN_ARM}. Enrol more networks, or move the allocation to 0.5.",
        )


def _outcome_problems(study: Study, *, sets_size: bool) -> list[Problem]:
    """Return the problems of the first stage that has any: each stage relies on those before."""
    if found := list(value_problems(study)) or list(_effect_problems(study)):
        return found
    scenario = scenario_of(study)
    found = list(scenario_problems(study, scenario)) or list(_correlation_problems(study, scenario))
    return found or list(_test_problems(study, scenario, sets_size))


def _effect_problems(study: Study) -> Iterator[Problem]:
    families = outcomes_of(study)
    for role in study.roles:
        key, family, scale = f"effects.{EFFECT_ON[role]}", families[role], study.scale_of(role)
        written, margin = study.value(key), study.margin_of(role)
        if reason := _refuse_effect(family, scale, written):
            yield Problem(key, reason + other_forms.advice(family, scale, written))
        elif margin is not None and (reason := _refuse_effect(family, scale, margin)):
            advice = other_forms.advice(family, scale, margin, is_margin=True)
            yield Problem(f"{key}_margin", reason + advice)
        elif margin is not None:
            gap = scale.effect(family, written) - scale.effect(family, margin)
            if abs(gap) < EFFECT_LIMITS[0] * math.sqrt(family.link_variance(0.0)):
                cause = f"equals {key}, so no size could tell them apart"
                remedy = "Give the effect that you expect there, and the one to rule out here."
                yield Problem(f"{key}_margin", f"{cause}. {remedy}")
    own = study.outcome.index_variance
    if own and not 1e-6 <= own / families["member"].link_variance(0.0) <= 1e6:
        message = "differs from the variance over a million times. Give both in the same unit."
        yield Problem("outcome.index_variance", message)


def _refuse_effect(outcome: Outcome, scale: Scale, written: float) -> str | None:
    """Return why an outcome cannot have this effect, or why it is surely mistyped."""
    shift = float(scale.shift(outcome, written))
    if not math.isfinite(shift):
        return "must be a risk between 0 and 1, over the same time as the control risk. Check it."
    if reason := outcome.refuse_shift(shift):
        return reason
    size = abs(float(scale.effect(outcome, written)))
    sds = size / math.sqrt(outcome.link_variance(0.0))
    if outcome.link.is_ratio and size > math.log(LARGEST_RATIO) + 1e-9:
        limits = f"{1 / LARGEST_RATIO:g} to {LARGEST_RATIO:g}"
        return f"is a ratio outside the limits of {limits}. Check effects.scale."
    if size and not EFFECT_LIMITS[0] <= sds <= EFFECT_LIMITS[1]:
        return (
            f"is {sds:.2g} SDs, outside the limits of {EFFECT_LIMITS[0]:g} to "
            f"{EFFECT_LIMITS[1]:g}. Give the effect and the outcome in the same unit."
        )
    return None


def _correlation_problems(study: Study, scenario: Scenario) -> Iterator[Problem]:
    own, ends = study.index_outcome.correlation, study.outcome.icc_range
    key = "outcome.icc" if own is None else "index_outcome.correlation"
    value = float(scenario.icc) if own is None else own
    low, high = map(float, validity.correlation_limits(scenario))
    if not low - 1e-12 <= value <= high + 1e-12:
        index, member = (
            f"{float(family.control):.4g} to {float(family.mean(effect)):.4g}"
            for family, effect in (
                (scenario.index, scenario.individual),
                (scenario.member, scenario.spillover),
            )
        )
        yield Problem(
            key,
            f"is impossible with risks that go from {index} for indexes and from {member} for "
            f"members: the Fréchet bound is {_inwards(low if value < 0 else high)}. Bring it "
            "nearer to 0, or the two roles' risks closer.",
        )
    if not validity.fits_network(scenario):
        bound = _inwards(float(validity.largest_index_correlation(scenario)))
        yield Problem(
            key,
            "is impossible: members of the largest network who are so little alike cannot all be "
            f"so like their index. Keep it within ±{bound}, or raise the ICC.",
        )
    if ends and not ends[0] - 1e-9 <= scenario.icc <= ends[1] + 1e-9:
        cause = (
            f"does not include {float(scenario.icc):.4g}, the ICC that the design effect implies"
        )
        yield Problem("outcome.icc_range", f"{cause}. It is a range of the ICC; widen it.")
    yield from _visit_problems(study, scenario)


def _visit_problems(study: Study, scenario: Scenario) -> Iterator[Problem]:
    icc, lasting = float(scenario.icc), study.visits.cluster_autocorrelation
    key = (
        "visits.correlation" if study.gives("visits.correlation") else "visits.baseline_correlation"
    )
    too_low, too_high = (icc > most + 1e-12 for most in validity.largest_icc_over_visits(scenario))
    low, high = map(float, validity.baseline_correlation_limits(scenario))
    if too_low:
        shared = f"the ICC of {icc:.4g}" if lasting == 1 else f"{icc * lasting:.4g}"
        yield Problem(
            key,
            f"is below {shared}, yet two visits of one person share all that two people in a "
            "network share between visits. Raise it, or lower the ICC or "
            "visits.cluster_autocorrelation.",
        )
    elif too_high:
        yield Problem(
            key,
            f"is above {_inwards(1 - icc + icc * lasting)}, the most that is possible when what a "
            "network shares fades so much. Lower it, or raise visits.cluster_autocorrelation.",
        )
    elif (b := study.visits.baseline_correlation) is not None and not low < b < high:
        bound = f"above {low:.4g}" if b <= low else f"below {_inwards(high)}"
        cause = "is impossible beside the ICC and the correlation between follow-up visits"
        yield Problem("visits.baseline_correlation", f"{cause}. Keep it {bound}.")


def _inwards(bound: float) -> str:
    return f"{math.trunc(bound * 1e4) / 1e4:g}"


def _test_problems(study: Study, scenario: Scenario, sets_size: bool) -> Iterator[Problem]:
    analysis, primary = PowerFunction.of(scenario), study.design.primary
    for name in (EFFECT_ON[role] for role in study.roles if study.margin_of(role) is not None):
        if not analysis.signal(name) > 0:
            cause = "is not passed by the effect as randomised, once [adherence] has diluted it"
            remedy = "Raise the adherence, lower the contamination, or narrow the margin."
            yield Problem(f"effects.{name}_margin", f"{cause}. {remedy}")
            return
    able = [test for test in scenario.tests if analysis.signal(test) > 0]
    if not able:
        nil = "both effects are nil" if len(study.roles) == 2 else "is no effect at all"
        message = f"{nil}, so no test can succeed. Give the effect to detect"
        key = f"effects.{EFFECT_ON[study.roles[0]]}"
        yield Problem(key, f"{message}, or for non-inferiority add {key}_margin.")
    elif sets_size and primary not in able:
        zero = next((name for name in EFFECT_ON.values() if name not in able), None)
        cause = f"effects.{zero} is nil" if zero else "the two effects cancel in the overall effect"
        yield Problem(
            "design.primary",
            f"the {primary} test cannot succeed, because {cause}. Set primary under [design] to "
            + " or ".join(f'"{test}"' for test in able)
            + ".",
        )
    elif sets_size and not math.isfinite(networks := float(analysis.networks(primary))):
        message = "is so low that the formula gives no size for it. 0.80 or 0.90 is usual."
        yield Problem("design.power", message)
    elif sets_size and networks > MOST_NETWORKS:
        cause = (
            f"would need {networks:.0e} networks, which is past the limit of {MOST_NETWORKS:.0e}"
        )
        remedy = "Check its unit, and the alpha, the allocation and the losses."
        weakest = min(
            (EFFECT_ON[role] for role in study.roles), key=lambda t: float(analysis.signal(t))
        )
        yield Problem(
            f"effects.{primary if primary in EFFECT_ON.values() else weakest}", f"{cause}. {remedy}"
        )
