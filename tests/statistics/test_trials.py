"""Check values for roles, ratios, counts, event times and visits.

They come from explicit sandwich matrices and quadrature, and from the protocols named.
"""

import math

import numpy as np
import pytest

import egoreport
from egoreport.statistics.power import PowerFunction
from tests.helpers import BASE, TESTS, scenario_of, study

A = {"members": None, "member_counts": {1: 42, 2: 30, 3: 16, 4: 7, 5: 3, 6: 2}}
B = {"network_loss": 0.05, "index_loss": 0.1, "member_loss": 0.25}
RISKS = {"control_risk": 0.3, "individual": -0.15, "spillover": -0.1}
OWN_RISKS = {"control_risk": 0.3, "index_control_risk": 0.5, "individual": -0.2, "spillover": -0.09}
COUNTS = {"outcome": "count", "control_rate": 2, "dispersion": 0.8}
COUNTS |= {"individual": -0.8, "spillover": -0.5}
EVENTS = {"outcome": "time_to_event", "control_rate": 0.2, "follow_up": 1, "follow_up_max": 3}
EVENTS |= {"dropout": 0.1, "individual": 0.6, "spillover": 0.7, "scale": "hazard_ratio"}
VISITS = {"visit_correlation": 0.5, "visits": 3}

# The changes from BASE, then Σ, κ for the one-effect tests, and K for the five tests.
CHECKS = {
    "own correlation": (
        {"index_correlation": 0.3},
        (4, 1.2, 2.2),
        (1, 1, 1),
        (256.2893, 140.9591, 125.2970, 152.3336, 266.0142),
    ),
    "own risks": (
        OWN_RISKS,
        (0.92, 0.083156, 0.41349),
        (1, 1, 1),
        (180.5238, 400.6698, 157.9874, 171.3744, 409.3728),
    ),
    "risk ratio": (
        RISKS | {"analysis_scale": "risk_ratio"},
        (13.2, 2.81886, 6.26667),
        (0.7243, 0.9088, 0.9185),
        (181.397, 283.020, 163.572, 200.314, 294.300),
    ),
    "odds ratio": (
        RISKS | {"analysis_scale": "odds_ratio"},
        (19.4958, 5.2098, 10.6845),
        (0.8136, 0.9492, 0.9532),
        (173.201, 279.921, 164.104, 191.961, 291.477),
    ),
    "own risks, risk ratio": (
        OWN_RISKS | {"analysis_scale": "risk_ratio"},
        (6.66667, 0.898051, 6.70476),
        (0.8872, 0.9583, 0.9440),
        (187.163, 403.359, 187.720, 186.258, 410.731),
    ),
    "counts": (
        COUNTS,
        (4.30667, 1.34955, 2.65333),
        (0.9322, 0.9848, 0.9905),
        (124.319, 249.341, 134.397, 141.914, 253.951),
    ),
    "counts, unequal with losses": (
        COUNTS | A | B,
        (5.14553, 1.65613, 3.56835),
        (0.9364, 0.9824, 0.9906),
        (148.918, 334.849, 173.525, 172.917, 338.068),
    ),
    "event times": (
        EVENTS,
        (13.2316, 3.70541, 7.77426),
        (0.8712, 0.9554, 0.9710),
        (367.783, 466.876, 304.422, 363.637, 522.804),
    ),
    "event times, unequal with losses": (
        EVENTS | A | B,
        None,
        None,
        (441.511, 636.300, 395.773, 454.080, 685.870),
    ),
    "three visits": (VISITS, None, None, (122.4493, 86.1417, 74.0391, 90.8850, 133.2854)),
    "a baseline": (
        VISITS | {"visits": 1, "baseline": True},
        None,
        None,
        (130.2804, 83.8280, 68.3438, 83.8939, 140.2540),
    ),
    "visits and a baseline": (
        VISITS | {"baseline": True},
        None,
        None,
        (73.3272, 48.2322, 39.8672, 48.9381, 79.1674),
    ),
    "missed visits": (
        VISITS | {"baseline": True, "missed_visits": 0.2},
        None,
        None,
        (85.0101, 55.5340, 45.7086, 56.1086, 91.6994),
    ),
}


