"""R's fit of each simulated trial, held against egoreport's own."""

import csv
import re
from dataclasses import dataclass

import numpy as np
import pytest

import egoreport
from egoreport.fitting import gee
from egoreport.planning import plan
from tests.final_analysis.designs import DESIGNS
from tests.final_analysis.r import need_r, run_all
from tests.helpers import study

# Of a standard error, for an estimate and for the standard error itself. The manual has them too.
TOLERANCES = {"exact": 1e-4, "working correlation": 0.005, "variance function": 0.03}


@dataclass
class Run:
    ours: egoreport.Result
    script: str
    said: str
    values: dict
    rows: dict


@pytest.fixture(scope="module", autouse=True)
def plan_each_study_once():
    known, make_plan = {}, plan.make_plan

    def remembered(read, progress):
        if read.source.data not in known:
            known[read.source.data] = make_plan(read, progress)
        return known[read.source.data]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "make_plan", remembered)
        yield


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    need_r()
    place = tmp_path_factory.mktemp("scripts")
    folders = [place / str(number) for number in range(len(DESIGNS))]
    fits = [
        egoreport.write_analysis(study(*tables), folder)
        for tables, folder in zip(DESIGNS.values(), folders, strict=True)
    ]
    found = {}
    for name, folder, ours, (said, values) in zip(
        DESIGNS, folders, fits, run_all(folders, place), strict=True
    ):
        written = folder / "estimates.csv"
        rows = csv.DictReader(written.read_text().splitlines() if written.exists() else [])
        script = (folder / "analysis.R").read_text("utf-8")
        found[name] = Run(ours, script, said, values, {row["effect"]: row for row in rows})
    return found


def gap(ours, run):
    """Return the largest difference in an estimate or its standard error, in standard errors."""
    assert set(run.rows) == {name for name in ("individual", "spillover", "overall") if ours[name]}
    return max(
        abs(float(row[part]) - ours[name][part]) / ours[name]["se"]
        for name, row in run.rows.items()
        for part in ("estimate", "se")
    )


def cause_of_any_gap(script):
    if "exchangeable" not in script:
        return "exact"
    return "variance function" if "poisson" in script else "working correlation"


@pytest.mark.parametrize("name", DESIGNS)
def test_r_gives_our_estimates_intervals_and_decision(runs, name):
    run = runs[name]
    assert "ERROR" not in run.said, run.said
    expected_warning = "no whole number" in " ".join(run.script.replace("#", "").split())
    assert ("WARNING" in run.said) == expected_warning, run.said
    tolerance = TOLERANCES[cause_of_any_gap(run.script)]
    assert gap(run.ours, run) < tolerance
    assert run.said.startswith("These data are SIMULATED.")
    assert ("is significant" in run.said) == run.ours["significant"]
    logs = np.log([run.values.get("joint_p", 1), run.ours["joint_p"] or 1])
    assert logs[0] == pytest.approx(logs[1], rel=10 * tolerance)
    printed = re.findall(r"([\d.]+)% interval (\S+) to (\S+);", run.said)
    for effect, (level, *shown) in zip(run.rows, printed, strict=True):
        ours = run.ours[effect]
        assert run.values.get(f"{effect}.df", 0) == pytest.approx(
            ours["df"] or 0, rel=10 * tolerance
        )
        assert float(level) == pytest.approx(100 * run.ours["confidence"], abs=0.005)
        ends = np.log(np.array(shown, float)) if ours["ratio"] else np.array(shown, float)
        assert ends == pytest.approx(ours["interval"], abs=0.006 + 4 * tolerance * ours["se"])


def test_the_floor_on_the_working_correlation_is_reached(runs):
    assert (
        runs["floored correlation"].values["correlation"]
        == runs["floored correlation"].values["lowest"]
    )


def test_geepack_differs_only_by_its_correlation_and_variance_function(runs, monkeypatch, tmp_path):
    def uncorrected(arms, residuals, squares):
        """Return geepack's estimate, which takes no degrees of freedom off for the means."""
        sizes = np.concatenate([arm.heads.sum(axis=0) for arm in arms], axis=1)
        totals = sum((residual.sum(axis=0) ** 2).sum(axis=1) for residual in residuals)
        pairs = np.maximum((sizes * (sizes - 1)).sum(axis=1), 1)
        estimate = (totals - squares) / pairs / (squares / sizes.sum(axis=1))
        return np.maximum(estimate, -0.5 / np.maximum(sizes.max(axis=1) - 1, 1))

    def solve(arms, variance, solve=gee._solve):
        poisson = variance is gee.negative_binomial
        return solve(arms, (lambda _, means: list(means)) if poisson else variance)

    monkeypatch.setattr(gee, "_correlation", uncorrected)
    monkeypatch.setattr(gee, "_solve", solve)
    gaps = {
        name: gap(egoreport.write_analysis(study(*DESIGNS[name]), tmp_path, force=True), run)
        for name, run in runs.items()
        if cause_of_any_gap(run.script) != "exact"
    }
    assert max(gaps.values()) < TOLERANCES["exact"], gaps
