"""Where a pilot's data come from, and how its user would ask again with other options."""

import os
import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from egoreport.errors import InputError
from egoreport.pilot.readers.cells import MAX_MEGABYTES
from egoreport.pilot.request import Request, flag
from egoreport.text import printable, read_bytes, shorten

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Source:
    """A file's bytes or a data frame. ``call`` writes a request out as its user would type it."""

    name: str
    data: "bytes | DataFrame"
    call: Callable[[Request], str] | None = None

    @classmethod
    def of_path(cls, path: Path) -> "Source":
        """Return a file on this computer."""
        data = read_bytes(path, "pilot data file", MAX_MEGABYTES)
        return cls(str(path), data, lambda request: _command(path, request))

    @classmethod
    def of_frame(cls, frame: "DataFrame") -> "Source":
        """Return a pandas data frame."""
        return cls("The data frame", frame, _python_call)

    @classmethod
    def of_upload(cls, data: bytes, name: str) -> "Source":
        """Return a file that was chosen in the page, where nobody types a command."""
        name = shorten(name, 100)
        if len(data) > MAX_MEGABYTES * 1_000_000:
            raise InputError(f"{name} is over {MAX_MEGABYTES} MB, the limit. Use a sample.")
        if not data:
            raise InputError(f"{name} is empty. Choose a file that has been saved.")
        return cls(name, data)

    def suggest(self, request: Request, **changes: object) -> str:
        """Return the whole call with these options changed, to follow a message on its own line."""
        changed = Request.of(**request.options | changes)
        return f"\n  {printable(self.call(changed))}" if self.call else ""


def _command(path: Path, request: Request) -> str:
    words = ["egoreport", "pilot", _quoted(f"./{path}" if str(path).startswith("-") else str(path))]
    for option, given in request.options.items():
        for value in given if isinstance(given, tuple) else [given]:
            words.append(flag(option) + ("=" if value.startswith("-") else " ") + _quoted(value))
    return " ".join(words)


def _quoted(word: str) -> str:
    if os.name != "nt":
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.:\\/=-]+", word) else '"' + word.replace('"', '""') + '"'


def _python_call(request: Request) -> str:
    def written(given: str | tuple[str, ...]) -> str:
        values = [given] if isinstance(given, str) else list(given)
        return repr(values[0] if len(values) == 1 else values)

    keywords = (f"{option}={written(given)}" for option, given in request.options.items())
    return f"egoreport.estimate_pilot(data, {', '.join(keywords)})"
