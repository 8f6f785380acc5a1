"""Results to standard output; warnings and progress to standard error."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from egoreport.errors import InputError
from egoreport.text import printable
from egoreport.vocabulary import Progress

if TYPE_CHECKING:
    from egoreport.api.result import Result

_QUIET_SECONDS = 0.5
# Outside a terminal: the work timed for a first estimate, the least wait that is worth a line,
# and the time between lines.
_TIMED_SECONDS, _LONG_SECONDS, _LINE_SECONDS = 2, 20, 60


def show(
    result: "Result", *, as_json: bool = False, strict: bool = False, padded: bool = True
) -> None:
    """Print a result and its warnings. With ``strict``, any warning or missing item is an error."""
    gap = "\n" * padded
    sys.stdout.write(result.to_json() if as_json else f"{gap}{result}\n{gap}")
    sys.stdout.flush()
    warn(result["warnings"])
    warn(result.get("notices", ()), "Notice")
    missing = result.get("missing_items", [])
    if strict and (missing or result["warnings"]):
        lines = [f"--strict: warnings {len(result['warnings'])}, missing items {len(missing)}."]
        raise InputError("\n  ".join(lines + [f"Missing: {item}" for item in missing]))


def warn(warnings: Iterable[str], label: str = "Warning") -> None:
    """Print warnings, or notices, which are shown alike and never fail ``--strict``."""
    for warning in warnings:
        print(f"{label}: {printable(warning)}", file=sys.stderr)


class ProgressLines:
    """Progress for a log, a notebook's shell or an editor's console. Quick work prints nothing."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._total = self._first_done = 0
        self._started = self._due = 0.0

    def __call__(self, task: str, done: int, total: int) -> None:
        """Estimate the time left from the pace since this count began."""
        now = self._clock()
        if total != self._total or done <= self._first_done:
            self._total, self._first_done = total, done
            self._started, self._due = now, now + _TIMED_SECONDS
        if now < self._due:
            return
        left = (now - self._started) * (total - done) / (done - self._first_done)
        if left >= _LONG_SECONDS:
            wait = f"{left / 60:.0f} minutes" if left >= 90 else f"{round(left, -1):.0f} seconds"
            line = f"{printable(task)}: {100 * done // total}% done, about {wait} left."
            print(line, file=sys.stderr, flush=True)
            self._due = now + _LINE_SECONDS


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Show a bar with the time left in a terminal, and elsewhere a line a minute of long work."""
    if not sys.stderr.isatty():
        yield ProgressLines()
        return
    started = time.monotonic()
    bars: list[Any] = []
    with ExitStack() as stack:

        def report(task: str, done: int, total: int) -> None:
            if not bars and time.monotonic() - started > _QUIET_SECONDS:
                from rich import console, progress

                bar = progress.Progress(console=console.Console(stderr=True), transient=True)
                bars.append(stack.enter_context(bar))
                bar.add_task(task)
            for shown in bars:
                shown.update(shown.task_ids[0], description=task, completed=done, total=total)

        yield report
