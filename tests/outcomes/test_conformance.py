"""What every type of outcome must do, whatever it is."""

import re

import numpy as np
import pytest

import egoreport
from egoreport import outcomes
from egoreport.planning.inputs.scenarios import scenario_of
from egoreport.statistics.power import PowerFunction
from tests import oracles
from tests.helpers import BINARY, COUNT, EVENT_TIME, RISK_RATIO, ROOT, study

ODDS_RATIO = RISK_RATIO | {"analysis": {"scale": "odds_ratio"}}
EXAMPLES = {
    ("continuous", "difference"): {},
    ("binary", "difference"): BINARY,
    ("binary", "risk_ratio"): RISK_RATIO,
    ("binary", "odds_ratio"): ODDS_RATIO,
    ("count", "rate_ratio"): COUNT,
    ("time_to_event", "hazard_ratio"): EVENT_TIME,
}
ANALYSES = [(name, scale) for name, kind in outcomes.TYPES.items() for scale in kind.analyses]
SHARES, LOSSES = {1: 0.5, 2: 0.3, 5: 0.2}, (0.05, 0.1, 0.25)
UNEQUAL = {
    "design": {"members": None, "member_counts": SHARES, "allocation": 0.6},
    "loss": dict(zip(("networks", "indexes", "members"), LOSSES, strict=True)),
}
every_analysis = pytest.mark.parametrize("kind", ANALYSES, ids="-".join)


def sandwich(scenario, means):
    """Return the covariance of (control index, control member, τ, δ), by explicit matrices.

    Pooled, the two control means are one. ``means`` are those four, as effects.
    """
    pooled, family = scenario.model == "pooled", scenario.member
    merge = np.array([[1, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]) if pooled else np.eye(4)
    bread = meat = 0
    for indexes, members, chance in oracles.observed(SHARES, LOSSES):
        for treated, arm in ((1, 0.6), (0, 0.4)):
            x = np.array([[1, 0, treated, 0]] * indexes + [[0, 1, 0, treated]] * members, float)
            sd = np.sqrt(np.broadcast_to(family.link_variance(x @ means), len(x)))
            true = (0.9 * np.eye(len(x)) + 0.1) * np.outer(sd, sd)
            working = np.diag(sd**2) if family.independence else true.copy()
            if not pooled:
                working[:indexes, indexes:] = working[indexes:, :indexes] = 0
            weighted = np.linalg.solve(working, x @ merge)
            bread = bread + arm * chance * (x @ merge).T @ weighted
            meat = meat + arm * chance * weighted.T @ true @ weighted
    return merge @ np.linalg.inv(bread) @ meat @ np.linalg.inv(bread) @ merge.T


@every_analysis
@pytest.mark.parametrize("model", ["pooled", "separate"])
def test_sigma_and_kappa_equal_explicit_matrices(kind, model):
    scenario = scenario_of(study(EXAMPLES[kind], UNEQUAL, design={"model": model}))
    means = np.array([0, 0, scenario.individual, scenario.spillover])
    analysis, expected = PowerFunction.of(scenario), sandwich(scenario, means)
    found = list(vars(analysis.sigma).values())
    assert found == pytest.approx([expected[2, 2], expected[2, 3], expected[3, 3]], rel=1e-9)
    if scenario.has_ratio:
        weights = np.array([0, 0, 1, float(scenario.members)])

        def z(at):
            return weights @ at / np.sqrt(weights @ sandwich(scenario, at) @ weights)

        slope = np.array([z(means + step) - z(means - step) for step in np.eye(4) * 1e-5]) / 2e-5
        assert analysis.kappa("overall") == pytest.approx(np.sqrt(slope @ expected @ slope), 1e-6)


@every_analysis
@pytest.mark.long
def test_simulation_agrees_with_the_formula(kind):
    result = egoreport.simulate(study(EXAMPLES[kind], design={"primary": "spillover"}), trials=2000)
    test = result["tests"]["spillover"]
    # Two points, and two Monte Carlo standard errors.
    assert test["power"] == pytest.approx(test["formula_power"], abs=0.02 + 0.018)
    assert test["type_1_error"] == pytest.approx(0.05, abs=0.02)


@pytest.mark.long
@pytest.mark.parametrize("name", outcomes.TYPES)
def test_a_report_builds_and_verifies(name, tmp_path, monkeypatch):
    monkeypatch.setattr("egoreport.planning.checks.verdict.AUTOMATIC_TRIALS", 200)
    example = next(tables for (kind, _), tables in reversed(EXAMPLES.items()) if kind == name)
    egoreport.build_report(study(example), tmp_path, formats="pdf")
    verdict = egoreport.verify_report(tmp_path / "report.pdf")
    assert verdict["matches"], verdict["differences"]


def test_every_types_template_has_the_macros_that_the_others_call():
    def text(paths):
        return "".join(path.read_text("utf-8") for path in paths)

    called = set(re.findall(r'\bof\([^,]+, "(\w+)"', text((ROOT / "templates").rglob("*.html"))))
    assert len(called) > 15
    for name in outcomes.TYPES:
        macros = re.findall(r"macro (\w+)", text([ROOT / "templates" / "types" / f"{name}.html"]))
        assert called - set(macros) == set(), name
