"""Write files whole or not at all, and find the package's templates.

Everything that egoreport leaves on a disk goes through ``staging``. It is written in full beside
its place, and only then moved there, so a full disk or Ctrl+C never leaves part of a file.
"""

import errno
import hashlib
import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from egoreport.errors import EgoreportError, InputError


def templates_folder() -> Path:
    """Return the templates: beside the package in a checkout, inside it once installed."""
    package = Path(__file__).resolve().parent
    installed = package / "_templates"
    return installed if installed.is_dir() else package.parent / "templates"


def report_templates() -> list[str]:
    """Return the files that a house style may override, by their paths within the templates."""
    folder = templates_folder()
    paths = (path for path in folder.rglob("*") if path.suffix in (".html", ".css"))
    return sorted(path.relative_to(folder).as_posix() for path in paths)


def copy_templates(folder: Path) -> None:
    """Copy every template into a folder, or none of them if any is there already."""
    write_all_new(folder, {n: (templates_folder() / n).read_bytes() for n in report_templates()})


def write_new(path: Path, data: bytes) -> None:
    """Create a file, or refuse if there is one."""
    refuse_existing(path)
    with explained(path), staging(path.parent) as stage:
        stage.write(path.name, [data])
        stage.create()


def write_all_new(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Create several files, by their paths within a folder, or none if any is there already."""
    for name in contents:
        refuse_existing(folder / name)
    with explained(folder), staging(folder) as stage:
        for name, data in contents.items():
            stage.write(name, [data])
        stage.create()


def replace(path: Path, data: bytes, *, last_check: Callable[[], object], remedy: str) -> None:
    """Replace a file's contents in one step, unless ``last_check`` raises just before it."""
    target = path.resolve()  # A link stays a link.
    with explained(path, remedy), staging(target.parent) as stage:
        target.open("r+b").close()  # A move would go over a file that is read-only.
        stage.write(target.name, [data], like=target)
        last_check()
        stage.draft(target.name).replace(target)


def refuse_existing(path: Path) -> None:
    """Raise if there is anything at this path."""
    if os.path.lexists(path):
        raise InputError(f"{path} exists and is never overwritten. Choose another name.")


class Stage:
    """Files that are written in full, and wait to be moved into a folder together."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        # On Windows, files made under tempfile.mkdtemp stay their owner's alone after a move.
        self._own = folder / f".egoreport-staging-{secrets.token_hex(6)}"
        self._names: list[str] = []
        self._made: list[Path] = []

    def draft(self, name: str) -> Path:
        """Return where a file waits."""
        return self._own / "new" / name

    def write(self, name: str, blocks: Iterable[bytes], *, like: Path | None = None) -> str:
        """Write a file, with the permissions of ``like`` if given, and return its SHA-256."""
        self._make_folder(self._folder)
        draft, digest = self.draft(name), hashlib.sha256()
        draft.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            if like:
                shutil.copymode(like, draft)
            for block in blocks:
                file.write(block)
                digest.update(block)
            file.flush()
            os.fsync(file.fileno())  # A network drive may say only now that it is full.
        self._names.append(name)
        return digest.hexdigest()

    def create(self) -> None:
        """Move the files in. If another program has taken one of the names, move none."""
        claimed: list[Path] = []
        try:
            for name in self._names:
                path = self._folder / name
                self._make_folder(path.parent)
                path.touch(exist_ok=False)  # A move alone would go over that program's file.
                claimed.append(path)
                self.draft(name).replace(path)
        except BaseException:
            for path in claimed:
                path.unlink()
            raise

    def swap(self, removed: Iterable[str]) -> None:
        """Move the files in over any others, and ``removed`` out. On any failure, undo it all."""
        old = [name for name in (*removed, *self._names) if os.path.lexists(self._folder / name)]
        moves = [(self._folder / name, self._own / "old" / name) for name in old]
        moves += [(self.draft(name), self._folder / name) for name in self._names]
        started = 0
        try:
            for source, target in moves:
                self._make_folder(target.parent)
                started += 1
                source.replace(target)
        except BaseException:
            for source, target in reversed(moves[:started]):
                if os.path.lexists(target) and not os.path.lexists(source):
                    target.replace(source)
            raise

    def clear(self) -> None:
        """Remove what is still waiting, and any folder that was made for it and is empty."""
        shutil.rmtree(self._own, ignore_errors=True)
        for path in reversed(self._made):
            with suppress(OSError):
                path.rmdir()

    def _make_folder(self, folder: Path) -> None:
        self._made += [path for path in (*reversed(folder.parents), folder) if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)


@contextmanager
def staging(folder: Path) -> Iterator[Stage]:
    """Yield a stage for files that are to go into a folder, which need not exist yet."""
    stage = Stage(folder)
    try:
        yield stage
    finally:
        stage.clear()


@contextmanager
def explained(path: Path, remedy: str = "Choose another place.") -> Iterator[None]:
    """Turn the system's refusal to write into one clear line."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {reason(error)}. Nothing was changed. "
            + ("Free some space, and try again." if is_full(error) else remedy)
        ) from None


@contextmanager
def scratch() -> Iterator[Path]:
    """Yield a temporary folder, for the files that another program reads and writes."""
    # That program's helpers can outlive it for a moment, with their files open.
    with (
        explained_scratch(),
        tempfile.TemporaryDirectory(prefix="egoreport-", ignore_cleanup_errors=True) as name,
    ):
        yield Path(name)


@contextmanager
def explained_scratch() -> Iterator[None]:
    """Turn a failure to write temporary files, ours or a library's, into one clear line."""
    try:
        yield
    except OSError as error:
        raise EgoreportError(
            f"The temporary folder cannot be written: {reason(error)}. "
            "Free some space there, or set TMPDIR to another folder."
        ) from None


def reason(error: OSError) -> str:
    """Return what the system said, without its number or a full stop."""
    return (error.strerror or str(error)).rstrip(". ")


def is_full(error: OSError) -> bool:
    """Whether a disk, or the user's share of it, is full."""
    return error.errno in (errno.ENOSPC, errno.EDQUOT)
