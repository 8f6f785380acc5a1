"""Find Chrome, Edge or Chromium, and have it print one page: headless, offline, leaving nothing."""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from egoreport import files
from egoreport.errors import MissingDependencyError
from egoreport.text import shorten

SETTING = "EGOREPORT_BROWSER"
_SECONDS = 120
# A browser that exits with no complaint and no PDF may have left the work to a copy of itself.
_RELAUNCH_SECONDS = 30
# One that has printed is given this long to close its files, and is then stopped.
_CLOSING_SECONDS = 2
_COMMANDS = (
    *("google-chrome", "google-chrome-stable", "microsoft-edge", "microsoft-edge-stable"),
    *("chromium", "chromium-browser", "chrome", "msedge"),
)
_ON_MACOS = ("Google Chrome", "Microsoft Edge", "Chromium")
_ON_WINDOWS = (
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
    "Chromium/Application/chrome.exe",
)
_FLAGS = (
    *("--headless", "--disable-gpu", "--no-first-run", "--no-default-browser-check"),
    *("--no-pdf-header-footer", "--generate-pdf-document-outline", "--font-render-hinting=none"),
    # No name or address resolves, and nothing tries to call home.
    *("--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--disable-quic"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--disable-extensions", "--disable-breakpad"),
    # A fresh profile would otherwise ask for the user's keychain.
    *("--use-mock-keychain", "--password-store=basic"),
    # On Windows, Edge and an administrator's Chrome would exit, and start again out of our reach.
    *("--edge-skip-compat-layer-relaunch", "--do-not-de-elevate"),
)


def find() -> list[str]:
    """Return the paths of the browsers to try: the one that is named, or else all there are."""
    if named := os.environ.get(SETTING):
        if path := shutil.which(named):
            return [path]
        raise MissingDependencyError(f"{SETTING} is {named}, which is no program. Correct it.")
    found: dict[Path, str] = {}
    for path in filter(None, map(shutil.which, _candidates())):
        found.setdefault(Path(path).resolve(), path)  # One browser often has two names.
    if not found:
        raise MissingDependencyError(
            f"No Chrome, Edge or Chromium was found. Install one, or set {SETTING} to its path."
        )
    return list(found.values())


def _candidates() -> Iterator[str]:
    if sys.platform == "darwin":
        for folder in ("/Applications", Path.home() / "Applications"):
            yield from (f"{folder}/{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS)
    folders = filter(
        None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"))
    )
    yield from (str(Path(folder, name)) for folder in folders for name in _ON_WINDOWS)
    yield from _COMMANDS


class _NotPrintedError(Exception):
    """Its text says why one browser gave no PDF."""


def print_page(html: str) -> bytes:
    """Return a page as it is printed by the first browser that can."""
    failures = []
    for browser in find():
        with files.scratch() as folder:
            try:
                return _print_with(browser, html, folder)
            except _NotPrintedError as error:
                reason = shorten(str(error), 200).rstrip(".")
                failures.append(f"{browser} did not print the PDF: {reason}.")
    remedy = f"Set {SETTING} to the path of another Chrome, Edge or Chromium."
    raise MissingDependencyError(" ".join([*failures, remedy]))


def _print_with(browser: str, html: str, folder: Path) -> bytes:
    page, printed, log = (folder / file for file in ("page.html", "page.pdf", "log"))
    page.write_text(html, "utf-8-sig")
    command = [browser, *_FLAGS, f"--user-data-dir={folder / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # It will not start as root with its sandbox.
    command += [f"--print-to-pdf={printed}", page.as_uri()]
    # Crash reports and caches go under these, whatever the profile.
    environment = os.environ | {"XDG_CONFIG_HOME": str(folder), "XDG_CACHE_HOME": str(folder)}
    with log.open("wb") as said:  # The browser's helpers would keep a pipe open.
        try:
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=said,
                stderr=said,
                env=environment,
                start_new_session=True,
            )
        except OSError as error:
            raise _NotPrintedError(files.reason(error)) from None
    try:
        if data := _await_pdf(process, printed):
            with suppress(subprocess.TimeoutExpired):
                process.wait(_CLOSING_SECONDS)
            return data
        if process.poll() is None:
            raise _NotPrintedError(f"it had not finished after {_SECONDS} seconds")
    finally:
        _stop(process)
    lines = log.read_text("utf-8", "replace").strip().splitlines()
    raise _NotPrintedError(lines[-1] if lines else "it gave no reason")


def _await_pdf(process: "subprocess.Popen[bytes]", printed: Path) -> bytes | None:
    """Return the PDF as soon as it is whole, whether the browser has exited or not."""
    deadline = time.monotonic() + _SECONDS
    while True:
        status = process.poll()
        with suppress(OSError):  # It is not there yet, or Windows keeps it for its writer.
            if b"%%EOF" in (data := printed.read_bytes())[-64:]:
                return data
        if status == 0:
            deadline = min(deadline, time.monotonic() + _RELAUNCH_SECONDS)
        if status or time.monotonic() > deadline:
            return None
        time.sleep(0.05)


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """End the browser and, where the system has process groups, whatever it started."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()
