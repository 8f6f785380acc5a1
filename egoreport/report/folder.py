"""Put a build's files into the output folder, all or none, and never over the user's own.

A ledger in the folder holds the hash of each file written. It tells an earlier output, which may
be replaced or removed, from a file that the user put there or has edited.
"""

import hashlib
import json
import os
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from egoreport import files
from egoreport.errors import InputError

LEDGER = ".egoreport.json"
_OUTPUT_NAME = re.compile(r"report\.(html|pdf|docx)|results\.json|tables/\w+\.csv|figures/\w+\.svg")
_LOCK = ".egoreport-lock"
_REMEDY = "Close any report that is open, or choose another folder with -o."
# The lock is held only while files are compared and moved. One this old is a killed build's.
_ABANDONED_SECONDS = 60
# Windows denies access to a folder while it is being removed, which is over well within this.
_REMOVAL_SECONDS = 2


def check_writable(folder: Path, names: Iterable[str], *, force: bool) -> None:
    """Refuse now, before the work, if the outputs could not be written."""
    with files.explained(folder, _REMEDY), _locked(folder) if folder.is_dir() else nullcontext():
        _refuse_obstacles(folder, names, force)


def publish(
    folder: Path, outputs: Iterable[tuple[str, Iterable[bytes]]], edition: str, *, force: bool
) -> list[str]:
    """Write the outputs, remove stale ones, and return warnings about any that had to be kept.

    An earlier output of the same ``edition``, such as another format of this report, is not stale.
    """
    with files.explained(folder, _REMEDY), files.staging(folder) as stage:
        ledger = {
            name: {"sha256": stage.write(name, blocks), "edition": edition}
            for name, blocks in outputs
        }
        with _locked(folder):
            _refuse_obstacles(folder, ledger, force)
            earlier = _read_ledger(folder)
            left = {n: e for n, e in earlier.items() if n not in ledger and (folder / n).is_file()}
            stale = [name for name, entry in left.items() if entry.get("edition") != edition]
            removed = [name for name in stale if _is_ours(folder / name, left[name])]
            ledger |= {name: entry for name, entry in left.items() if name not in removed}
            text = json.dumps(ledger, indent=2, sort_keys=True) + "\n"
            stage.write(LEDGER, [text.encode()])
            stage.swap(removed)
    return [
        f"{folder / name} is from an earlier build and has been edited, so it was kept. Its "
        "numbers may be out of date: move or delete it."
        for name in stale
        if name not in removed
    ]


def _refuse_obstacles(folder: Path, names: Iterable[str], force: bool) -> None:
    ledger = _read_ledger(folder)
    for name in names:
        path = folder / name
        blocker = next((p for p in path.parents if p.exists() and not p.is_dir()), None)
        if blocker or path.is_dir():
            kind = "a file, not a folder" if blocker else "a folder"
            raise InputError(f"{blocker or path} is {kind}. Choose another folder with -o.")
        if os.path.lexists(path) and not force and not _is_ours(path, ledger.get(name)):
            raise InputError(
                f"{path} was not written by egoreport, or has been edited since. Move it, "
                "choose another folder with -o, or add --force to replace it."
            )


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep other builds out. Making a folder is atomic on every system and network drive."""
    lock = folder / _LOCK
    began = last_held = time.monotonic()
    while True:
        try:
            lock.mkdir()
            break
        except FileExistsError:
            last_held = time.monotonic()
            with suppress(FileNotFoundError, PermissionError):
                # A file server's clock may run ahead of ours, so the wait counts as well.
                if max(time.time() - lock.stat().st_mtime, last_held - began) > _ABANDONED_SECONDS:
                    lock.rmdir()
            if last_held - began > 2 * _ABANDONED_SECONDS:
                raise InputError(f"{lock} was left by an earlier build. Delete it.") from None
        except PermissionError:
            if time.monotonic() - last_held > _REMOVAL_SECONDS:
                raise
        time.sleep(0.02)
    try:
        yield
    finally:
        _release(lock)


def _release(lock: Path) -> None:
    """Remove the lock. Windows refuses for as long as a waiting build is looking at it."""
    until = time.monotonic() + _REMOVAL_SECONDS
    while time.monotonic() < until:
        with suppress(PermissionError):
            with suppress(FileNotFoundError):
                lock.rmdir()
            return
        time.sleep(0.005)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _is_ours(path: Path, entry: dict[str, Any] | None) -> bool:
    return entry is not None and path.is_file() and _digest(path) == entry.get("sha256")


def _read_ledger(folder: Path) -> dict[str, dict[str, Any]]:
    try:
        entries = json.loads((folder / LEDGER).read_bytes()).items()
    except (OSError, ValueError, AttributeError):
        return {}
    return {n: e for n, e in entries if _OUTPUT_NAME.fullmatch(n) and isinstance(e, dict)}
