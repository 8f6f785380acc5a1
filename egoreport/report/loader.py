"""Find templates and their assets: in the house style's folder first, then in the package.

The package has two sets. Each of today's templates carries a mark. A house style whose files have
none was written over release 0.2.0's, and is rendered over those.
"""

import mimetypes
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from jinja2 import BaseLoader, Environment, TemplateNotFound

from egoreport import compat
from egoreport.errors import InputError
from egoreport.files import templates_folder
from egoreport.report.document import data_uri
from egoreport.text import decode, nearest, read_bytes

MARK = "{# egoreport 0.3 #}"
_MARKED = re.compile(r"\{#-?\s*egoreport 0\.3\b")
# These fit both sets, so they do not say which a house style was written over.
_NEUTRAL = ("title.html", "report.css", "house.css")
_MAX_MEGABYTES = 10
# An image or font that a template names by its path, which is embedded to keep the HTML one file.
_LINKED = re.compile(
    r"""(\bsrc\s*=\s*["']|\burl\(\s*["']?)(?!data:|#)([^"'(){}\s][^"'(){}\n]*)(?=["')])"""
)


class Loader(BaseLoader):
    """Reads nothing outside the house style's folder and the package's templates.

    It is ``frozen`` if release 0.2.0's templates stand behind the house style.
    """

    def __init__(self, house: Path | None, *, frozen: bool = False) -> None:
        if house is not None and not house.is_dir():
            raise InputError(f"{house} is not a folder. `egoreport templates {house}` makes one.")
        self.house = house
        self.read: dict[Path, bytes] = {}
        self.frozen = frozen or self._is_old()
        # Today's set falls back on the frozen one, whose macros a house style may still import.
        self._sets = [compat.TEMPLATES] if self.frozen else [templates_folder(), compat.TEMPLATES]

    def get_source(
        self, environment: Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        """Return a template's text, its path, and that it has not changed."""
        path = self._find(template)
        if path is None:
            raise TemplateNotFound(template, f"there is no template {template!r} in the folder")
        source = decode(self._read(path), str(path))
        return (
            _LINKED.sub(lambda m: f"{m[1]}{{{{ asset({m[2]!r}) }}}}", source),
            str(path),
            lambda: True,
        )

    def asset(self, name: str) -> str:
        """Return a file of the house style as a data URL."""
        path = self._find(name)
        if path is None:
            raise ValueError(f"{name!r} is not a file in the templates folder. Copy it there")
        media_type = mimetypes.MimeTypes().guess_type(path.name)[0] or "application/octet-stream"
        return data_uri(self._read(path), media_type)

    def unused(self) -> list[str]:
        """Return a warning for each house template that overrides nothing and was never used."""
        if self.house is None:
            return []
        known = _names(self._sets[0])
        folders = sorted({(self.house / name).parent for name in known})
        names = {
            path: path.relative_to(self.house).as_posix()
            for folder in folders
            for path in sorted(folder.glob("*"))
            if path.suffix in (".html", ".css", ".j2") and path not in self.read
        }
        return [
            f"{path} was not used. To override a template, give it that template's name, such as "
            f"{nearest(name, known, 0)}."
            for path, name in names.items()
            if name not in known
        ]

    def overrides(self) -> Iterator[tuple[Path, str, str]]:
        """Yield the path and text of each house template, and the text that it stands in for."""
        for name, (path, text) in self._own(self._sets[0]).items():
            yield path, text, (self._sets[0] / name).read_text("utf-8")

    def notices(self) -> list[str]:
        """Return a notice if the house style holds the report to release 0.2.0's design."""
        if not (self.frozen and self.house):
            return []
        return [
            f"The house style in {self.house} was written for an earlier release, so the report "
            "has release 0.2.0's layout and wording, without [terms]. For today's, start again "
            f"from `egoreport templates DIR`, whose files begin with {MARK}."
        ]

    def _is_old(self) -> bool:
        def telling(folder: Path) -> list[str]:
            return [text for name, (_, text) in self._own(folder).items() if name not in _NEUTRAL]

        marked = any(map(_MARKED.search, telling(templates_folder())))
        return bool(telling(compat.TEMPLATES)) and not marked

    def _own(self, packaged: Path) -> dict[str, tuple[Path, str]]:
        """Return the path and text of the house's files that have the names of a set's."""
        paths = {n: _inside(self.house, n) for n in _names(packaged)} if self.house else {}
        return {n: (p, decode(self._read(p), str(p))) for n, p in paths.items() if p}

    def _find(self, name: str) -> Path | None:
        folders = list(self._sets)
        if name.startswith("egoreport/"):
            name = name.removeprefix("egoreport/")
        elif self.house:
            folders.insert(0, self.house)
        return next(filter(None, (_inside(folder, name) for folder in folders)), None)

    def _read(self, path: Path) -> bytes:
        if path not in self.read:
            empty = path.stat().st_size == 0  # An empty template leaves its section out.
            self.read[path] = b"" if empty else read_bytes(path, "template", _MAX_MEGABYTES)
        return self.read[path]


def _names(folder: Path) -> list[str]:
    paths = (path for path in folder.rglob("*") if path.suffix in (".html", ".css"))
    return sorted(path.relative_to(folder).as_posix() for path in paths)


def _inside(folder: Path, name: str) -> Path | None:
    path = folder / name
    return path if path.resolve().is_relative_to(folder.resolve()) and path.is_file() else None
