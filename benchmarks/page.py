"""Time an edit in the page against a whole `calc`, in the same run. Exits 1 if a limit is missed.

An edit is timed in Chromium, from the input event to the frame that has the new enrolment.
"""

import itertools
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from tests.helpers import MINIMAL

ROUNDS, LIMIT = 9, 0.25
EGOREPORT = [sys.executable, "-m", "egoreport"]
EDIT = """icc => new Promise(resolve => {
    const field = document.getElementById("outcome.icc");
    const headline = document.getElementById("headline"), started = performance.now();
    const shown = () => resolve((performance.now() - started) / 1000);
    new MutationObserver((_, observer) => {
        observer.disconnect();
        requestAnimationFrame(shown);
    }).observe(headline, { childList: true });
    field.value = icc;
    field.dispatchEvent(new Event("input"));
})"""


@contextmanager
def served(study: Path) -> Iterator[Page]:
    command = [*EGOREPORT, "serve", str(study), "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page()
                page.goto(server.stdout.readline())
                page.wait_for_selector("#figures figure", timeout=120_000)
                yield page
        finally:
            server.terminate()


def ratios(sample: Path) -> Iterator[tuple[str, float, float]]:
    calcs, rested, busy = [], [], []
    values = (f"{0.101 + step / 1000:.3f}" for step in itertools.count())
    with tempfile.TemporaryDirectory() as folder, served(shutil.copy(sample, folder)) as page:
        for _ in range(ROUNDS):
            page.wait_for_selector('#findings[data-finished="true"]', timeout=120_000)
            started = time.perf_counter()
            subprocess.run([*EGOREPORT, "calc", sample], capture_output=True, check=True)
            calcs.append(time.perf_counter() - started)
            rested.append(page.evaluate(EDIT, next(values)))
            page.wait_for_selector('#words[aria-busy="false"]')
            busy.append(page.evaluate(EDIT, next(values)))
    for name, edits in (("at rest", rested), ("while figures are being drawn", busy)):
        yield name, statistics.median(edits), statistics.median(calcs)


def main() -> int:
    missed = False
    for sample in (MINIMAL, MINIMAL.with_name("hptn037.toml")):
        for name, edit, calc in ratios(sample):
            missed |= edit / calc > LIMIT
            verdict = "MISSED" if edit / calc > LIMIT else "ok"
            times = f"{edit * 1000:.0f} ms, {calc:.2f} s"
            print(f"{verdict:6} {sample.stem}, an edit {name}: {edit / calc:.2f} of calc ({times})")
    return missed


if __name__ == "__main__":
    sys.exit(int(main()))
