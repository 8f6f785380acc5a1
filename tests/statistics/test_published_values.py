"""Values from Fang et al. (arXiv:2308.00791), from other software, and from explicit matrices."""

import numpy as np
import pandas as pd
import pytest

import egoreport
from egoreport.statistics.power import PowerFunction
from egoreport.statistics.signals import joint_noncentrality
from tests.helpers import BASE, DATA, ROOT, TESTS, scenario_of

COUNTS = {"members": None, "member_counts": {1: 42, 2: 30, 3: 16, 4: 7, 5: 3, 6: 2}}
LOSSES = {"network_loss": 0.05, "index_loss": 0.1, "member_loss": 0.25}
SEPARATE = {"model": "separate"}
RISKS = {"control_risk": 0.3, "individual": -0.15, "spillover": -0.1}


def test_all_405_cells_of_the_papers_table_of_networks():
    table = pd.read_csv(DATA / "paper_networks.csv")
    grid = egoreport.grid(ROOT / "sample_inputs" / "paper_tables.toml")
    both = table.merge(grid, on=["test", "individual", "spillover", "icc", "allocation"])
    assert len(both) == len(grid) == 405
    assert (both.required_networks == both.correct).all()
    np.testing.assert_allclose(
        both.required_networks_exact, both.correct_exact, atol=5.1e-5, rtol=0
    )


@pytest.mark.parametrize("networks", [185, 186])
@pytest.mark.parametrize(
    ("name", "solve"),
    [("detectable", egoreport.detectable_effect), ("members", egoreport.required_members)],
)
def test_the_papers_other_tables(name, solve, networks):
    for test, rows in pd.read_csv(DATA / f"paper_{name}.csv").groupby("test"):
        found = solve(test, networks=networks, **BASE | rows[["icc", "allocation"]].to_dict("list"))
        expected = rows[f"at_{networks}_networks"].fillna(np.inf)
        np.testing.assert_allclose(np.abs(found), expected, atol=5.1e-5, rtol=0)


@pytest.mark.parametrize(
    ("test", "inputs", "members"),
    [
        ("individual", {"networks": 250, "allocation": 0.3}, 2.02),
        ("conjunctive", {"networks": 250, "allocation": 0.3}, 2.89),
        ("joint", {"networks": 35, "icc": 0.8, "individual": 1, "spillover": 1}, 0.85),
    ],
)
def test_members_in_the_papers_text(test, inputs, members):
    assert egoreport.required_members(test, **BASE | inputs) == pytest.approx(members, abs=0.005)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [179.4025, 121.7374, 102.5157, 125.8408, 194.4499]),
        (SEPARATE, [256.2893, 140.9591, 102.5157, 125.8408, 270.0373]),
        (SEPARATE | {"index_variance": 1.5}, [384.4340, 140.9591, 119.3140, 141.1748, 386.8698]),
        ({"members": 2.5}, [174.1000, 105.2739, 91.9111, 112.8228, 183.5178]),
        (COUNTS, [180.1632, 124.2266, 104.0624, 127.7082, 196.1505]),
        (
            {"members_sd": 1.15, "members_max": 6},
            [180.7329, 126.1137, 105.1998, 129.1069, 197.4471],
        ),
        (LOSSES, [214.6652, 161.3282, 130.4374, 159.5734, 240.3248]),
        (SEPARATE | COUNTS | LOSSES, [299.7536, 196.4682, 132.8697, 161.4372, 330.2102]),
        (RISKS, [147.5586, 270.0008, 165.6438, 169.5525, 277.8059]),
        ({"r2_between": 0.5, "r2_within": 0.3}, [120.4560, 80.0904, 66.6352, 81.7965, 130.2285]),
    ],
)
def test_check_values_of_networks(changes, expected):
    found = [egoreport.required_networks(test, **BASE | changes) for test in TESTS]
    assert found == pytest.approx(expected, abs=5.1e-5)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [2.8, 1.0, 1.9]),
        (SEPARATE, [4.0, 0.4, 2.2]),
        (SEPARATE | {"index_variance": 1.5}, [6.0, 0.489898, 2.2]),
        ({"members": 2.5}, [2.717241, 0.917241, 1.643048]),
        ({"size_shares": (0, 0.42, 0.3, 0.16, 0.07, 0.03, 0.02)}, [2.811871, 1.011871, 1.938849]),
        (LOSSES, [3.350357, 1.225015, 2.517908]),
        (RISKS, [0.423, 0.196566, 0.344]),
        ({"r2_between": 0.5, "r2_within": 0.3}, [1.88, 0.62, 1.25]),
    ],
)
def test_check_values_of_sigma(changes, expected):
    sigma = PowerFunction.of(scenario_of(**BASE | changes)).sigma
    assert [sigma.individual, sigma.cross, sigma.spillover] == pytest.approx(expected, abs=5.1e-7)


def test_check_values_of_power_allocation_and_noncentrality():
    power = [egoreport.achieved_power(test, networks=196, **BASE) for test in TESTS]
    assert power == pytest.approx([0.83356, 0.94463, 0.97218, 0.94410, 0.80362], abs=5.1e-6)
    best = [egoreport.optimal_allocation(test, **BASE | {"individual": -0.7}) for test in TESTS]
    assert best == pytest.approx([0.61257, 0.53972, 0.5, 0.58333, 0.54206], abs=5.1e-6)
    assert joint_noncentrality(np.array(0.05), np.array(0.8)) == pytest.approx(9.634689, abs=5e-7)


def test_check_values_of_degrees_of_freedom():
    analysis = PowerFunction.of(scenario_of(**BASE | {"members": 5, "small_sample": True}))
    found = [analysis.degrees_of_freedom(test, 12) for test in TESTS[:3]]
    assert found == pytest.approx([45.2, 11.2, 10.0], abs=0.05)


@pytest.mark.parametrize(
    ("effect", "sd", "size", "icc", "an_arm"), [(1.1, 3.67, 20, 0.025, 13), (0.1, 1, 40, 0.1, 193)]
)
def test_statas_cluster_trial_examples(effect, sd, size, icc, an_arm):
    networks = egoreport.required_networks(
        "overall", individual=effect, spillover=effect, variance=sd**2, members=size - 1, icc=icc
    )
    assert np.ceil(networks / 2) == an_arm


def test_clusterpowers_binary_example():
    inputs = {"control_risk": 0.1, "individual": 0.1, "spillover": 0.1, "members": 149, "icc": 0.05}
    assert egoreport.achieved_power("overall", networks=26, **inputs) == pytest.approx(
        0.86, abs=5e-4
    )


def test_the_larger_single_size_is_too_small_for_both_effects():
    inputs = BASE | SEPARATE | {"members": 1}
    assert np.ceil(egoreport.required_networks("conjunctive", **inputs)) == 335
    assert round(egoreport.achieved_power("conjunctive", networks=257, **inputs), 2) == 0.65


def test_equal_sizes_flatter_the_spillover_test():
    inputs = BASE | {"members": 5, "icc": 0.2, "members_sd": [5, 0]}
    assert list(np.ceil(egoreport.required_networks("spillover", **inputs))) == [103, 89]
