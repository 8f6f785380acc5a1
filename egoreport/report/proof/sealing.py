"""Typeset the report as a PDF with its study file, its results and its proof attached."""

import hashlib
import json
from collections.abc import Mapping

from egoreport.report import pdf
from egoreport.report.document import Document, Remarks
from egoreport.report.pdf.layout import Attachment
from egoreport.report.pdf.reading import Pdf
from egoreport.report.proof import PROOF, RESULTS, STUDY, markup, record
from egoreport.report.proof.blocks import misses, title
from egoreport.report.proof.passages import passage_differences
from egoreport.report.proof.sheet import Sheet
from egoreport.vocabulary import PdfEngine


def make_pdf(
    document: Document,
    study: bytes,
    results: bytes,
    values: Mapping[str, str],
    engine: PdfEngine | None = None,
) -> tuple[bytes, Remarks]:
    """Return the PDF, and remarks on what could not be typeset or will not be verified."""
    html, house, layout = document.html, document.house, pdf.lay_out(document, engine)
    blocks = markup.blocks_in(html)
    proof = record.Proof(
        versions=record.versions(),
        study_sha256=hashlib.sha256(study).hexdigest(),
        passages=[
            record.Passage(id=name, page=layout.anchors[name], parts=parts)
            for name, parts in markup.passages_in(html).items()
            if name in layout.anchors
        ],
        pages=layout.pages,
        edition=record.edition(),
        house=house,
        blocks=blocks,
    )

    def write() -> tuple[bytes, Remarks]:
        proved = json.dumps(proof.model_dump()).encode()
        return layout.write(
            {
                STUDY: Attachment(study, "Source", "The study file"),
                RESULTS: Attachment(results, "Data", "The results"),
                PROOF: Attachment(proved, "Supplement", "What egoreport verify checks"),
            }
        )

    data, remarks = write()
    # A line that a style hides or scatters must not be held against an untouched PDF.
    pages = Pdf(data, "report.pdf").pages()
    proof.unread = [(miss.block, miss.line) for miss in misses(blocks, Sheet(pages))]
    if proof.unread:
        data, remarks = write()
    if tables := {title(blocks[at]): 0 for at, _ in proof.unread if blocks[at].kind == "table"}:
        remarks.notices.append(
            f"`egoreport verify` will not check all of {', '.join(tables)}, whose text cannot be "
            "read back from the PDF in order."
        )
    (remarks.warnings if house else remarks.notices).extend(
        f"`egoreport verify` will reject this PDF ({difference}). Keep the text in one flow, take "
        'its numbers from `say`, and keep class="proved" and an id on the statement.'
        for difference in passage_differences(proof.passages, values, pages)
    )
    return data, remarks
