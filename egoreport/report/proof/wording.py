"""Hold the pages to a fresh render: every character of it, in order, and nothing besides.

Only spacing and letter case are left out, with what a page adds to the text that flows over it:
its header and footer, list markers, and a table's repeated head.
"""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache
from itertools import accumulate

from egoreport.report.proof.markup import text_in
from egoreport.report.proof.page_margins import page_margins
from egoreport.text import shorten

# Once a font has set right-to-left text, any of its brackets may be read back as its mirror image.
_FOLDED = str.maketrans("−–—‐)]}»", "----([{«")
# Scripts that are not drawn in the order in which they are typed: from Hebrew to Khmer.
_REORDERED = re.compile("[\u0590-\u1cff\U00010800-\U00011fff]")
_MIRRORED = str.maketrans(">≥", "<≤")
_MARKER = re.compile(r"\d{1,2}\.|•")
# WeasyPrint draws a page's list markers after its text, each with its space.
_LAST_MARKERS = re.compile(rf"(?:\n(?:{_MARKER.pattern}) \r?){{1,99}}\s{{0,9}}\Z")
# A shorter line could be found in another's place, so it cannot end a departure.
_LANDMARK, _MOST_WORDS = 20, 1000


@dataclass(frozen=True)
class Departure:
    """A stretch of a page that is not the fresh render's. Either text may be empty."""

    page: int
    printed: str
    fresh: str

    def describe(self) -> Iterator[str]:
        """Yield the words that differ, with a word or two on each side."""
        printed, fresh = (text.split()[:_MOST_WORDS] for text in (self.printed, self.fresh))
        if not printed or not fresh:
            verb = "adds" if printed else "leaves out"
            yield f"Page {self.page} {verb} {_quoted(printed or fresh)}."
            return
        first, second = ([_squeezed(word) for word in side] for side in (printed, fresh))
        for group in SequenceMatcher(None, first, second, autojunk=False).get_grouped_opcodes(2):
            theirs, ours = printed[group[0][1] : group[-1][2]], fresh[group[0][3] : group[-1][4]]
            if _squeezed("".join(theirs)) != _squeezed("".join(ours)):
                yield (
                    f"Page {self.page} has {_quoted(theirs)} where egoreport prints "
                    f"{_quoted(ours)}."
                )


@dataclass(frozen=True)
class Wording:
    """Where the pages depart from a render, and the share of the render that they do print."""

    departures: list[Departure]
    share: float


def compare_wording(html: str, pages: dict[int, str]) -> Wording:
    """Compare a render with the appendix's pages, which are given by number, without figures."""
    flow, departures = _Flow(html, pages), list[Departure]()
    at, lost, total = 0, list[str](), 1
    for line, head in _lines(html):
        wanted = _squeezed(line)
        total += len(wanted)
        if not wanted:
            continue
        start = None if lost else flow.follows(wanted, at, head)
        if start is None and len(wanted) >= _LANDMARK and (found := flow.find(wanted, at)) >= 0:
            start = found
            departures.append(flow.departure(at, start, lost))
        if start is None:
            lost.append(line)
        else:
            at, lost = start + len(wanted), []
    if lost or at < len(flow.text):
        departures.append(flow.departure(at, len(flow.text), lost))
    absent = sum(len(_squeezed(departure.fresh)) for departure in departures)
    return Wording(departures, 1 - absent / total)


def _lines(html: str) -> Iterator[tuple[str, str]]:
    """Yield each paragraph, row or line of a listing, with the head that may repeat above it."""
    for block in text_in(html):
        lines = [" ".join(cells) for cells in block.lines]
        head = _squeezed("".join(lines[at] for at in block.head))
        yield from ((line, head) for line in lines)


class _Flow:
    """The text that flows over the pages, as one squeezed string."""

    def __init__(self, html: str, pages: dict[int, str]) -> None:
        margins = page_margins(html, len(pages))
        bodies = [_body(text, each) for text, each in zip(pages.values(), margins, strict=True)]
        self._numbers, self._raw = list(pages), "\n".join(bodies)
        self._origins = _origins(self._raw)
        self._turns = [0, *accumulate(len(_squeezed(body)) for body in bodies[:-1])]
        self.text = _squeezed(self._raw)

    def follows(self, wanted: str, at: int, head: str) -> int | None:
        """Return where a line starts, if it is the next thing printed."""
        starts = [at]
        if at in self._turns and self._reads(head, at):
            starts.append(at + len(head))
        if marker := _MARKER.match(self.text, at):
            starts.append(marker.end())
        return next((start for start in starts if self._reads(wanted, start)), None)

    def find(self, wanted: str, at: int) -> int:
        """Return where a line is next printed, or -1."""
        return self.text.find(wanted, at)

    def departure(self, start: int, end: int, lost: Sequence[str]) -> Departure:
        """Return what is printed between two places, in place of some lines."""
        page = self._numbers[bisect_right(self._turns, start) - 1] if self._numbers else 1
        return Departure(page, self._raw[self._origins[start] : self._origins[end]], " ".join(lost))

    def _reads(self, wanted: str, at: int) -> bool:
        printed = self.text[at : at + len(wanted)]
        return printed == wanted or bool(_REORDERED.search(wanted) and _alike(printed, wanted))


def _body(page: str, margins: str) -> str:
    """Return a page without its margins, which one engine draws last and the other first."""
    text, origins, margins = _squeezed(page), _origins(page), _squeezed(margins)
    rest = len(text) - len(margins)
    if rest >= 0 and _alike(text[rest:], margins):
        return _LAST_MARKERS.sub("", page[: origins[rest]])
    if _alike(text[: len(margins)], margins):
        return page[origins[len(margins)] :]
    return page


def _alike(printed: str, wanted: str) -> bool:
    """Return whether two texts have the same characters, in any order and either way round."""
    return sorted(printed.translate(_MIRRORED)) == sorted(wanted.translate(_MIRRORED))


def _squeezed(text: str) -> str:
    return "".join(map(_kept, text))


def _origins(text: str) -> list[int]:
    """Return the place in a text of each character that squeezing leaves, and of its end."""
    return [*(at for at, character in enumerate(text) for _ in _kept(character)), len(text)]


@cache
def _kept(character: str) -> str:
    parts = unicodedata.normalize("NFKD", character).casefold().translate(_FOLDED)
    return "".join(part for part in parts if unicodedata.category(part)[0] not in "ZC")


def _quoted(words: Sequence[str]) -> str:
    return f"“{shorten(' '.join(words), 160)}”"
