"""What is said beside a pilot's numbers: warnings, notices and what was assumed."""

import math

from egoreport.pilot.estimate import Pilot
from egoreport.pilot.models.sample import Effect
from egoreport.present import numbers as n
from egoreport.text import shorten

# An effect under this many standard errors has a 95% interval wider than ±50% of itself.
_NOISY = 4
_ONE_IS_THE_INDEX = "One person in each network was counted as its index, and the rest as members."
_BY_ROLE = "The variance and the ICC allow for the difference."
_CONTACTS_ONLY = "If the file lists only the contacts, add --measured members."


def warnings(pilot: Pilot) -> list[str]:
    """Return the reasons to distrust the estimates."""
    account, found = pilot.account, pilot.fit.components
    said = list(account.doubts)
    if len(account.sheets) > 1:
        first, *others = (f'"{shorten(title)}"' for title in account.sheets)
        said.append(
            f"The sheet {first} was read, though the columns are also in {n.listing(others)}. "
            "Choose with --sheet."
        )
    if pilot.nearly_binary:
        said.append(
            "The outcome has just two main values, but was fitted as continuous because not all "
            "are 0 or 1. If it is binary, say which value is the event with --event-label, and "
            "name any stray codes with --missing."
        )
    if found.icc == 0 and found.icc_interval:
        said.append(
            "The ICC is estimated as 0, as often happens in a small pilot. Do not plan on 0: "
            f"values up to {n.figures(found.icc_interval[1], 2)} fit these data."
        )
    if any(e and abs(e.estimate) < _NOISY * e.se for e in pilot.effects.values()):
        said.append(
            "The pilot's effects are too noisy to plan on: see their intervals. Plan on the "
            "smallest effects that would matter instead."
        )
    said += [
        f"The {name} effect cannot be estimated, since a group has no events or does not vary. "
        "Plan on the smallest effect that would matter."
        for name, effect in pilot.effects.items()
        if effect is None
    ]
    if account.without_index:
        said.append(
            f"No row is the index in {n.counted(account.without_index, 'network')}, so everyone "
            f"there counts as a member. Check --role. {_CONTACTS_ONLY}"
        )
    if pilot.has_clear_gap and pilot.separate:
        said.append(
            f"Untreated {_gap(pilot)}. The pooled effects compare the two roles, so they are "
            'biased. Use the separate model\'s estimates, and plan with model = "separate". '
            + _BY_ROLE
        )
    return said


def notices(pilot: Pilot) -> list[str]:
    """Return the remarks that leave the estimates as they are."""
    request, account = pilot.request, pilot.account
    alone = account.member_counts.get(0, 0)
    said = {
        "The outcome looks like a count: whole numbers with a tail to the right. If it counts "
        "events, add --type count, since planning it as continuous can mislead."
        + " If it is binary, name its other codes with --missing."
        * (len(account.values) <= 4): (pilot.like_a_count),
        f"{_ONE_IS_THE_INDEX} That leaves {n.counted(alone, 'network')} with no member. "
        f"{_CONTACTS_ONLY}": alone and not (request.has_roles or request.only_measured),
        "The counts vary no more than Poisson counts do, so the dispersion is given as 0.": (
            pilot.fit.inputs.get("dispersion") == 0
        ),
        "--sheet was not used: the file has no sheets.": request.sheet and not account.sheets,
        "--index-label was not used. Add --role.": request.index_label and not request.role,
        "--intervention-label was not used. Add --arm.": (
            request.intervention_label and not request.arm
        ),
    }
    if pilot.has_clear_gap and not pilot.separate:
        said[
            f"If nobody was treated, {_gap(pilot)}. Pooled effects would then be biased, so plan "
            f'with model = "separate". If some were treated, add --arm. {_BY_ROLE}'
        ] = True
    return account.notices + [text for text, applies in said.items() if applies]


def assumptions(pilot: Pilot) -> list[str]:
    """Return what had to be assumed because the file cannot say it."""
    request = pilot.request
    said = {
        f"{_ONE_IS_THE_INDEX} {_CONTACTS_ONLY}": not (request.has_roles or request.only_measured),
        "Every row is a member. The indexes are not in the file.": (
            request.measured == "members" and not (request.role or request.is_by_network)
        ),
        "A network's members end at its last filled column. Members with no outcome after that "
        "cannot be seen, so the sizes may be too small.": request.member_outcomes,
        "Every visit is a follow-up visit, with the same effects. Leave out any baseline's rows "
        "with --where, since they dilute the effects.": request.visit and request.arm,
        "The totals count only the contacts, and leave out the index.": request.cases,
        "The ICC of a count grows with the time followed. It is given for the follow-up shown. "
        "For another, add --follow-up.": request.exposure and not request.follow_up,
        "Each count was made over one unit of time. If the times differ, add --exposure.": (
            request.type == "count" and not request.exposure
        ),
    }
    return [text for text, applies in said.items() if applies]


def shown(pilot: Pilot, effect: Effect) -> tuple[float, float, float]:
    """Return an estimate and its interval as people give them: as ratios, not their logs."""
    value, low, high = effect.estimate, *effect.interval
    if pilot.kind.scale == "difference":
        return value, low, high
    return math.exp(value), math.exp(low), math.exp(min(high, 700))


def with_interval(value: float, low: float, high: float) -> str:
    """Return an estimate with its interval."""
    return f"{n.figures(value)} (95% interval {n.figures(low)} to {n.figures(high)})"


def _gap(pilot: Pilot) -> str:
    assert pilot.index_gap is not None
    by = (
        "by"
        if pilot.kind.scale == "difference"
        else f"by a {pilot.kind.scale.replace('_', ' ')} of"
    )
    return f"indexes differ from members {by} {with_interval(*shown(pilot, pilot.index_gap))}"
