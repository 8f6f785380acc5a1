"""The study file that a pilot writes can be planned, whatever the pilot's design."""

import tomllib

import numpy as np
import pandas as pd
import pytest

import egoreport
from tests.pilot.pilots import EXPORTS, fit, networks

TYPES = {
    "continuous": {"outcome": "level"},
    "binary": {"outcome": "event"},
    "count": {"outcome": "count", "type": "count", "exposure": "months"},
    "time_to_event": {"outcome": None, "time": "months", "event": "event"},
}
VISITS = {"person": "person", "visit": "visit"}


def pilot(gap=0.0, visits=1):
    rng, people = np.random.default_rng(5), networks(120)
    lasting = rng.normal(0, 0.5, 120)[people.network] + rng.normal(0, 0.5, 360)
    mean = lasting - 0.5 * people.arm + gap * (people.role == "index")
    people = people.assign(network="NET" + people.network.astype(str), person=range(360))
    frame = pd.concat([people.assign(visit=visit, mean=mean) for visit in range(visits)])
    level = frame["mean"] + rng.normal(0, 0.7, len(frame))
    months = rng.uniform(1, 3, len(frame)).round(2)
    count = rng.poisson(np.exp(level / 2) * months)
    return frame.assign(level=level, event=1 * (level > 0.3), count=count, months=months)


@pytest.fixture
def written(saved, tmp_path):
    def write(frame, **options):
        path = tmp_path / "study.toml"
        result = fit(saved(frame), **{"arm": "arm"} | options, output=path)
        assert "NET" not in path.read_text(encoding="utf-8")
        return result, tomllib.loads(path.read_text(encoding="utf-8")), path

    return write


@pytest.mark.parametrize(
    ("kind", "visits", "measured"),
    [
        *((kind, 1, measured) for kind in TYPES for measured in ("both", "members", "indexes")),
        ("continuous", 2, "both"),
        ("binary", 2, "indexes"),
        ("count", 2, "members"),
    ],
)
def test_every_design_gives_a_study_with_its_estimates(written, kind, visits, measured):
    options = TYPES[kind] | (VISITS if visits > 1 else {})
    result, study, path = written(pilot(visits=visits), measured=measured, **options)
    assert egoreport.plan(path)["enrolment"]["networks"] > 0
    assert "cannot be planned" not in repr(result)
    assert (study["outcome"]["type"], study["design"]["model"]) == (kind, "separate")
    assert study["design"].get("measured", "both") == measured
    found = study["outcome"] | {"visit_correlation": study.get("visits", {}).get("correlation")}
    for key in ("icc", "control_rate", "dispersion", "follow_up", "visit_correlation"):
        value = result.get("separate", {}).get(key, result[key])
        expected = value and pytest.approx(value, rel=1e-5, abs=1e-6)
        assert found.get(key) == expected
    effect = "individual" if measured == "indexes" else "spillover"
    as_estimated = np.log if "ratio" in study["effects"]["scale"] else float
    assert as_estimated(study["effects"][effect]) == pytest.approx(result[effect]["estimate"], 1e-4)


def test_such_a_study_builds_a_report_with_no_id_in_it(written, tmp_path):
    _, _, path = written(pilot(visits=2), measured="members", **TYPES["count"] | VISITS)
    egoreport.build_report(path, tmp_path / "out", formats="html")
    assert "NET1" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", TYPES)
def test_a_clear_gap_gives_each_role_its_own_controls(written, kind):
    frame = pilot(gap=0.8)
    result, study, path = written(frame, **TYPES[kind])
    assert egoreport.plan(path)["enrolment"]["networks"] > 0
    as_estimated = np.log if "ratio" in study["effects"]["scale"] else float
    separate = result["separate"]["individual"]["estimate"]
    assert as_estimated(study["effects"]["individual"]) == pytest.approx(separate, rel=1e-4)
    if kind == "binary":
        risks = frame[frame.arm == 0].groupby("role").event.mean()
        assert study["index_outcome"]["control_risk"] == pytest.approx(risks["index"], rel=1e-5)
        assert study["outcome"]["control_risk"] == pytest.approx(risks["member"], rel=1e-5)


def test_the_unit_of_time_is_never_a_silent_year(written):
    assert written(pilot(), **TYPES["count"])[1]["outcome"]["time_unit"] == "month"


@pytest.mark.parametrize("kind", TYPES)
def test_without_arms_only_the_effects_are_left_to_fill_in(written, kind):
    _, study, _ = written(pilot(), **TYPES[kind], arm=None)
    effect = 0.6 if "ratio" in study["effects"]["scale"] else -0.1
    study["effects"] |= {"individual": effect, "spillover": effect}
    assert egoreport.plan(egoreport.read_study(study))["enrolment"]["networks"] > 0


def test_estimates_that_no_trial_can_have_together_are_told(written):
    result, study, path = written(pd.read_csv(EXPORTS / "high_icc_binary.csv"))
    assert "outcome.icc" in result["warnings"][-1]
    assert study["outcome"]["icc"] == round(result["separate"]["icc"], 6)
    assert study["effects"]["individual"] == study["effects"]["spillover"]
    assert egoreport.plan(path)["enrolment"]["networks"] > 0


def test_a_file_that_cannot_be_planned_says_what_to_change(written):
    frame = networks(8, 2).assign(score=[0, 1, 0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 1, 1, 1, 1])
    assert "does not build until you change effects" in written(frame)[0]["warnings"][-1]


def test_a_group_with_no_events_leaves_its_effect_to_fill_in(written):
    frame = pilot()
    frame.loc[(frame.arm == 1) & (frame.role == "index"), "event"] = 0
    result, study, _ = written(frame, **TYPES["time_to_event"])
    assert (result["individual"], "individual" in study["effects"]) == (None, False)
    assert "individual effect cannot be estimated" in " ".join(result["warnings"])
    assert "spillover" in study["effects"]
