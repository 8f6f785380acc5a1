"""Whole arms, from a real number of networks."""

import math

from scipy.stats import norm

from egoreport.statistics.allocation import enrol
from egoreport.statistics.power import required_networks
from tests.helpers import scenario_of

RISKS, MEMBERS = (0.99, 0.9), 5


def power(*arms):
    """Return a log risk ratio's power among independent people, by the delta method."""
    people = [MEMBERS * arm for arm in arms]
    parts = [(1 - risk) / (risk * count) for risk, count in zip(RISKS, people, strict=True)]
    effect, variance = math.log(RISKS[0] / RISKS[1]), sum(parts)
    slopes = [
        sign + effect / (2 * variance * risk * count)
        for sign, risk, count in zip((1, -1), RISKS, people, strict=True)
    ]
    kappa = math.sqrt(sum(s**2 * part for s, part in zip(slopes, parts, strict=True)) / variance)
    signal, critical = effect / math.sqrt(variance), norm.isf(0.025)
    return norm.cdf((signal - critical) / kappa) + norm.cdf((-signal - critical) / kappa)


def test_arms_are_topped_up_where_rounding_loses_power():
    ratio = {"spillover": 1.1, "scale": "risk_ratio", "analysis_scale": "risk_ratio"}
    design = {"measured": "members", "members": MEMBERS, "allocation": 0.05, "power": 0.6}
    scenario = scenario_of("spillover", control_risk=0.9, icc=0, **ratio, **design)
    networks = float(required_networks("spillover", scenario))
    assert (math.ceil(0.05 * networks), math.ceil(0.95 * networks)) == (2, 21)
    # The intervention arm is already over its share, so the control arm is the one to grow.
    control = next(size for size in range(21, 38) if power(2, size) >= 0.6)
    assert control > 21
    assert enrol("spillover", scenario) == (2, control)
