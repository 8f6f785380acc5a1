"""Recompute a PDF report from the study file inside it.

The study is rendered afresh, and the pages are compared with that word for word. Pages that are
worded otherwise may be another release's or a house style's, so they are held only to the numbers
that can be recomputed and to the record of their build, and the verdict says so.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from egoreport.errors import InputError
from egoreport.planning.checks.other_draws import with_earlier_draws
from egoreport.planning.plan import Plan, reported_plan
from egoreport.present.records import Record, plan_record
from egoreport.report.designs import SINCE_FROZEN
from egoreport.report.pdf.reading import Pdf
from egoreport.report.printed import printed_values
from egoreport.report.proof import PROOF, RESULTS, STUDY
from egoreport.report.proof.blocks import describe, misses
from egoreport.report.proof.corrections import corrections
from egoreport.report.proof.coverage import Coverage, coverage
from egoreport.report.proof.markup import blocks_in
from egoreport.report.proof.passages import likeliest_offsets, passage_differences
from egoreport.report.proof.record import Proof, edition, versions
from egoreport.report.proof.results import MALFORMED, result_differences
from egoreport.report.proof.sheet import Sheet
from egoreport.report.proof.verdict import (
    CHECKS,
    describe_verdict,
    other_draws,
    unconfirmed_wording,
)
from egoreport.report.proof.wording import compare_wording
from egoreport.report.rendering import report_text
from egoreport.study.reader import read_data
from egoreport.text import shorten
from egoreport.vocabulary import FORMAT_VERSION, VERSION, Progress

_MOST_PROOF_BYTES = 2_000_000
Differences = dict[str, list[str]]


@dataclass
class _Findings:
    """What was found of an appendix that has ``offset`` pages before it."""

    offset: int
    differences: Differences
    unchecked: list[str] = field(default_factory=list)
    corrections: list[str] = field(default_factory=list)
    text_sha256: str | None = None

    @property
    def distance(self) -> tuple[int, int]:
        return sum(map(len, self.differences.values())), len(self.unchecked)


def verify(path: Path, progress: Progress) -> tuple[Record, str]:
    """Return the verdict as a record and as text."""
    pdf = Pdf.read(path)
    study, results, proved = pdf.attachments(STUDY, RESULTS, PROOF)
    proof, pages = read_proof(proved, pdf.name), pdf.pages()
    offsets = likeliest_offsets(proof.passages, pages)
    try:
        recomputed = reported_plan(read_data(study, f"{path} ({STUDY})"), progress)
        plan = _allowing_for_numpy(recomputed, results, proof, progress)
        if plan is not recomputed:  # Its remarks on the simulation may be other ones, too.
            proof.edition = ""
        renders = _renders(plan, proof, progress)
    except InputError as error:
        reason = f"the attached study cannot be recomputed: {shorten(str(error), 300)}"
        found = _Findings(offsets[0], {name: [reason] for name in CHECKS})
    else:
        values, fresh = printed_values(plan), plan_record(plan)
        found = _best([_check_copy(pdf, pages, at, proof, renders, values) for at in offsets])
        found.differences["results"] = list(result_differences(results, fresh))
        found.corrections = list(corrections(proof.versions.get("egoreport"), results, fresh))
        found.unchecked += [] if plan is recomputed else [other_draws(proof.versions["numpy"])]
        found.text_sha256 = plan.study.source.text_sha256
    found.differences["study"] = list(_study_differences(study, proof, pages[found.offset :]))
    matches = not any(found.differences.values())
    record = {
        "format": FORMAT_VERSION,
        "matches": matches,
        "complete": matches and not found.unchecked,
        "differences": {name: found.differences[name] for name in CHECKS},
        "corrections": found.corrections,
        "unchecked": found.unchecked,
        "first_page": found.offset + 1,
        "other_pages": len(_filled(pages, 0)) - len(_filled(pages, found.offset)[: proof.pages]),
        "text_sha256": found.text_sha256,
        "built_with": proof.versions,
        "verified_with": versions(),
        "warnings": [],
    }
    return record, describe_verdict(record, has_tables=proof.blocks is not None)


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
    last = max(_filled(pages, offset)[: proof.pages], default=offset + 1)
    sheet = Sheet(pages[offset:last], offset + 1)
    for miss in misses(held_to.blocks, sheet, set(proof.unread)):
        block = held_to.blocks[miss.block]
        verb = "recomputed" if miss.block in held_to.recomputed else "built with"
        found["tables" if block.kind == "table" else "text"] += describe(miss, block, verb)
    return found


def _allowing_for_numpy(plan: Plan, results: bytes, proof: Proof, progress: Progress) -> Plan:
    """Return the plan itself, unless another NumPy drew other trials that agree with it."""
    own, fresh = versions()["numpy"], plan_record(plan)
    if proof.versions.get("numpy", own) != own and any(result_differences(results, fresh)):
        with suppress(*MALFORMED):
            allowed = with_earlier_draws(plan, json.loads(results), progress)
            return plan if plan_record(allowed) == fresh else allowed
    return plan


def _renders(plan: Plan, proof: Proof, progress: Progress) -> list[str]:
    """Return the text of the report in each wording that the PDF may have."""
    release, renders = proof.versions.get("egoreport", ""), [report_text(plan, progress)]
    may_be_frozen = proof.house or (release == "0.2.0" and proof.edition != edition())
    if may_be_frozen and not any(has(plan.study) for has in SINCE_FROZEN.values()):
        renders.append(report_text(plan, progress, frozen=True))
    # A report names the release that made it, which is no difference of wording.
    if not re.fullmatch(r"\d{1,3}(\.\d{1,3}){2}", release):
        return renders
    return [html.replace(f"egoreport {VERSION}", f"egoreport {release}") for html in renders]


def _check_copy(
    pdf: Pdf,
    pages: Sequence[str],
    offset: int,
    proof: Proof,
    renders: Sequence[str],
    values: Mapping[str, str],
) -> _Findings:
    """Check the appendix that starts after ``offset`` pages against the render most like it."""
    text = pdf.without_figures(_filled(pages, offset)[: proof.pages])
    wordings = {html: compare_wording(html, text) for html in renders}
    html = max(wordings, key=lambda each: wordings[each].share)
    held_to = coverage(proof, blocks_in(html), same_words=not wordings[html].departures)
    differences = printed_differences(proof, held_to, values, pages, offset)
    return _Findings(offset, differences, held_to.unchecked + unconfirmed_wording(wordings[html]))


def _best(copies: Sequence[_Findings]) -> _Findings:
    """Return the copy that differs least, with a remark on each of the others."""
    best = min(copies, key=lambda copy: copy.distance)
    best.unchecked += [
        f"Page {copy.offset + 1}: it starts what looks like another copy of this appendix, which "
        f"{'differs' if copy.distance > best.distance else 'is alike'}."
        for copy in copies
        if copy is not best
    ]
    return best


def _filled(pages: Sequence[str], offset: int) -> list[int]:
    """Return the numbers of later pages, less any left blank for printing on both sides."""
    return [number for number, page in enumerate(pages[offset:], offset + 1) if page.strip()]


def _study_differences(study: bytes, proof: Proof, pages: Sequence[str]) -> Iterator[str]:
    # Past the appendix, a protocol may print hashes of its own.
    ours = (page for at, page in enumerate(pages) if at < proof.pages or "egoreport" in page)
    digest, text = hashlib.sha256(study).hexdigest(), "\n".join(ours)
    if digest != proof.study_sha256:
        yield f"its SHA-256 is {digest}, not {shorten(proof.study_sha256, 64)}"
    elif re.search(r"\b[0-9a-f]{64}\b", text) and digest not in "".join(text.split()):
        yield f"its SHA-256 is {digest}, which is not the one printed"