@pytest.mark.parametrize("name", CHECKS)
def test_networks_sigma_and_kappa(name):
    changes, sigma, kappa, networks = CHECKS[name]
    design = BASE | changes
    found = [egoreport.required_networks(test, **design) for test in TESTS]
    assert found == pytest.approx(networks, rel=5e-6)
    powers = [
        egoreport.achieved_power(test, networks=k, **design)
        for test, k in zip(TESTS, networks, strict=True)
    ]
    assert powers == pytest.approx([0.8] * 5, abs=5e-6)
    if sigma:
        analysis = PowerFunction.of(scenario_of(**design))
        assert list(vars(analysis.sigma).values()) == pytest.approx(sigma, rel=1e-5)
        assert [analysis.kappa(test) for test in TESTS[:3]] == pytest.approx(kappa, abs=5e-5)


def test_the_chance_of_an_event():
    family = scenario_of(**BASE | EVENTS).member
    chances = family.events(np.log([1, 0.6, 0.7]))
    assert chances == pytest.approx([0.293793, 0.190321, 0.217768], abs=5e-7)


def test_two_different_outcomes_have_no_overall_test():
    planned = study(
        outcome={"type": "binary", "variance": None, "control_risk": 0.3},
        index_outcome={"type": "continuous", "variance": 1.0, "correlation": 0.2},
        effects={"spillover": -0.1},
    )
    tests = egoreport.plan(planned)["tests"]
    found = [tests[test]["required_networks_exact"] for test in TESTS]
    assert found == pytest.approx([256.2893, 319.4486, None, 221.0326, 372.1819], abs=1e-4)


def test_tb_champ():
    """Table 5 of doi:10.1186/s13063-018-3070-0 has 742, 778 and 814 households."""
    found = egoreport.required_networks(
        "spillover",
        measured="members",
        control_risk=0.07,
        spillover=0.5,
        scale="risk_ratio",
        members=2,
        network_loss=0.1,
        icc=[0.05, 0.1, 0.15],
    )
    assert found == pytest.approx([739.10, 774.30, 809.49], abs=0.005)
    assert found == pytest.approx([742, 778, 814], rel=0.006)


def test_coriprev():
    """doi:10.1186/s13063-021-05134-7 has 110 rings an arm."""
    design = {"control_risk": 0.15, "spillover": 0.6, "scale": "risk_ratio", "icc": 0.05}
    found = egoreport.required_networks("spillover", measured="members", members=5, **design)
    assert found == pytest.approx(219.14, abs=0.005)
    assert math.ceil(found / 2) == 110


@pytest.mark.parametrize(
    ("test", "design", "exact", "published"),
    [
        pytest.param(
            "overall",
            {"members": 2, "visits": 4, "control_risk": 0.5, "individual": -0.1, "spillover": -0.1}
            | {"icc": [0.1, 0.2, 0.3], "visit_correlation": [0.1, 0.2, 0.3]},
            [67.30, 102.56, 137.81],
            [68, 103, 138],
            id="HPTN 037 protocol, Table 2",
        ),
        pytest.param(
            "individual",
            {"measured": "indexes", "visits": 5, "control_risk": 0.5, "individual": -0.15}
            | {"visit_correlation": [0.1, 0.2, 0.3]},
            [46.64, 59.97, 73.29],
            [47, 60, 74],
            id="HPTN 037 protocol, Table 3",
        ),
        pytest.param(
            "individual",
            {"measured": "indexes", "visits": 3, "individual": 0.2, "sides": 1}
            | {"visit_correlation": [0.2, 0.5, 0.8]},
            None,
            [145, 207, 268],
            id="Diggle's table, in the R package longpower",
        ),
    ],
)
def test_published_sizes_of_an_arm_with_visits(test, design, exact, published):
    arm = egoreport.required_networks(test, **design) / 2
    assert np.ceil(arm).tolist() == published
    assert exact is None or arm == pytest.approx(exact, abs=0.005)
