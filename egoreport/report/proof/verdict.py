"""Put what `verify` found into words."""

import textwrap
from collections.abc import Iterator

from egoreport.present.numbers import counted
from egoreport.present.records import Record
from egoreport.report.proof.wording import Wording
from egoreport.text import shorten

CHECKS = {
    "study": "The attached study file has the SHA-256 that the report gives",
    "results": "The attached results match the recomputed ones",
    "statement": "The statement's marked numbers match the recomputed ones",
    "tables": "The printed tables match",
    "text": "The numbers in the rest of the text match",
}
_MOST_SHOWN = 25


def unconfirmed_wording(wording: Wording) -> list[str]:
    """Return what is to be said of pages that are not word for word a fresh render's."""
    if not wording.departures:
        return []
    lead = "The wording, which is not what egoreport prints for this study."
    if wording.share < 0.5:
        return [f"{lead} Another release or a house style may have set it."]
    places = [place for departure in wording.departures for place in departure.describe()]
    rest = len(places) - _MOST_SHOWN
    more = [f"It differs in {counted(rest, 'more place')}."] if rest > 0 else []
    return [lead, *places[:_MOST_SHOWN], *more]


def other_draws(numpy: str) -> str:
    """Return what is to be said of a simulation that did not repeat."""
    return (
        f"The exact simulated figures. NumPy {shorten(numpy, 20)} drew other random "
        "numbers than this version does, so they were held only to Monte Carlo error. Install that "
        "NumPy to repeat them exactly."
    )


def describe_verdict(record: Record, *, has_tables: bool) -> str:
    """Return the verdict as the terminal shows it."""
    lines = [*_headline(record), ""]
    for correction in record["corrections"]:
        lines += [*textwrap.wrap(correction, 96), ""]
    lines += _checks(record, has_tables=has_tables)
    lines += ["", "Not checked:", *(f"  {line}" for line in record["unchecked"])]
    lines += ["  The figures and the typeset equations."]
    if record["other_pages"]:
        lines.append(f"  The PDF's {counted(record['other_pages'], 'other page')}.")
    lines.append("")
    if record["text_sha256"]:
        lines.append(f"SHA-256 of the study's text: {record['text_sha256']}")
    for label, key in (("Built with", "built_with"), ("Verified with", "verified_with")):
        listed = ", ".join(f"{name} {number}" for name, number in record[key].items())
        lines.append(f"{label} {shorten(listed, 200)}")
    return "\n".join(f"  {line}".rstrip() for line in lines)


def _headline(record: Record) -> Iterator[str]:
    if record["complete"]:
        yield "Verified."
        yield "Every word and number of the text and tables is what the attached study gives."
    elif record["matches"]:
        yield "Partly verified."
        yield "No check failed, but some of the report could not be recomputed. It is listed below."
    else:
        yield "NOT verified."
    if record["first_page"] > 1:
        yield f"The appendix starts on page {record['first_page']}."


def _checks(record: Record, *, has_tables: bool) -> Iterator[str]:
    for name, claim in CHECKS.items():
        differences, verdict = record["differences"][name], "yes"
        if name in ("tables", "text") and record["unchecked"]:
            verdict = "partly checked" if has_tables else "not checked"
        yield f"{claim}: {'NO' if differences else verdict}"
        yield from (f"  {line}" for line in differences[:_MOST_SHOWN])
        if len(differences) > _MOST_SHOWN:
            yield f"  ... and {len(differences) - _MOST_SHOWN} more; --json lists them all"
