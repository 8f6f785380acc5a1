"""Run the commands on Linux and under Wine, and compare what they print and write.

    python -m benchmarks.windows FOLDER

FOLDER is what ``wine.sh`` made. ``make windows`` does both.
"""

import hashlib
import io
import math
import os
import re
import shutil
import socket
import subprocess
import sys
import urllib.request
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from matplotlib.image import imread

from benchmarks.running import report

ROOT = Path(__file__).parent.parent
COMMANDS = (
    "init",
    "calc study.toml",
    "calc missing.toml",
    "calc visits.toml --json",
    "grid minimal.toml --solve power",
    "simulate time_to_event.toml --trials 200 --json",
    "build visits.toml --format html,docx",
    "pilot simulated_pilot.csv --network network --outcome score --role role --arm arm -o p.toml",
    "compare minimal.toml study.toml -o amendment.docx",
    "statement minimal.toml --format latex",
    "analysis minimal.toml",
    "verify linux.pdf",
    "templates house",
    "build minimal.toml --templates house --format html",
    "schema",
)
# A build ends with this step. Alone, it can be repeated often enough for builds to meet.
PUBLISH = """
import os, pathlib
from egoreport.report.folder import check_writable, publish
folder, own, names = pathlib.Path("shared"), str(os.getpid()), ("report.html", "results.json")
for _ in range(40):
    check_writable(folder, names, force=False)
    publish(folder, [(name, [own.encode()]) for name in names], own, force=False)
"""
_NUMBER = re.compile(rb"(\d+\.\d+(?:e[-+]?\d+)?)")


@dataclass(frozen=True)
class System:
    """A Python, and the folder in which it runs."""

    python: tuple[str, ...]
    environment: Mapping[str, str]
    folder: Path

    def start(self, *arguments: str) -> "subprocess.Popen[bytes]":
        """Start Python. Under Wine, it needs all three streams to be pipes."""
        pipe = subprocess.PIPE
        return subprocess.Popen(
            [*self.python, *arguments],
            cwd=self.folder,
            env=self.environment,
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
        )

    def run(self, command: str) -> dict[str, bytes]:
        """Return a command's status, what it printed, and the files that it wrote."""
        before = self.files()
        process = self.start("-m", "egoreport", *command.split())
        out, err = process.communicate()
        out = re.sub(rb"(?i)(python \d)[.\d]+", rb"\1", out)  # The two are different releases.
        out = re.sub(rb"(?<=\w)\\(?=\w)", b"/", out)  # Each prints a path in its own way.
        written = {name: data for name, data in self.files().items() if name not in before}
        return {"status": b"%d" % process.returncode, "output": out, "errors": err} | written

    def files(self) -> dict[str, bytes]:
        """Return the folder's files, with each part of a Word file on its own."""
        found = {}
        for path in filter(Path.is_file, self.folder.rglob("[!.]*")):  # The ledger is only hashes.
            name, data = str(path.relative_to(self.folder)), path.read_bytes()
            if path.suffix == ".docx":
                with zipfile.ZipFile(io.BytesIO(data)) as package:
                    found |= {
                        f"{name}/{part}": _meaning(package, part) for part in package.namelist()
                    }
            else:
                found[name] = data
        return found


def _meaning(package: zipfile.ZipFile, part: str) -> bytes:
    """Return a part of a Word file, less what the libraries' Windows builds do their own way."""
    data = package.read(part)
    if part.endswith(".png"):  # They compress the same pixels to other bytes.
        return hashlib.sha256(imread(io.BytesIO(data)).tobytes()).digest()
    return data.replace(b"\r\n", b"\n")


