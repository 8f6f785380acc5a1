"""Lay a document out with WeasyPrint, and write it as a tagged PDF/A-3."""

import contextlib
import hashlib
import io
import logging
import os
import re
import sys
import threading
from collections.abc import Iterator, Mapping
from typing import Any

from egoreport.errors import MissingDependencyError
from egoreport.files import explained_scratch
from egoreport.report.document import NO_DATE, Document, Remarks
from egoreport.report.pdf import layout
from egoreport.report.pdf.layout import Attachment, Layout

_PANGO = {
    "darwin": "run `brew install weasyprint` and, if it is still not found, "
    "`export DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib:$DYLD_FALLBACK_LIBRARY_PATH`",
    "win32": "install MSYS2, run `pacman -S mingw-w64-ucrt-x86_64-pango` in its UCRT64 shell, and "
    r"set WEASYPRINT_DLL_DIRECTORIES to C:\msys64\ucrt64\bin",
}
_PANGO_LINUX = "run `sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0`"
# After a few characters an early break is hard to see, and each span costs time.
_SPACE_BEFORE_INLINE = r"[ \n](?<=[^<>]{9}[^<> \n][ \n])[ \n]*(?=<(?:span|i|b|a|code|img)\b)"
_OPTIONS = {"pdf_variant": "pdf/a-3b", "pdf_tags": True}
# WeasyPrint's log, the environment and Pango's font maps each belong to the whole process.
_ONE_AT_A_TIME = threading.Lock()


def load() -> Any:
    """Return WeasyPrint, or say how to install the library that it lacks."""
    try:
        # It prints its own advice on failure.
        with _ONE_AT_A_TIME, contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
            import weasyprint.text.fonts
    except (OSError, ImportError):
        raise MissingDependencyError(
            "WeasyPrint needs the Pango library, which could not be loaded. "
            f"To install Pango, {_PANGO.get(sys.platform, _PANGO_LINUX)}."
        ) from None
    return weasyprint


def lay_out(document: Document) -> Layout:
    """Return the document in pages."""
    weasyprint = load()
    # WeasyPrint breaks a last line far too early if only its trailing space would not fit.
    text = re.sub(r"[ \n]+(?=</(?:p|li)>)", "", document.html)
    # It does the same to text before an inline element, unless that space stands apart.
    text = re.sub(_SPACE_BEFORE_INLINE, "<span> </span>", text)
    log: list[logging.LogRecord] = []
    with _alone(log):
        fetcher, fonts = _fetcher(weasyprint), weasyprint.text.fonts.FontConfiguration()
        faces = layout.font_faces(lambda path: f"font:{path.stem}")
        sheet = weasyprint.CSS(string=faces, font_config=fonts, url_fetcher=fetcher)
        html = weasyprint.HTML(string=text, url_fetcher=fetcher, base_url="report:/")
        pages = html.render(font_config=fonts, stylesheets=[sheet], **_OPTIONS)
    if document.day:
        pages.metadata.created = pages.metadata.modified = f"{document.day:%Y-%m-%dT%H:%M:%SZ}"

    def write(attachments: Mapping[str, Attachment]) -> tuple[bytes, Remarks]:
        files = [
            weasyprint.Attachment(
                file_obj=io.BytesIO(file.data),
                name=name,
                description=file.description,
                relationship=file.relationship,
                created=document.day or NO_DATE,
                modified=document.day or NO_DATE,
            )
            # A name tree must be sorted (ISO 32000-1, 7.9.6), and WeasyPrint keeps this order.
            for name, file in sorted(attachments.items())
        ]
        identifier = hashlib.sha256(text.encode()).hexdigest()[:32].encode()
        with _alone(log):
            pdf = pages.write_pdf(
                attachments=files, pdf_identifier=identifier, finisher=_keep_archival, **_OPTIONS
            )
        return pdf, Remarks(_review(log, document.house))

    numbered = reversed(list(enumerate(pages.pages, 1)))
    anchors = {name: number for number, page in numbered for name in page.anchors}
    return Layout(len(pages.pages), anchors, write)


def _keep_archival(_: Any, pdf: Any) -> None:
    """Turn off the smoothing of images, which PDF/A forbids, and list each attachment once."""
    for item in pdf.objects:
        if "Interpolate" in getattr(item, "extra", ()):
            item.extra["Interpolate"] = "false"
    if "AF" in pdf.catalog:
        pdf.catalog["AF"][:] = dict.fromkeys(pdf.catalog["AF"])


def _fetcher(weasyprint: Any) -> Any:
    """Return a fetcher of data URLs and the report's fonts, and of nothing else."""
    fonts = {f"font:{path.stem}": path for path in layout.font_files()}

    class Fetcher(weasyprint.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in fonts:
                return weasyprint.urls.URLFetcherResponse(url, fonts[url].read_bytes())
            return super().fetch(url, headers)

    return Fetcher(allowed_protocols=("data",))


@contextlib.contextmanager
def _alone(log: list[logging.LogRecord]) -> Iterator[None]:
    # WeasyPrint copies each font to the temporary folder.
    with _ONE_AT_A_TIME, _logged(log), _font_date(), explained_scratch():
        yield


@contextlib.contextmanager
def _logged(records: list[logging.LogRecord]) -> Iterator[None]:
    """Collect WeasyPrint's log, which is the only sign of an image that it could not draw."""

    def keep(record: logging.LogRecord) -> bool:
        records.append(record)
        return False

    logger = logging.getLogger("weasyprint")
    level = logger.level
    logger.setLevel(logging.WARNING)
    logger.addFilter(keep)
    try:
        yield
    finally:
        logger.removeFilter(keep)
        logger.setLevel(level)


@contextlib.contextmanager
def _font_date() -> Iterator[None]:
    """Stop fontTools from stamping the embedded fonts with the time."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = str(int(NO_DATE.timestamp()))
    try:
        yield
    finally:
        del os.environ["SOURCE_DATE_EPOCH"]
        if before is not None:
            os.environ["SOURCE_DATE_EPOCH"] = before


def _review(log: list[logging.LogRecord], house: bool) -> list[str]:
    messages = [(record.levelno, record.getMessage()) for record in log]
    for level, message in messages:
        if level >= logging.ERROR or message.startswith("Failed to load"):
            describe = 'Describe each image in alt="...", which a tagged PDF needs.'
            remedy = describe if "alt description" in message else layout.OWN_FILES_ONLY
            raise layout.failure(message, remedy, house=house)
    return layout.no_font(
        chr(int(code, 16))
        for _, message in messages
        if ".notdef" in message
        for code in re.findall(r"U\+([0-9A-F]{4,6})", message)
    )
