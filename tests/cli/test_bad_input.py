"""Every command refuses bad files alike, and gives results for awkward ones."""

import json
import sys
import zipfile

import docx
import pytest

from tests.helpers import MINIMAL, contents, run_python, toml, words

STUDY_COMMANDS = ("calc", "grid", "simulate", "build")
PILOT_COLUMNS = ("--network", "id", "--outcome", "y")


@pytest.mark.parametrize("command", [*STUDY_COMMANDS, "pilot", "verify"])
@pytest.mark.parametrize("kind", ["missing", "folder", "empty", "word", "binary"])
def test_a_file_of_the_wrong_kind_gets_one_line(cli, tmp_path, command, kind):
    path = tmp_path / "given"
    if kind == "folder":
        path.mkdir()
    elif kind == "word":
        docx.Document().save(path)
    elif kind != "missing":
        path.write_bytes(b"" if kind == "empty" else bytes(range(256)) * 9)
    run = cli(command, "given", *PILOT_COLUMNS * (command == "pilot"))
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert run.err.startswith("Error: given ")


@pytest.mark.parametrize("command", STUDY_COMMANDS)
@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"outcome": {"icc": -0.02}}, "line 3: outcome.icc = -0.02"),
        ({"design": {"power": 80}}, "write 0.80"),
        ({"design": {"power": 0.01}}, "above alpha"),
        ({"design": {"members": True}}, "must be a number"),
        ({"design": {"networks": "1,000"}}, "ambiguous"),
        ({"outcome": {"sd": 3}}, "disagrees"),
        ({"effects": {"spillover": 0}}, "cannot succeed"),
        ({"design": {"alhpa": 0.01}}, "Did you mean design.alpha"),
        ({"design": {"primary": "\x1b[2J"}}, "must be one of"),
    ],
)
def test_a_bad_study_is_refused_and_nothing_is_written(cli, tmp_path, command, tables, expected):
    (tmp_path / "s.toml").write_text(toml(tables))
    run = cli(command, "s.toml")
    assert (run.status, run.out) == (2, "")
    assert run.err.startswith("Error: s.toml")
    assert expected in run.err
    assert "\x1b" not in run.err
    assert list(contents(tmp_path)) == ["s.toml"]


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"effects": {"individual": 50, "spillover": 50}}, "minimum enrolment"),
        ({"effects": {"individual": 0.001, "spillover": 0.001}}, "as small as you mean"),
        ({"effects": {"individual": 0.35}}, "opposite signs"),
        ({"effects": {"individual": 0.7}, "design": {"primary": "joint"}}, "opposite signs"),
        ({"outcome": {"icc": 0}, "design": {"members": 1000, "allocation": 0.01}}, ""),
        ({"outcome": {"icc": 0.999}, "design": {"alpha": 1e-8, "power": 0.9999}}, ""),
        ({"outcome": {"variance": 1e-12}, "effects": {"individual": 3e-7, "spillover": 3e-7}}, ""),
        ({"design": {"networks": 20}}, "z tests are optimistic"),
    ],
)
def test_an_awkward_study_gives_results_from_every_command(cli, tmp_path, tables, warning):
    (tmp_path / "s.toml").write_text(toml(tables))
    for command in (["calc"], ["build", "--format", "html"]):
        run = cli(*command, "s.toml")
        assert run.status == 0
        assert warning in run.err
    markup = (tmp_path / "s-report/report.html").read_text("utf-8")
    grids = [cli("grid", "s.toml", "--solve", solve).out for solve in ("detectable", "members")]
    cells = {*words(markup).split(), *"".join(grids).split(",")}
    assert cells.isdisjoint({"nan", "inf", "None", "NaN", "nan%"})
    people = json.loads(cli("calc", "s.toml", "--json").out)["enrolment"]["participants"]
    assert cli("simulate", "s.toml", "--trials", 10).status == (2 if people > 10**6 else 0)


def sparse(path, megabytes):
    with path.open("wb") as file:
        file.truncate(megabytes * 10**6 + 1)


def zip_bomb(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.infolist()[0].file_size = 2 * 10**9


STEPS = {"from": 0.1, "to": 0.9, "step": 0.0001}
OVER_A_LIMIT = {
    "over 1 MB": ("build", lambda path: sparse(path, 4000)),
    "20 deep": ("calc", MINIMAL.read_text() + "x = " + "[" * 100_000),
    "limit is 1,000,000": ("grid", toml(sensitivity=dict.fromkeys(["icc", "allocation"], STEPS))),
    "limit of 1,000,000 that": ("simulate", toml(design={"networks": 10**9})),
    "limit of 2,000,000,000": (
        "build",
        toml(design={"networks": 9999}, simulation={"trials": 10**6}),
    ),
    "over 200 MB": ("pilot", lambda path: sparse(path, 4000)),
    "over 2,000,000 rows": ("pilot", lambda path: path.write_text("id,y\n" + "a,1\n" * 2_000_001)),
    "over 20,000 columns": ("pilot", "id,y" + ",x" * 20_000 + "\n"),
    "over 1,000 MB": ("pilot", zip_bomb),
    "over 200 MB, the limit for a PDF": ("verify", lambda path: sparse(path, 4000)),
}


CAPPED = """
import contextlib, io, json, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (600_000_000,) * 2)
from egoreport.cli import main
for sys.argv in json.load(sys.stdin):
    with contextlib.redirect_stderr(said := io.StringIO()):
        try:
            main()
        except SystemExit as stopped:
            print(json.dumps([stopped.code, said.getvalue()]))
"""


@pytest.mark.long
@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_each_limit_is_refused_under_a_memory_cap_of_600_mb(tmp_path):
    commands = []
    for command, content in OVER_A_LIMIT.values():
        path = tmp_path / f"given{len(commands)}"
        content(path) if callable(content) else path.write_text(content)
        commands.append(["egoreport", command, path.name, *PILOT_COLUMNS * (command == "pilot")])
    options = {"cwd": tmp_path, "env": {"OPENBLAS_NUM_THREADS": "1"}}
    done = run_python("-c", CAPPED, input=json.dumps(commands), **options)
    assert done.returncode == 0, done.stderr
    for limit, line in zip(OVER_A_LIMIT, done.stdout.splitlines(), strict=True):
        status, said = json.loads(line)
        assert (status, limit in said) == (2, True), said