def systems(wine: Path, scratch: Path) -> tuple[System, System]:
    """Return Linux and Windows, each in a folder with the samples and an awkward name."""
    shared = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    linux = System(
        (sys.executable,),
        shared | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "cp1252"},  # As Windows's pipes are.
        scratch / "linux" / "Étude 试验",
    )
    overrides = "mscoree=;mshtml=;ucrtbase=n,b;winedbg.exe=d"
    windows = System(
        ("wine", str(wine / "python" / "python.exe")),
        shared
        | {"WINEPREFIX": str(wine / "wine"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": overrides}
        | {"LC_ALL": "C.UTF-8"},  # Wine reads file names by the locale.
        scratch / "windows" / "Étude 试验",
    )
    for system in (linux, windows):
        shutil.copytree(ROOT / "sample_inputs", system.folder)
    return linux, windows


def agree(first: bytes, second: bytes) -> bool:
    """Whether two outputs are the same but for rounding in a decimal's eighth figure."""
    ours, theirs = _NUMBER.split(first), _NUMBER.split(second)
    return ours[::2] == theirs[::2] and all(
        math.isclose(float(a), float(b), rel_tol=2e-7)
        for a, b in zip(ours[1::2], theirs[1::2], strict=True)
    )


def compared(command: str, linux: System, windows: System, status: int) -> tuple[str, bool]:
    """Return how a command's outputs compare on the two systems."""
    ours, theirs = linux.run(command), windows.run(command)
    unequal = sorted(name for name in ours | theirs if ours.get(name) != theirs.get(name))
    differ = [n for n in unequal if not (n in ours and n in theirs and agree(ours[n], theirs[n]))]
    if differ or int(ours["status"]) != status:
        said = (theirs["errors"] or ours["errors"]).decode(errors="replace")[-600:]
        return f"{command}: status {int(theirs['status'])}; differs in {differ}\n{said}", False
    rounded = f", but for the last figure of a number in {', '.join(unequal)}" * bool(unequal)
    return f"{command}: the same{rounded}", True


def serves(windows: System) -> bool:
    """Whether the page is served."""
    with windows.start("-m", "egoreport", "serve", "minimal.toml", "--no-open") as server:
        assert server.stdout is not None
        try:
            address = server.stdout.readline().decode().strip()
            cookies = urllib.request.HTTPCookieProcessor()
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
            return bool(address) and b"egoreport" in direct.open(address, timeout=60).read()
        finally:
            server.kill()


def builds_take_turns(windows: System) -> bool:
    """Whether processes that build into one folder all succeed, and leave it whole."""
    build = "-m egoreport build minimal.toml --format html -o twice"
    builds = [windows.start(*build.split()) for _ in range(2)]
    built = [b"Wrote" in process.communicate()[0] for process in builds]
    processes = [windows.start("-c", PUBLISH) for _ in range(4)]
    complaints = b"".join(process.communicate()[1] for process in processes)
    sys.stderr.write(complaints.decode(errors="replace"))
    left = list((windows.folder / "shared").iterdir())
    owners = {path.read_bytes() for path in left if not path.name.startswith(".")}
    return all(built) and not complaints and (len(left), len(owners)) == (3, 1)


def measurements(wine: Path, scratch: Path) -> Iterator[tuple[str, bool]]:
    """Yield a line for each command, and whether Windows did as it should."""
    linux, windows = systems(wine, scratch)
    made = linux.run("build minimal.toml --format pdf -o pdf")["pdf/report.pdf"]
    for system in (linux, windows):
        (system.folder / "linux.pdf").write_bytes(made)
    for command in COMMANDS:
        yield compared(command, linux, windows, 2 if "missing" in command else 0)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        yield compared(f"serve --no-open --port {busy.getsockname()[1]}", linux, windows, 2)
    yield "serve: the page loads", serves(windows)
    yield "Builds into one folder take turns", builds_take_turns(windows)
    left = windows.run("build minimal.toml -o no-pdf")  # Wine has neither Pango nor a browser.
    advised = left["status"] == b"1" and b"MSYS2" in left["errors"] and "no-pdf/report.html" in left
    yield "build with no PDF engine: writes the rest, and says what to install", advised


if __name__ == "__main__":
    sys.exit(report(partial(measurements, Path(sys.argv[1]).resolve())))
