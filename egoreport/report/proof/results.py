"""Compare the attached results with recomputed ones."""

import json
import math
from collections.abc import Iterator
from typing import Any

from egoreport.present.records import Record
from egoreport.report.proof import RESULTS
from egoreport.text import shorten

# A later release may reword sentences, and may not change numbers.
_WORDING = ("warnings", "notices", "notes", "reading")
# What may come of reading attached results that are not as egoreport wrote them.
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)


def result_differences(attached: bytes, fresh: Record) -> Iterator[str]:
    """Yield each value that differs."""
    try:
        stored = json.loads(attached)
    except (ValueError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or not {"primary", "enrolment", "tests"} <= set(stored):
        yield f"{RESULTS} is not a set of results"
        return
    yield from _compare(stored, fresh, "")


def _compare(stored: Any, fresh: Any, path: str) -> Iterator[str]:
    """Compare what is stored. A later release may add keys, so the fresh result may have more."""
    if isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        stored, fresh = dict(enumerate(stored)), dict(enumerate(fresh))
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in stored:
            if key not in _WORDING:
                yield from _compare(stored[key], fresh.get(key), f"{path}.{key}".lstrip("."))
        return
    close = type(stored) is type(fresh) is float and math.isclose(stored, fresh, rel_tol=2e-7)
    if path.endswith("optimal_allocation") and type(stored) is type(fresh) is float:
        close = abs(stored - fresh) < 1.5e-5  # It is rounded to 5 decimals.
    if not close and stored != fresh:
        attached, recomputed = (shorten(json.dumps(value)) for value in (stored, fresh))
        yield f"{shorten(path)}: attached {attached}, recomputed {recomputed}"
