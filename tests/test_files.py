"""Every file is written whole or not at all."""

import errno
import os
from pathlib import Path

import pytest

from egoreport import files
from egoreport.errors import EgoreportError, InputError
from egoreport.report.convert import convert
from egoreport.report.document import Document
from tests.helpers import MINIMAL, PILOT, contents, run_python


@pytest.fixture
def full_disk(monkeypatch):
    """Return a way to make the disk fill up after some files have been written."""

    def fill(after):
        room = iter(range(after))

        def fsync(_):
            if next(room, None) is None:
                raise OSError(errno.ENOSPC, "No space left on device")

        monkeypatch.setattr(os, "fsync", fsync)

    return fill


@pytest.mark.usefixtures("blank_figures")
@pytest.mark.parametrize(
    ("command", "after"),
    [
        (["init", "new/study.toml"], 0),
        (["compare", MINIMAL, MINIMAL, "-o", "new/page.html"], 0),
        (["pilot", PILOT, "--network=network", "--outcome=score", "-o", "new/study.toml"], 0),
        (["templates", "new/house"], 5),
        (["build", MINIMAL, "--format=html", "-o", "new/out"], 3),
    ],
)
def test_a_full_disk_gets_one_line_and_leaves_nothing(cli, tmp_path, full_disk, command, after):
    full_disk(after)
    run = cli(*command)
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert "No space left on device. Nothing was changed. Free some space" in run.err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_standard_output_on_a_full_disk_gets_one_line(unbuffered):
    script = (
        "import os; os.dup2(os.open('/dev/full', os.O_WRONLY), 1)\n"
        "from egoreport.cli import main; main()"
    )
    done = run_python("-c", script, "--version", env={"PYTHONUNBUFFERED": unbuffered})
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert done.stderr.startswith("Error: The output is cut short: No space left on device. Free")


@pytest.mark.parametrize("medium", ["pdf", "docx"])
def test_a_full_temporary_folder_gets_one_line(medium):
    resource = pytest.importorskip("resource")
    page = Document('<html lang="en"><title>Size</title><p>Enrol 196 households.')
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    convert(page, medium)  # Libraries write their caches when they are first loaded.
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(EgoreportError, match=r"temporary folder cannot be written.*TMPDIR"):
            convert(page, medium)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_a_file_that_appears_meanwhile_is_kept_and_the_rest_are_taken_back(tmp_path):
    with files.staging(tmp_path) as stage:
        stage.write("sub/first", [b"ours"])
        stage.write("second", [b"ours"])
        (tmp_path / "second").write_bytes(b"theirs")
        with pytest.raises(FileExistsError):
            stage.create()
    assert [path.name for path in tmp_path.iterdir()] == ["second"]
    assert contents(tmp_path) == {"second": b"theirs"}


def test_a_replaced_file_keeps_its_link_and_its_permissions_or_stays_whole(tmp_path, full_disk):
    (real := tmp_path / "real").write_bytes(b"old")
    real.chmod(0o640)
    (link := tmp_path / "link").symlink_to(real)
    files.replace(link, b"new", last_check=list, remedy="")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode % 512) == (
        True,
        b"new",
        0o640,
    )
    full_disk(0)
    with pytest.raises(InputError, match="No space"):
        files.replace(link, b"newer", last_check=list, remedy="")
    assert contents(tmp_path) == {"link": b"new", "real": b"new"}
