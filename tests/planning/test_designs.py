"""The pooled model's risk, more arms, more outcomes and interim looks, from study files."""

import numpy as np
import pytest
from scipy import stats

import egoreport
from egoreport.statistics import pooling
from egoreport.statistics.boundaries import Looks, boundary
from tests.helpers import BASE, RISK_RATIO, TESTS, scenario_of, study, toml


def exact(result):
    return [result["tests"][test]["required_networks_exact"] for test in TESTS]


def with_others(*others, **tables):
    def one(keys):
        return "[[other_outcomes]]\n" + "".join(f"{k} = {v}\n" for k, v in keys.items())

    shared = {"variance": 1, "icc": 0.1, "individual": -0.35, "spillover": -0.35}
    return egoreport.parse_study(toml(**tables) + "".join(one(shared | keys) for keys in others))


def test_what_the_pooled_model_risks():
    errors = pooling.type_1_errors(scenario_of(**BASE), 196, np.array([0.1, 0.2, 0.3]))
    assert errors["individual"] == pytest.approx([0.086, 0.200, 0.387], abs=5e-4)
    assert errors["spillover"] == pytest.approx([0.063, 0.104, 0.174], abs=5e-4)
    risk = egoreport.plan(study())["pooled_risk"]
    assert risk["type_1_error"] == pytest.approx({"individual": 0.2, "spillover": 0.104}, abs=5e-4)
    assert (risk["gap"], risk["separate_networks"]) == (0.2, 272)  # 270.04, in whole arms.
    assert egoreport.plan(study(design={"model": "separate"}))["pooled_risk"] is None


def test_three_arms():
    result = egoreport.plan(study(design={"arms": 3}))
    assert exact(result) == pytest.approx([217.2580, 147.4250, 124.1474, 150.1128, 231.8866])
    people = {"participants": 1044, "measured": 1044, "analysed": 1044, "arms": 3}
    assert result["enrolment"] == {"networks": 348, "intervention": 116, "control": 116} | people
    assert result["inputs"]["alpha_per_test"] == 0.025
    assert result["tests"]["conjunctive"]["optimal_allocation"] == pytest.approx(0.518, abs=1e-3)
    fixed = egoreport.plan(study(design={"arms": 3, "networks": 348}))
    assert (fixed["enrolment"], fixed["tests"]) == (result["enrolment"], result["tests"])
    undivided = egoreport.plan(study(design={"arms": 3, "multiplicity": "none"}))
    assert undivided["enrolment"]["networks"] == 3 * 98


def test_costs_cover_every_arm():
    prices = {"per_index": 100, "per_member": 40, "per_intervention": 300}
    costs = egoreport.plan(study(design={"arms": 3}, costs=prices))["costs"]
    assert costs["planned"]["cost"] == 348 * 180 + 232 * 300
    best = costs["cheapest"]
    assert best["networks"] == 2 * best["intervention"] + best["control"]
    assert best["cost"] <= costs["planned"]["cost"]


def test_the_most_demanding_primary_outcome_sets_the_size():
    harder = {"primary": "true", "variance": 2, "name": '"weight"'}
    result = egoreport.plan(with_others(harder, {"variance": 4}, costs={"per_index": 1}))
    assert result["enrolment"]["networks"] == 464  # Twice 231.8866, as alpha is 0.025.
    first, second = result["other_outcomes"]
    assert (first["name"], first["primary"], first["sets_size"]) == ("weight", True, True)
    undivided = egoreport.achieved_power("conjunctive", networks=464, variance=4, **BASE)
    assert second["tests"]["conjunctive"]["power"] == pytest.approx(undivided)
    best = result["costs"]["cheapest"]
    design = {key: best[key] for key in ("members", "allocation", "networks")}
    assert egoreport.achieved_power("conjunctive", variance=2, alpha=0.025, **BASE | design) >= 0.8


def test_another_outcomes_problem_is_named_as_the_file_names_it():
    with pytest.raises(egoreport.InputError, match=r"other_outcomes\.2\.control_risk.*for binary"):
        with_others({}, {"control_risk": 0.2})
    with pytest.raises(egoreport.InputError, match="21 outcomes in all"):
        with_others(*[{}] * 20)


