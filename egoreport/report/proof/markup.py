"""Pick out of a report's HTML its text, and the passages and blocks that hold its numbers."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from egoreport.report.proof.record import Block, Part

_VOID = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "wbr"}
_NOT_TEXT = {"title", "style", "script", "svg", "math"}
_HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6"}
_INLINE = {"a", "abbr", "b", "bdi", "cite", "code", "em", "i", "img", "mark", "q", "small", "span"}
_INLINE |= {"strong", "sub", "sup", "time", "u", "var", "wbr"}


def passages_in(html: str) -> dict[str, list[Part]]:
    """Return each element of class "proved" as words, named numbers and the user's own text."""
    finder = _PassageFinder()
    finder.feed(html)
    return finder.passages


def blocks_in(html: str) -> list[Block]:
    """Return every table and listing, and every other paragraph that has a number in it."""
    return _BlockFinder(everything=False).read(html)


def text_in(html: str) -> list[Block]:
    """Return all the text that flows over the pages, with its headings and passages."""
    return _BlockFinder(everything=True).read(html)


@dataclass
class _Open:
    tag: str
    parts: list[Part]
    depth: int = 1
    skipping: list[str] = field(default_factory=list)


class _PassageFinder(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.passages: dict[str, list[Part]] = {}
        self._open: _Open | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if self._open is None:
            if "proved" in attributes.get("class", "").split() and "id" in attributes:
                self._open = _Open(tag, self.passages.setdefault(attributes["id"], []))
            return
        self._open.depth += tag == self._open.tag
        if "data-value" in attributes or "data-own" in attributes:
            name = attributes.get("data-value")
            self._open.parts.append({"value": name} if name else {"own": ""})
            self._open.skipping.append(tag)

    def handle_endtag(self, tag: str) -> None:
        if self._open:
            if self._open.skipping[-1:] == [tag]:
                self._open.skipping.pop()
            self._open.depth -= tag == self._open.tag
            self._open = self._open if self._open.depth else None

    def handle_data(self, data: str) -> None:
        if self._open and not self._open.skipping and data.strip():
            self._open.parts.append({"words": " ".join(data.split())})


class _BlockFinder(HTMLParser):
    def __init__(self, *, everything: bool) -> None:
        super().__init__()
        self._everything = everything
        self.blocks: list[Block] = []
        self._open: list[str] = []
        self._hidden_from: int | None = None
        self._text = ""

    def read(self, html: str) -> list[Block]:
        self.feed(html + "<hr>")
        return [block for block in self.blocks if block.lines]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        self._boundary(tag)
        if tag in _VOID:
            return
        classes, in_table = attributes.get("class", "").split(), "table" in self._open
        # A passage outside a table has its own, stronger check.
        proved = "proved" in classes and "id" in attributes and tag != "table" and not in_table
        hidden = tag in _NOT_TEXT or "running-title" in classes
        hidden |= not self._everything and (proved or tag in _HEADINGS)
        if hidden and self._hidden_from is None:
            self._hidden_from = len(self._open)
        self._open.append(tag)
        if tag == "table" and not in_table:
            self.blocks.append(Block(kind="table"))
        if self._open.count("table") == 1 and self._hidden_from is None:
            self._in_table(tag, attributes.get("id", ""))

    def _in_table(self, tag: str, name: str) -> None:
        table = self.blocks[-1]
        table.id = table.id or name
        if tag in ("caption", "tr") or (tag in ("td", "th") and not table.lines):
            table.head += [len(table.lines)] * ("thead" in self._open)
            table.lines.append([])
        if tag in ("caption", "td", "th"):
            table.lines[-1].append("")

    def handle_endtag(self, tag: str) -> None:
        if tag in self._open:
            self._boundary(tag)
            while self._open.pop() != tag:
                pass
            if self._hidden_from is not None and self._hidden_from >= len(self._open):
                self._hidden_from = None

    def handle_data(self, data: str) -> None:
        if self._hidden_from is None:
            self._text += data

    def _boundary(self, tag: str) -> None:
        if tag == "br":
            self._text += "\n"
        if tag == "br" or tag in _INLINE:
            return
        text, self._text = self._text, ""
        words = " ".join(text.split())
        if "table" in self._open:
            if words and (lines := self.blocks[-1].lines) and lines[-1]:
                lines[-1][-1] = f"{lines[-1][-1]} {words}".lstrip()
        elif "pre" in self._open:
            lines = [[line.strip()] for line in text.split("\n") if line.strip()]
            self.blocks.append(Block(kind="listing", lines=lines[:5000]))
        elif re.search("." if self._everything else "[0-9]", words):
            self.blocks.append(Block(kind="paragraph", lines=[[words]]))
