"""Read a PDF's attachments and the text of its pages, with PDFium."""

import ctypes
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from operator import itemgetter
from pathlib import Path
from typing import Any

from egoreport.errors import InputError
from egoreport.report.proof import STUDY
from egoreport.report.proof.sheet import RIGHT_TO_LEFT
from egoreport.text import read_bytes

MAX_MEGABYTES, MAX_PAGES = 200, 5000
_MOST_ATTACHMENTS = 1000
# PDFium must not be called from two threads at once, even for different documents.
_ONE_AT_A_TIME = threading.Lock()


def is_pdf(data: bytes) -> bool:
    """Return whether these are the bytes of a PDF, or its first 1,024."""
    return b"%PDF-" in data[:1024]


def attached_study(path: Path) -> bytes:
    """Return the study file inside a report, or inside a larger PDF that holds one."""
    return Pdf.read(path).attachments(STUDY)[0]


class Pdf:
    """A PDF that may be anything. Each fault is an InputError of one line that starts ``name``."""

    def __init__(self, data: bytes, name: str) -> None:
        if not is_pdf(data):
            raise InputError(
                f"{name} is not a PDF. Give the report.pdf that `egoreport build` wrote."
            )
        self._data, self.name = data, name

    @classmethod
    def read(cls, path: Path) -> "Pdf":
        """Return the PDF in a file."""
        return cls(read_bytes(path, "PDF report", MAX_MEGABYTES), str(path))

    def attachments(self, *names: str) -> list[bytes]:
        """Return the attachments with these names. Each must be there, and in one version."""
        found: dict[str, set[bytes]] = {name: set() for name in names}
        with self._opened() as pdf:
            for at in range(min(pdf.count_attachments(), _MOST_ATTACHMENTS)):
                attachment = pdf.get_attachment(at)
                if (name := attachment.get_name()) in found:
                    found[name].add(bytes(attachment.get_data()))
        for name, versions in found.items():
            if not versions:
                raise InputError(
                    f"{self.name} has no {name} attached: egoreport did not make it, or it has "
                    "been printed or saved again without its attachments. Ask for the original."
                )
            if len(versions) > 1:
                raise InputError(
                    f"{self.name} has {len(versions)} different files attached as {name}. "
                    "Ask for each appendix as its own PDF."
                )
        return [versions.pop() for versions in found.values()]

    def pages(self) -> list[str]:
        """Return the text of each page."""
        with self._opened() as pdf:
            if len(pdf) > MAX_PAGES:
                raise InputError(
                    f"{self.name} has over {MAX_PAGES:,} pages, the limit. Ask for the appendix "
                    "as its own PDF."
                )
            return [_text(pdf, at) for at in range(len(pdf))]

    def without_figures(self, numbers: Iterable[int]) -> dict[int, str]:
        """Return the text of some pages, by their numbers, less that of figures and equations."""
        with self._opened() as pdf:
            return {number: _text(pdf, number - 1, figures=False) for number in numbers}

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        import pypdfium2

        try:
            with _ONE_AT_A_TIME, closing(pypdfium2.PdfDocument(self._data)) as pdf:
                yield pdf
        except (pypdfium2.PdfiumError, UnicodeError):
            raise InputError(
                f"{self.name} is damaged or locked with a password, and cannot be read. "
                "Ask for a fresh copy."
            ) from None


def _text(pdf: Any, at: int, *, figures: bool = True) -> str:
    with closing(pdf[at]) as page:
        for item in [] if figures else list(filter(_is_figure, page.get_objects(max_depth=1))):
            page.remove_obj(item)
            item.close()
        page.set_rotation(0)  # PDFium orders the text as it is displayed.
        with closing(page.get_textpage()) as characters:
            text: str = characters.get_text_range()
            if RIGHT_TO_LEFT.search(text):
                text = "\n".join(_left_to_right(characters))
    # PDFium marks a hyphen at the end of a line as if it had split a word.
    return text.replace("\ufffe", "-").replace("\x02", "-")


def _is_figure(item: Any) -> bool:
    """Return whether something drawn on a page is tagged as part of an image."""
    from pypdfium2 import raw

    name, length = (ctypes.c_ushort * 7)(), ctypes.c_ulong()
    for at in range(raw.FPDFPageObj_CountMarks(item)):
        raw.FPDFPageObjMark_GetName(
            raw.FPDFPageObj_GetMark(item, at), name, ctypes.sizeof(name), length
        )
        if bytes(name) == "Figure\0".encode("utf-16-le"):
            return True
    return False


def _left_to_right(characters: Any) -> Iterator[str]:
    """Yield the lines as they stand. PDFium reverses the words of one that is mostly Arabic."""
    from pypdfium2 import raw

    line: list[tuple[float, str]] = []
    x, y = ctypes.c_double(), ctypes.c_double()
    for at in range(count := characters.count_chars()):
        character = chr(min(raw.FPDFText_GetUnicode(characters, at), sys.maxunicode))
        if character not in "\r\n":
            raw.FPDFText_GetCharOrigin(characters, at, x, y)
            line.append((x.value, character))
        if character in "\n\x02\ufffe" or at == count - 1:
            if any(RIGHT_TO_LEFT.match(character) for _, character in line):
                line.sort(key=itemgetter(0))
            yield "".join(character for _, character in line)
            line = []
