import io
import json
import os
import subprocess
import sys

import pandas as pd
import pytest

import egoreport
from tests.helpers import MINIMAL, PILOT, ROOT, TESTS, contents, run_python, toml

COMMANDS = ("init", "calc", "grid", "build", "simulate", "pilot", "verify", "templates")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(cli, command):
    assert command in cli("--help").out
    assert f"  egoreport {command}" in cli(command, "--help").out


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], ["numpy", "scipy", "pandas", "matplotlib"]),
        (["--version"], ["numpy", "scipy", "pandas", "matplotlib"]),
        (["calc", MINIMAL], ["scipy.stats", "scipy.optimize", "pandas", "matplotlib"]),
    ],
)
def test_a_command_imports_only_what_it_needs(arguments, unwanted):
    done = run_python("-X", "importtime", "-m", "egoreport", *arguments)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "typer" in imported
    assert imported.isdisjoint(unwanted)


def test_init_writes_a_study_that_builds_and_never_overwrites(cli, tmp_path):
    assert cli("init").status == 0
    assert cli("build", "study.toml", "--format", "html").status == 0
    grids = {f"tables/{name}.csv" for name in ("networks", "power", "detectable", "members")}
    assert grids | {"report.html", "results.json"} <= set(contents(tmp_path / "study-report"))
    assert (
        cli("calc", "study.toml", "--json").out
        == (tmp_path / "study-report/results.json").read_text()
    )
    assert (
        cli("grid", "study.toml").out == (tmp_path / "study-report/tables/networks.csv").read_text()
    )
    (tmp_path / "study.toml").write_text("mine")
    assert cli("init").status == 2
    assert (tmp_path / "study.toml").read_text() == "mine"


def test_results_go_to_standard_output_and_warnings_to_standard_error(cli):
    run = cli("calc", MINIMAL)
    assert run.status == 0
    assert "196" in run.out
    assert "Warning" not in run.out
    assert run.err.startswith("Warning: outcome.source is not stated")


def test_the_keys_of_the_json(cli):
    calc = json.loads(cli("calc", MINIMAL, "--json").out)
    assert {"format", "primary", "enrolment", "tests", "warnings"} <= set(calc)
    simulated = json.loads(cli("simulate", MINIMAL, "--trials", 50, "--json").out)
    assert (simulated["trials"], simulated["failed_fits"]) == (50, 0)
    for test in TESTS:
        assert set(calc["tests"][test]) >= {
            *("required_networks", "required_networks_exact", "power", "detectable_effect"),
            *("detectable_scale", "required_members", "required_members_exact"),
            *("optimal_allocation", "ratio_to_primary", "notes"),
        }
        expected = {"power", "power_interval", "formula_power", "type_1_error"}
        assert set(simulated["tests"][test]) >= expected
    columns = ("--network", "network", "--outcome", "score", "--role", "role", "--arm", "arm")
    pilot = json.loads(cli("pilot", PILOT, *columns, "--json").out)
    assert set(pilot) >= {"networks", "participants", "dropped_rows", "variance", "icc"}
    assert set(pilot) >= {"icc_interval", "member_counts"}
    assert set(pilot["individual"]) == set(pilot["spillover"]) >= {"estimate", "se", "interval"}


def test_the_paper_tables_sample_prints_the_papers_grid(cli):
    run = cli("grid", ROOT / "sample_inputs/paper_tables.toml")
    assert len(pd.read_csv(io.StringIO(run.out))) == 405


@pytest.mark.parametrize(
    ("outcome", "status", "expected"),
    [
        ({}, 0, ""),
        ({"source": None}, 2, "outcome.source is not stated"),
        ({"icc_range": None}, 2, "Missing: How uncertain the ICC is (outcome.icc_range)"),
    ],
)
def test_strict_turns_a_warning_or_a_missing_item_into_exit_2(
    cli, tmp_path, blank_figures, outcome, status, expected
):
    complete = {"name": "score", "source": "a pilot", "icc_range": [0.05, 0.2]} | outcome
    (tmp_path / "s.toml").write_text(toml(outcome=complete, effects={"rationale": "they matter"}))
    run = cli("build", "s.toml", "--format", "html", "--strict")
    assert run.status == status
    assert expected in run.err
    assert (tmp_path / "s-report/report.html").exists()


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["grid", MINIMAL, "--solve", "powr"], 'Did you mean "power"'),
        (["build", MINIMAL, "--format", "pdf,odt"], '"html", "pdf", "docx"'),
        (["build", MINIMAL, "--templates", "nowhere"], "egoreport templates nowhere"),
        (["simulate", MINIMAL, "--trials", "0"], "from 10 to 1,000,000"),
        (["pilot", PILOT, "--network", "network", "--outcome", "score", "--arm", "arm"], "--role"),
        (["build", MINIMAL, "-o", "report.pdf"], "a folder, not a file"),
        (["calc"], "Missing argument"),
    ],
)
def test_bad_options(cli, arguments, expected):
    run = cli(*arguments)
    assert run.status == 2
    assert expected in run.err


def test_quick_work_shows_its_progress_in_a_terminal_and_nowhere_else():
    pty = pytest.importorskip("pty")
    reader, terminal = pty.openpty()
    script = "from egoreport.cli import console, main; console._QUIET_SECONDS = 0; main()"
    arguments = ("-c", script, "simulate", str(MINIMAL), "--trials", "20")
    subprocess.run(
        [sys.executable, *arguments],
        env=os.environ | {"TERM": "xterm"},
        cwd=ROOT,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        check=True,
    )
    assert b"Simulating trials" in os.read(reader, 100_000)
    assert "Simulating" not in run_python(*arguments).stderr


def test_the_version(cli):
    assert cli("--version").out == f"egoreport {egoreport.__version__}\n"
