"""verify under a NumPy that draws other random numbers than the one that built the report."""

import json

import numpy as np
import pytest

import egoreport
from egoreport.planning.checks.other_draws import agree, with_earlier_draws
from egoreport.planning.plan import reported_plan
from egoreport.present.records import plan_record
from egoreport.report import verify
from egoreport.report.proof.results import result_differences
from egoreport.vocabulary import no_progress
from tests.helpers import MEMBERS_ONLY, RISK_RATIO, study
from tests.released.snapshots import kept_file
from tests.report.pdfs import attached, repack

LARGE_RINGS = kept_file("0.2.0/large_rings", "reports", "pdf")
SMALL = {"effects": {"spillover": 0.4}, "design": {"members": 1}}


def draw_otherwise(monkeypatch):
    monkeypatch.setattr(
        np.random, "default_rng", lambda seed: np.random.Generator(np.random.SFC64(seed))
    )


def claim_numpy(monkeypatch, version):
    own = verify.versions()
    monkeypatch.setattr(verify, "versions", lambda: own | {"numpy": version})


def test_other_draws_are_allowed_for_only_under_another_numpy(monkeypatch, tmp_path):
    files = attached(LARGE_RINGS)
    draw_otherwise(monkeypatch)
    plan = reported_plan(egoreport.parse_study(files["study.toml"].decode()), no_progress)
    monkeypatch.setattr(verify, "reported_plan", lambda *_: plan)
    claim_numpy(monkeypatch, json.loads(files["proof.json"])["versions"]["numpy"])
    assert egoreport.verify_report(LARGE_RINGS)["differences"]["results"]

    claim_numpy(monkeypatch, "9.9")
    verdict = egoreport.verify_report(LARGE_RINGS)
    assert (verdict["matches"], verdict["complete"]) == (True, False), verdict["differences"]
    assert "held only to Monte Carlo error" in verdict["unchecked"][-1]

    results = json.loads(files["results.json"])
    results["simulation"]["tests"][results["primary"]]["power"] = 0.999
    files["results.json"] = json.dumps(results).encode()
    verdict = egoreport.verify_report(repack([LARGE_RINGS], files, tmp_path / "forged.pdf"))
    assert "power: attached 0.999" in verdict["differences"]["results"][0]


@pytest.mark.parametrize("tables", [{}, {"simulation": {"size": True, "trials": 500}}])
def test_an_automatic_check_and_a_simulated_size_are_held_to_chance(monkeypatch, tables):
    read = study(RISK_RATIO, MEMBERS_ONLY, SMALL, **tables)
    earlier = plan_record(reported_plan(read, no_progress))
    draw_otherwise(monkeypatch)
    plan = reported_plan(read, no_progress)

    def differences(results, plan):
        return list(result_differences(json.dumps(results).encode(), plan_record(plan)))

    assert differences(earlier, plan)
    assert differences(earlier, with_earlier_draws(plan, earlier, no_progress)) == []
    if tables:
        assert plan.enrolment.networks != earlier["enrolment"]["networks"]
        for arm in ("intervention", "control"):
            earlier["enrolment"][arm] = int(0.8 * earlier["enrolment"][arm])
        assert with_earlier_draws(plan, earlier, no_progress).enrolment == plan.enrolment


def test_two_runs_agree_within_four_standard_errors_of_their_difference():
    error = (2 * 0.8 * 0.2 / 4000) ** 0.5
    assert agree(0.8 - 1.95 * error, 0.8 + 1.95 * error, 4000)
    assert not agree(0.8 - 2.05 * error, 0.8 + 2.05 * error, 4000)
