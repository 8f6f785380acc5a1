"""Recognise a result that an earlier release got wrong, so that its author is not suspected."""

import json
import math
from collections.abc import Iterator
from contextlib import suppress

from egoreport.present.numbers import count, listing
from egoreport.present.records import Record
from egoreport.report.proof.results import MALFORMED


def corrections(release: str | None, attached: bytes, fresh: Record) -> Iterator[str]:
    """Yield an explanation for each difference that is a known fault of the release."""
    with suppress(*MALFORMED):
        if release == "0.2.0":
            yield from _looks_by_events(json.loads(attached), fresh)


def _looks_by_events(stored: Record, fresh: Record) -> Iterator[str]:
    printed, right = stored["interim"]["events"], fresh["interim"]["events"]
    in_both_roles = sum(fresh["expected_events"].values())
    faulty = [math.ceil(share * in_both_roles) for share in fresh["interim"]["information"]]
    if printed != right and all(abs(a - b) <= 1 for a, b in zip(printed, faulty, strict=True)):
        yield (
            "Release 0.2.0, which built this report, timed the interim looks by the events of both "
            "roles, though the primary test uses those of one. A later release corrected that. "
            f"The looks belong at {listing([count(events) for events in right])} events in that "
            f"role, not at {listing([count(events) for events in printed])}. Any simulated figures "
            "change with them. Build the report again, and correct the monitoring plan."
        )
