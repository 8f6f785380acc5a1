"""Earlier outputs and the user's own files survive whatever happens to a build."""

import errno
import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import egoreport
from egoreport.report.folder import check_writable, publish
from tests.helpers import MINIMAL, contents, toml

OLD = {"report.html": [b"old"], "tables/power.csv": [b"old"], "figures/costs.svg": [b"old"]}.items()
NEW = {"report.html": [b"new"], "tables/power.csv": [b"new"]}.items()


@pytest.fixture
def folder(tmp_path):
    publish(tmp_path / "out", OLD, "first", force=False)
    (tmp_path / "out/figures/mine.svg").write_text("mine")
    return tmp_path / "out"


def test_a_rebuild_removes_stale_figures_keeps_the_users_files_and_shows_notices(
    cli, folder, page_one
):
    described = {"outcome": {"source": "A pilot"}, "effects": {"rationale": "It matters"}}
    Path("s.toml").write_text(
        toml(described, costs={"per_index": 1, "max_members": 2, "budget": 99})
    )
    publish(folder, [("figures/earlier.svg", [b"old"])], "first", force=False)
    run = cli("build", "s.toml", "-o", folder, "--format=html", "--templates", page_one)
    assert "Notice: " in run.err
    assert not (folder / "figures/earlier.svg").exists()
    assert (folder / "figures/mine.svg").read_text() == "mine"


def test_progress_names_each_stage_and_can_stop_the_build(tmp_path, page_one):
    tasks = []

    def progress(task, done, total):
        assert 0 <= done <= total
        tasks.append(task)
        if task == "Writing tables/power.csv":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        egoreport.build_report(
            MINIMAL, tmp_path / "a/b", formats="html", templates=page_one, progress=progress
        )
    assert {"Planning", "Drawing the figures"} < set(tasks)
    assert not (tmp_path / "a").exists()


def test_builds_into_one_folder_take_turns(folder):
    def build(number):
        names = ("report.html", "results.json", f"figures/f{number}.svg")
        check_writable(folder, names, force=False)
        return publish(folder, [(n, [b"%d" % number]) for n in names], str(number), force=False)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(build, range(24))) == [[]] * 24
    files = contents(folder)
    assert files.pop("figures/mine.svg") == b"mine"
    assert set(json.loads(files.pop(".egoreport.json"))) == set(files)
    assert (len(files), len(set(files.values()))) == (3, 1)


def test_a_killed_builds_lock_is_taken_over(folder):
    (folder / ".egoreport-lock").mkdir()
    os.utime(folder / ".egoreport-lock", (0, 0))
    publish(folder, NEW, "second", force=False)
    assert [path.name for path in folder.glob(".*")] == [".egoreport.json"]


def test_outputs_are_never_under_a_private_folder(folder):
    """On Windows a file keeps the access list of the folder that it was made in."""

    def blocks():
        modes.update(path.stat().st_mode for path in folder.rglob("*") if path.is_dir())
        yield b"new"

    modes = set()
    publish(folder, [("report.html", blocks())], "second", force=False)
    assert modes == {folder.stat().st_mode}


def test_another_format_of_the_same_report_is_not_stale(folder):
    publish(folder, [("report.docx", [b"word"])], "first", force=False)
    assert {"report.html", "report.docx"} <= set(contents(folder))
    publish(folder, NEW, "second", force=False)
    assert "report.docx" not in contents(folder)


def test_an_edited_output_is_replaced_only_by_force(folder):
    (folder / "report.html").write_text("edited")
    before = contents(folder)
    with pytest.raises(egoreport.InputError, match=r"edited since.*--force"):
        publish(folder, NEW, "second", force=False)
    assert contents(folder) == before
    publish(folder, NEW, "second", force=True)
    assert (folder / "report.html").read_text() == "new"


def test_an_edited_stale_output_is_kept_with_a_warning(folder):
    (folder / "figures/costs.svg").write_text("edited")
    (warning,) = publish(folder, NEW, "second", force=False)
    assert "costs.svg is from an earlier build" in warning
    assert (folder / "figures/costs.svg").read_text() == "edited"


@pytest.mark.parametrize("move", range(7))
@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space")])
def test_a_build_that_stops_at_any_move_changes_nothing(folder, monkeypatch, move, error):
    before, replace, calls = contents(folder), Path.replace, iter(range(99))

    def failing(source, target):
        if next(calls) == move:
            raise error
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises((KeyboardInterrupt, egoreport.InputError)):
        publish(folder, NEW, "second", force=False)
    assert contents(folder) == before


def test_an_unwritable_folder(folder, monkeypatch):
    def refuse(*_, **__):  # Permissions do not bind the superuser, who may be running the tests.
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "mkdir", refuse)
    with pytest.raises(egoreport.InputError, match=r"cannot be written: Permission denied.*-o"):
        publish(folder, NEW, "second", force=False)


def test_a_file_in_place_of_the_folder(cli, tmp_path):
    (tmp_path / "taken").write_text("mine")
    run = cli("build", MINIMAL, "-o", "taken/out")
    assert run.status == 2
    assert "taken is a file, not a folder" in run.err


@pytest.mark.parametrize("step", ["mkdir", "rmdir"])
def test_a_lock_that_windows_denies_for_a_moment_is_tried_again(folder, monkeypatch, step):
    real, denials = getattr(Path, step), iter(range(3))

    def busy(path, *arguments, **options):
        if path.name == ".egoreport-lock" and next(denials, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, step, busy)
    publish(folder, NEW, "second", force=False)
    assert (folder / "report.html").read_text() == "new"
    assert [path.name for path in folder.glob(".*")] == [".egoreport.json"]