@pytest.mark.parametrize(
    ("spending", "looks", "critical", "inflation"),
    [
        ("obrien_fleming", 2, [2.9626, 1.9686], 1.00373),
        ("obrien_fleming", 3, [3.7103, 2.5114, 1.9930], 1.01279),
        ("obrien_fleming", [0.3, 0.7, 1], [3.9286, 2.4387, 2.0000], 1.01496),
        ("pocock", 3, [2.2794, 2.2949, 2.2959], 1.17042),
    ],
)
def test_boundaries(spending, looks, critical, inflation):
    interim = egoreport.plan(study(interim={"looks": looks, "spending": spending}))["interim"]
    assert interim["critical_values"] == pytest.approx(critical, abs=5e-5)
    assert interim["inflation"] == pytest.approx(inflation, abs=5e-6 + 5e-8)  # Both are rounded.
    assert interim["alpha_spent"][-1] == pytest.approx(0.05)


def test_networks_with_looks():
    result = egoreport.plan(study(interim={"looks": 3}))
    assert exact(result)[1::3] == pytest.approx([123.295, 198.672], abs=5e-4)
    assert result["tests"]["joint"]["power"] is None


@pytest.mark.parametrize("drift", [0, 1.5, 3.2])
@pytest.mark.parametrize(("sides", "spending"), [(1, "obrien_fleming"), (2, "pocock")])
def test_crossing_chances_against_scipys_multivariate_normal(sides, spending, drift):
    times = np.array([0.2, 0.25, 0.7, 1])
    found = boundary(Looks(tuple(times), spending), 0.05, sides)
    z = np.array(found.critical_values)
    correlation = np.sqrt(np.minimum.outer(times, times) / np.maximum.outer(times, times))
    expected = []
    for k in range(1, 5):
        lower = np.append(-z[: k - 1] if sides == 2 else np.full(k - 1, -30), z[k - 1])
        law = stats.multivariate_normal(drift * np.sqrt(times[:k]), correlation[:k, :k], seed=1)
        expected.append(law.cdf(np.append(z[: k - 1], 30), lower_limit=lower))
    assert found.crossing(drift) == pytest.approx(expected, abs=3e-5)
    assert found.power(np.array(drift)) == pytest.approx(sum(expected), abs=5e-5)


def test_the_conjunctive_tests_chance_of_stopping_against_simulation():
    result = egoreport.plan(study(interim={"looks": 3}))
    networks, sigma = result["enrolment"]["networks"], np.array([[2.8, 1.0], [1.0, 1.9]])
    steps = np.random.default_rng(1).multivariate_normal([0, 0], sigma / 3, (200_000, 3))
    times = np.array([1, 2, 3])[:, None] / 3
    z = (steps.cumsum(axis=1) + 0.35 * np.sqrt(networks) * times) / np.sqrt(times * np.diag(sigma))
    both = (np.abs(z) > np.array([3.7103, 2.5114, 1.9930])[:, None]).all(axis=2)
    stops = np.bincount(both.argmax(axis=1)[both.any(axis=1)]) / len(both)
    assert result["interim"]["chance_of_stopping"] == pytest.approx(stops, abs=0.004)


def test_a_ratios_chance_of_stopping_at_the_first_look_allows_for_kappa():
    """The first look is a trial of its own, whose power the formula for one look gives."""
    result = egoreport.plan(
        study(RISK_RATIO, design={"primary": "individual"}, interim={"looks": 2})
    )
    interim, half = result["interim"], result["enrolment"]["networks"] / 2
    risks = {"control_risk": 0.3, "individual": -0.15, "analysis_scale": "risk_ratio"}
    first = egoreport.achieved_power(
        "individual",
        networks=half,
        alpha=interim["nominal_alpha"][0],
        **BASE | risks | {"spillover": 0},
    )
    assert interim["chance_of_stopping"][0] == pytest.approx(first, abs=0.001)
    assert sum(interim["chance_of_stopping"]) == pytest.approx(
        result["tests"]["individual"]["power"]
    )
