"""What only arithmetic shows to be impossible in a study."""

import math
from collections.abc import Iterator

from egoreport.planning.inputs.scenarios import outcomes_of, scenario_of
from egoreport.statistics import events, sizes, validity
from egoreport.statistics.allocation import split
from egoreport.statistics.family import LARGEST_RATIO
from egoreport.statistics.power import PowerFunction
from egoreport.statistics.scenario import Scenario
from egoreport.study.others import other_studies
from egoreport.study.problems import Problem
from egoreport.study.schema import Study
from egoreport.vocabulary import EFFECT_ON, MIN_ARM, Role

# In SDs of the outcome. Outside this range the units are surely mistaken.
EFFECT_LIMITS = (1e-6, 1e6)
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
    yield Problem(
        f"effects.{EFFECT_ON[role]}",
        f"leaves {math.floor(count * 10) / 10:g} expected events among {group.replace('_', ' ')}, "
        f"and with under {events.FEWEST_EVENTS} in a group the formula for a ratio promises far "
        f"too much power. {simulate}{difference}.",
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
    found = list(_correlation_problems(study, scenario))
    return found or list(_test_problems(study, scenario, sets_size))


def _effect_problems(study: Study) -> Iterator[Problem]:
    families = outcomes_of(study)
    for role in study.roles:
        name, family, scale = EFFECT_ON[role], families[role], study.scale_of(role)
        written, key = getattr(study.effects, name), f"effects.{name}"
        if reason := family.refuse_shift(float(scale.shift(family, written))):
            yield Problem(key, reason)
            continue
        size = abs(float(scale.effect(family, written)))
        sds = size / math.sqrt(family.link_variance(0.0))
        if family.link.is_ratio and size > math.log(LARGEST_RATIO) + 1e-9:
            limits = f"{1 / LARGEST_RATIO:g} to {LARGEST_RATIO:g}"
            yield Problem(key, f"is a ratio outside the limits of {limits}. Check effects.scale.")
        elif size and not EFFECT_LIMITS[0] <= sds <= EFFECT_LIMITS[1]:
            yield Problem(
                key,
                f"is {sds:.2g} SDs, outside the limits of {EFFECT_LIMITS[0]:g} to "
                f"{EFFECT_LIMITS[1]:g}. Give the effect and the outcome in the same unit.",
            )
    own = study.outcome.index_variance
    if own and not 1e-6 <= own / families["member"].link_variance(0.0) <= 1e6:
        message = "differs from the variance over a million times. Give both in the same unit."
        yield Problem("outcome.index_variance", message)


def _correlation_problems(study: Study, scenario: Scenario) -> Iterator[Problem]:
    own, between_visits = study.index_outcome.correlation, study.visits.correlation
    key = "outcome.icc" if own is None else "index_outcome.correlation"
    value = study.outcome.icc if own is None else own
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
    if between_visits is not None and between_visits < study.outcome.icc - 1e-12:
        yield Problem(
            "visits.correlation",
            f"is below outcome.icc = {study.outcome.icc:g}, yet two visits of one person share all "
            "that two people in a network share. Raise it, or lower the ICC.",
        )


def _inwards(bound: float) -> str:
    return f"{math.trunc(bound * 1e4) / 1e4:g}"


def _test_problems(study: Study, scenario: Scenario, sets_size: bool) -> Iterator[Problem]:
    analysis, primary = PowerFunction.of(scenario), study.design.primary
    able = [test for test in scenario.tests if analysis.signal(test) > 0]
    if not able:
        nil = "both effects are nil" if len(study.roles) == 2 else "is no effect at all"
        message = f"{nil}, so no test can succeed. Give the effect to detect."
        yield Problem(f"effects.{EFFECT_ON[study.roles[0]]}", message)
    elif sets_size and primary not in able:
        zero = next((name for name in EFFECT_ON.values() if name not in able), None)
        cause = f"effects.{zero} is nil" if zero else "the two effects cancel in the overall effect"
        yield Problem(
            "design.primary",
            f"the {primary} test cannot succeed, because {cause}. Set primary under [design] to "
            + " or ".join(f'"{test}"' for test in able)
            + ".",
        )
    elif sets_size and not math.isfinite(analysis.networks(primary)):
        message = "is so low that the formula gives no size for it. 0.80 or 0.90 is usual."
        yield Problem("design.power", message)
