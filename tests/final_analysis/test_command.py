import csv
import json
import os
from statistics import mean, stdev

import pytest

import egoreport
from tests.final_analysis.designs import EFFICACY, SEPARATE, SMALL, UNEVEN, VISITS
from tests.final_analysis.r import ENVIRONMENT, need_r, rscript
from tests.helpers import BINARY, EVENT_TIME, MEMBERS_ONLY, MINIMAL, contents, study, toml

HOUSEHOLDS = {"terms": {"network": "household", "index": "index patient", "member": "contact"}}
AWKWARD = 'x"); file.create("made"); #\\ %s {{ 7*7 }}\n\rfile.create("made") 家 é \U0001f600\\'


def rows_in(folder):
    return list(csv.DictReader((folder / "simulated_trial.csv").read_text().splitlines()))


def test_the_command_writes_two_files_and_prints_its_own_fit(cli, tmp_path):
    run = cli("analysis", MINIMAL)
    assert (run.status, run.err) == (0, "")
    assert "one simulated trial of 196 networks" in run.out
    rows = rows_in(tmp_path / "minimal-analysis")
    assert len(rows) == 588
    assert all(row["network_id"].startswith("simulated-") for row in rows)
    fit = json.loads(cli("analysis", MINIMAL, "--json").out)
    assert fit == dict(egoreport.write_analysis(MINIMAL))
    assert (fit["simulated"], fit["overall"]) == (True, None)


def test_with_equal_sizes_the_estimate_is_the_difference_of_the_written_means(tmp_path):
    fit = egoreport.write_analysis(study(MEMBERS_ONLY), tmp_path)
    treated, control = (
        [float(row["outcome"]) for row in rows_in(tmp_path) if row["arm"] == arm]
        for arm in ("intervention", "control")
    )
    difference = sum(treated) / len(treated) - sum(control) / len(control)
    assert fit["spillover"]["estimate"] == pytest.approx(difference, rel=1e-6)


def test_a_continuous_outcome_and_its_baseline_are_in_their_own_unit(tmp_path):
    outcome = {"variance": 100, "control_mean": 140}
    visits = {"baseline": True, "correlation": 0.5}
    tables = {"outcome": outcome, "visits": visits, "effects": {"spillover": -2}}
    egoreport.write_analysis(study(MEMBERS_ONLY, tables), tmp_path)
    for column in ("baseline", "outcome"):
        values = [float(row[column]) for row in rows_in(tmp_path) if row["arm"] == "control"]
        assert (mean(values), stdev(values)) == pytest.approx((140, 10), abs=2)


def test_a_margin_is_the_null_of_a_test_on_the_planned_side(tmp_path):
    egoreport.write_analysis(study(EVENT_TIME, MEMBERS_ONLY, EFFICACY), tmp_path)
    assert 'null = log(0.7), alternative = "less"' in (tmp_path / "analysis.R").read_text()


def test_an_edited_script_is_kept_unless_forced(cli, tmp_path):
    cli("analysis", MINIMAL, "-o", "out")
    written = contents(tmp_path / "out")
    (tmp_path / "out/analysis.R").write_text("# mine")
    run = cli("analysis", MINIMAL, "-o", "out")
    assert (run.status, "--force" in run.err) == (2, True)
    assert contents(tmp_path / "out") == written | {"analysis.R": b"# mine"}
    assert cli("analysis", MINIMAL, "-o", "out", "--force").status == 0
    assert contents(tmp_path / "out") == written


@pytest.mark.parametrize(
    ("tables", "output", "expected"),
    [
        ({}, "script.R", "a folder, not a file"),
        ({}, "study.toml", "cannot be written"),
        ({"effects": {"individual": 0.001, "spillover": 0.001}}, "out", "over the limit"),
        (
            {**BINARY, "outcome": BINARY["outcome"] | {"control_risk": 0.151, "icc": 0.0}}
            | {"design": {"networks": 4}},
            "out",
            "could be fitted",
        ),
    ],
)
def test_what_cannot_be_written_is_refused(cli, tmp_path, tables, output, expected):
    (tmp_path / "study.toml").write_text(toml(tables))
    run = cli("analysis", "study.toml", "-o", output)
    assert (run.status, os.listdir(tmp_path)) == (2, ["study.toml"])  # noqa: PTH208
    assert expected in run.err


@pytest.mark.parametrize(
    "tables", [(VISITS, SEPARATE, {"design": {"primary": "overall"}}), (BINARY, UNEVEN, SMALL)]
)
def test_the_script_speaks_in_the_studys_terms(tmp_path, tables):
    egoreport.write_analysis(study(HOUSEHOLDS, *tables), tmp_path)
    script = (tmp_path / "analysis.R").read_text().replace("index patient", "")
    assert not [word for word in ("network", "member", "indexes") if word in script]
    assert {row["role"] for row in rows_in(tmp_path)} == {"index_patient", "contact"}
    assert max(map(len, script.splitlines())) <= 100


def test_users_text_stays_text_and_the_script_runs_from_anywhere(tmp_path):
    need_r()
    term = '=é"\\ 家 %d'
    own = {
        "study": {"title": AWKWARD},
        "outcome": {"name": AWKWARD, "time_unit": 'day"'},
        "terms": {"network": "if", "member": [term, term + "z"]},
        "design": {"treated": "members"},
    }
    folder = tmp_path / "a folder"
    egoreport.write_analysis(study(EVENT_TIME, MEMBERS_ONLY, own), folder)
    run = rscript("a folder/analysis.R", cwd=tmp_path, env=ENVIRONMENT)
    assert run.returncode == 0, run.stderr
    assert f"Effect on {term}z (hazard ratio)" in run.stdout
    names = ("analysis.R", "estimates.csv", "simulated_trial.csv")
    assert sorted(contents(tmp_path)) == [f"a folder/{name}" for name in names]
