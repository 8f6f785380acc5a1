"""Find a pandoc that runs on this computer, and run it."""

import re
import shutil
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from egoreport import files
from egoreport.errors import EgoreportError, InputError, MissingDependencyError, missing_extra
from egoreport.text import shorten

_OLDEST = (3, 5)  # Before it, --sandbox refuses even the images that are inside the page.


def find() -> str:
    """Return the pandoc of the ``word`` extra or, if that does not run, the one on the PATH.

    The extra's wheel for Apple silicon holds an Intel program, which runs only under Rosetta.
    """
    bundled = _bundled()
    faults = []
    for program in filter(None, (bundled, shutil.which("pandoc"))):
        if not (fault := _fault(program)):
            return program
        faults.append(f"{program} {fault}.")
    if not faults:
        raise missing_extra("Word output", "word")
    raise MissingDependencyError(
        f"Word output needs pandoc. {' '.join(faults)} Install pandoc "
        f"{'.'.join(map(str, _OLDEST))} or later from pandoc.org, or on a Mac with "
        "`brew install pandoc`, so that it is on the PATH."
    )


def run(program: str, options: Sequence[str], given: bytes = b"") -> bytes:
    """Return what pandoc writes for this input."""
    done = subprocess.run([program, *options], input=given, capture_output=True, check=False)
    complaint = done.stderr.decode(errors="replace")
    if done.returncode:
        raise EgoreportError(f"The Word file could not be made: {shorten(complaint, 300)}")
    if "Could not fetch" in complaint:
        remedy = "A template may use only files in its own folder."
        raise InputError(f"The Word file could not be made: {shorten(complaint, 200)}. {remedy}")
    return done.stdout


def _bundled() -> str | None:
    with suppress(ImportError):
        import pypandoc

        programs = (Path(pypandoc.__file__).parent / "files").glob("pandoc*")
        return min(map(str, programs), default=None)
    return None


def _fault(program: str) -> str:
    """Return why a pandoc cannot be used, or nothing if it can."""
    try:
        done = subprocess.run([program, "--version"], input=b"", capture_output=True, check=False)
    except OSError as error:
        return f"does not run on this computer: {files.reason(error)}"
    version = re.search(r"\d+(\.\d+)+", done.stdout.decode(errors="replace"))
    if done.returncode or not version:
        return "does not run on this computer"
    return f"is version {version[0]}" if tuple(map(int, version[0].split("."))) < _OLDEST else ""
