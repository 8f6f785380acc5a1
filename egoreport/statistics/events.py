"""The events expected in each group, and where they are too few for a ratio's formula."""

from collections.abc import Callable
from typing import Any

import numpy as np

from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.family import Family
from egoreport.statistics.power import required_networks
from egoreport.statistics.scenario import Scenario
from egoreport.vocabulary import EFFECT_ON, Role, Test

# Under this, so many trials have no event in some group that the formula promises far too much.
FEWEST_EVENTS = 5
_GROUPS: dict[Role, tuple[str, str]] = {
    "index": ("treated_indexes", "control_indexes"),
    "member": ("exposed_members", "control_members"),
}
# From a family and an effect to what one observation is expected to hold, if anything.
Counter = Callable[[Family, Any], Array | None]


def expected(
    scenario: Scenario,
    networks: Any,
    count: Counter = lambda family, effect: family.events(effect),
    test: Test | None = None,
) -> dict[str, Array]:
    """Return the expected count, over all visits, in each group or in those that ``test`` uses."""
    share, totals = scenario.allocation, dict[str, Array]()
    used = [role for role in scenario.roles if EFFECT_ON[role] == test] or scenario.roles
    for arm, networks_in_arm in enumerate((networks * share, networks * (1 - share))):
        pooled = arm == 1 and scenario.model == "pooled"
        for role in scenario.roles if pooled else used:
            each = count(scenario.family(role), scenario.arm_effects(role)[arm])
            if each is not None:
                group = "controls" if pooled else _GROUPS[role][arm]
                total = networks_in_arm * _observations(scenario, role) * each
                totals[group] = totals.get(group, 0.0) + total
    return totals


def of_role(scenario: Scenario, role: Role, networks: Any) -> Array:
    """Return the events expected of a role in both arms together."""
    groups = expected(scenario.vary(model="separate"), networks, test=EFFECT_ON[role])
    return np.asarray(sum(groups.values()))


def limiting(scenario: Scenario, networks: Any, test: Test | None = None) -> dict[str, Array]:
    """Return, for each group whose mean goes into a ratio, the count that must not run short.

    It is that of the trial before any inflation.
    """
    return expected(
        scenario, networks / scenario.inflation, lambda f, effect: f.limiting_events(effect), test
    )


def enough_events(scenario: Scenario, networks: Any, test: Test | None = None) -> Mask:
    """Whether the formula can be trusted with this many networks."""
    enough = np.ones((), dtype=bool)
    with np.errstate(invalid="ignore"):
        for count in limiting(scenario, networks, test).values():
            enough = enough & ~(count < FEWEST_EVENTS - 1e-9)
    return enough


def trusted_networks(test: Test, scenario: Scenario) -> Array:
    """Return the real K: inf where the effect is 0, NaN if impossible or with too few events."""
    networks = required_networks(test, scenario)
    return np.where(enough_events(scenario, networks, test), networks, np.nan)


def _observations(scenario: Scenario, role: Role) -> Array:
    """Return the measurements of a role that are expected from one enrolled network."""
    kept = 1 - scenario.index_loss
    if role == "member":
        kept = (1 - scenario.member_loss) * scenario.enrolled_members
    visits = scenario.visits * (1 - scenario.missed_visits)
    return np.asarray((1 - scenario.network_loss) * kept * visits)
