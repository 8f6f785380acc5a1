"""Recompute a PDF report from the study file inside it."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from egoreport.errors import InputError
from egoreport.planning.plan import Plan, full_plan
from egoreport.present.records import Record, plan_record
from egoreport.report.pdf.reading import Pdf
from egoreport.report.printed import printed_values
from egoreport.report.proof import PROOF, RESULTS, STUDY
from egoreport.report.proof.blocks import describe, misses
from egoreport.report.proof.coverage import Coverage, coverage
from egoreport.report.proof.markup import blocks_in
from egoreport.report.proof.passages import likeliest_offsets, passage_differences
from egoreport.report.proof.record import Block, Proof, versions
from egoreport.report.proof.results import result_differences
from egoreport.report.proof.sheet import Sheet
from egoreport.study.reader import read_data
from egoreport.text import shorten
from egoreport.vocabulary import FORMAT_VERSION, Progress

_MOST_SHOWN, _MOST_PROOF_BYTES = 25, 2_000_000
_CHECKS = {
    "study": "The attached study file has the SHA-256 that the report gives",
    "results": "The attached results match the recomputed ones",
    "statement": "The printed statement matches the recomputed numbers",
    "tables": "The printed tables match",
    "text": "The numbers in the rest of the text match",
}
Differences = dict[str, list[str]]


def verify(path: Path, progress: Progress) -> tuple[Record, str]:
    """Return the verdict as a record and as text."""
    pdf = Pdf.read(path)
    study, results, proved = pdf.attachments(STUDY, RESULTS, PROOF)
    proof, pages = read_proof(proved, pdf.name), pdf.pages()
    offsets, unchecked, text_sha256 = likeliest_offsets(proof.passages, pages), [], None
    try:
        plan = full_plan(read_data(study, f"{path} ({STUDY})"), progress)
        held_to = coverage(proof, [] if proof.blocks is None else _fresh_blocks(plan, progress))
    except InputError as error:
        reason = f"the attached study cannot be recomputed: {shorten(str(error), 300)}"
        offset, found = offsets[0], {name: [reason] for name in _CHECKS}
    else:
        values, text_sha256 = printed_values(plan), plan.study.source.text_sha256
        at = {o: printed_differences(proof, held_to, values, pages, o) for o in offsets}
        offset = min(offsets, key=lambda o: sum(map(len, at[o].values())))
        found = {"results": list(result_differences(results, plan_record(plan))), **at[offset]}
        unchecked = held_to.unchecked + [
            f"Page {other + 1}: it starts what looks like another copy of this appendix, which "
            f"{'differs' if at[other] != at[offset] and any(at[other].values()) else 'is alike'}."
            for other in offsets
            if other != offset
        ]
    found["study"] = list(_study_differences(study, proof, pages[offset:]))
    record = {
        "format": FORMAT_VERSION,
        "matches": not any(found.values()),
        "differences": {name: found[name] for name in _CHECKS},
        "unchecked": unchecked,
        "first_page": offset + 1,
        "text_sha256": text_sha256,
        "built_with": proof.versions,
        "verified_with": versions(),
        "warnings": [],
    }
    return record, _describe(record, has_tables=proof.blocks is not None)


def read_proof(data: bytes, name: str) -> Proof:
    """Return the record attached to the PDF called ``name``."""
    try:
        if len(data) > _MOST_PROOF_BYTES:
            raise ValueError
        if json.loads(data)["format"] <= FORMAT_VERSION:
            return Proof.model_validate_json(data)
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(f"{name} has a damaged {PROOF}. Ask for a fresh copy.") from None
    raise InputError(f"{name} was made by a later release. Upgrade egoreport to verify it.")


def printed_differences(
    proof: Proof, held_to: Coverage, values: Mapping[str, str], pages: Sequence[str], offset: int
) -> Differences:
    """Return what is printed differently, if ``offset`` pages stand before the appendix."""
    statement = list(passage_differences(proof.passages, values, pages, offset))
    found: Differences = {"statement": statement, "tables": [], "text": []}
    # Blank pages may have been put in, for printing on both sides.
    filled = [at for at in range(offset, len(pages)) if pages[at].strip()][: proof.pages]
    sheet = Sheet(pages[offset : max(filled, default=offset) + 1], offset + 1)
    for miss in misses(held_to.blocks, sheet, set(proof.unread)):
        block = held_to.blocks[miss.block]
        verb = "recomputed" if miss.block in held_to.recomputed else "built with"
        found["tables" if block.kind == "table" else "text"] += describe(miss, block, verb)
    return found


def _fresh_blocks(plan: Plan, progress: Progress) -> list[Block]:
    # These take a second to import, and a report of release 0.1.0 needs none of them.
    from egoreport.planning.appendix.numbers import make_appendix
    from egoreport.report.figures import Figures
    from egoreport.report.loader import Loader
    from egoreport.report.rendering import Renderer

    appendix = make_appendix(plan, progress)
    return blocks_in(Renderer(appendix, Figures(appendix), Loader(None)).text())


def _study_differences(study: bytes, proof: Proof, pages: Sequence[str]) -> Iterator[str]:
    # Past the appendix, a protocol may print hashes of its own.
    ours = (page for at, page in enumerate(pages) if at < proof.pages or "egoreport" in page)
    digest, text = hashlib.sha256(study).hexdigest(), "\n".join(ours)
    if digest != proof.study_sha256:
        yield f"its SHA-256 is {digest}, not {shorten(proof.study_sha256, 64)}"
    elif re.search(r"\b[0-9a-f]{64}\b", text) and digest not in "".join(text.split()):
        yield f"its SHA-256 is {digest}, which is not the one printed"


def _describe(record: Record, *, has_tables: bool) -> str:
    lines = ["Verified." if record["matches"] else "NOT verified.", ""]
    if record["first_page"] > 1:
        lines.append(f"The appendix starts on page {record['first_page']}.")
    for name, claim in _CHECKS.items():
        differences = record["differences"][name]
        verdict = "yes" if has_tables or name not in ("tables", "text") else "not checked"
        lines.append(f"{claim}: {'NO' if differences else verdict}")
        lines += [f"  {line}" for line in differences[:_MOST_SHOWN]]
        if len(differences) > _MOST_SHOWN:
            lines.append(f"  ... and {len(differences) - _MOST_SHOWN} more; --json lists them all")
    lines += ["", "Not checked:", *(f"  {line}" for line in record["unchecked"])]
    lines += ["  The figures and the typeset equations.", ""]
    if record["text_sha256"]:
        lines.append(f"SHA-256 of the study's text: {record['text_sha256']}")
    for label, key in (("Built with", "built_with"), ("Verified with", "verified_with")):
        listed = ", ".join(f"{name} {number}" for name, number in record[key].items())
        lines.append(f"{label} {shorten(listed, 200)}")
    return "\n".join(f"  {line}".rstrip() for line in lines)
