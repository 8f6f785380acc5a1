"""The study files that the page reads and writes."""

import hashlib
import itertools
import os
import threading
import tomllib
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from egoreport import files
from egoreport.errors import InputError
from egoreport.study.reader import MAX_MEGABYTES
from egoreport.study.repairs import repair
from egoreport.text import decode, read_bytes


class ChangedError(InputError):
    """The file is not as the page last read it."""


@dataclass(frozen=True)
class Version:
    """The file at one moment. ``text`` is repaired, and empty if there is no study there yet."""

    data: bytes = b""
    text: str = ""
    repairs: tuple[str, ...] = ()

    @property
    def revision(self) -> str:
        """A name that changes with any byte."""
        return hashlib.sha256(self.data).hexdigest()

    def encode(self, text: str) -> bytes:
        """Return the bytes that saving this text would write."""
        windows = b"\r\n" in self.data.replace(b"\0", b"")
        return text.replace("\n", "\r\n" if windows else "\n").encode(errors="replace")


class StudyFile:
    """A path that holds a study, or is to."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._saving = threading.Lock()
        self._last = Version()

    def read(self) -> Version:
        """Return the file as it is now, or raise if it is no text within the limit."""
        if not self.path.exists() or (self.path.is_file() and not self.path.stat().st_size):
            return Version()
        data, last = read_bytes(self.path, "study file", MAX_MEGABYTES), self._last
        if data != last.data:
            typed = decode(data, str(self.path))
            text = repair(typed)
            self._last = last = Version(data, text, _repairs(data, typed, text))
        return last

    def save(self, text: str, revision: str) -> Version:
        """Write the text whole or not at all, unless the file has changed since ``revision``."""
        tomllib.loads(text)
        with self._saving:
            data = self._unchanged(revision).encode(text)
            if len(data) > MAX_MEGABYTES * 1_000_000:
                raise InputError(f"The study would be over {MAX_MEGABYTES} MB. Shorten it.")
            if self.path.exists():
                unchanged = partial(self._unchanged, revision)
                remedy = "Download the TOML to keep your edits."
                files.replace(self.path, data, last_check=unchanged, remedy=remedy)
            else:
                files.write_new(self.path, data)
            return Version(data, text)

    def _unchanged(self, revision: str) -> Version:
        version = self.read()
        if version.revision != revision:
            raise ChangedError(f"{self.path} was changed elsewhere. Nothing was saved over it.")
        return version


class StudyFiles:
    """The file that was served, and those that have been started since, in the same folder."""

    def __init__(self, first: StudyFile) -> None:
        self._first, self._by_name = first, {first.path.name: first}

    def named(self, name: str | None) -> StudyFile:
        """Return one of these files. A request can name no other."""
        if name is not None and name not in self._by_name:
            raise InputError("That study is not open. Use the address that `serve` printed.")
        return self._by_name[name] if name else self._first

    def another(self) -> StudyFile:
        """Return a file that does not exist yet."""
        first = self._first.path
        path = unused_name(first.parent) if os.path.lexists(first) else first
        return self._by_name.setdefault(path.name, StudyFile(path))


def unused_name(folder: Path = Path()) -> Path:
    """Return the file for a new study."""
    names = itertools.chain(["study.toml"], (f"study-{n}.toml" for n in itertools.count(2)))
    return next(folder / name for name in names if not os.path.lexists(folder / name))


def _repairs(data: bytes, typed: str, text: str) -> tuple[str, ...]:
    """Return what saving will mend, in words."""
    pairs = enumerate(zip(typed.split("\n"), text.split("\n"), strict=True), start=1)
    lines = [str(number) for number, (before, after) in pairs if before != after]
    place = f"line{'s' * (len(lines) > 1)} {', '.join(lines[:8])}{', …' * (len(lines) > 8)}"
    found = {
        f"slips such as curly quotes or decimal commas ({place})": bool(lines),
        "an encoding that is not plain UTF-8": data.replace(b"\r\n", b"\n") != typed.encode(),
    }
    return tuple(words for words, applies in found.items() if applies)
