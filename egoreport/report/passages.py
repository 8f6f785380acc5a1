"""The report's passages and captions as text, Markdown or LaTeX, read from its own HTML."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from html.parser import HTMLParser

from egoreport.vocabulary import TextFormat

_LATEX = {
    **{mark: f"\\{mark}" for mark in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\texttt{|}"},
    **{"`": r"\`{}", "[": "{[}", "]": "{]}", "\u00a0": "~"},
    **{"−": "$-$", "≤": r"$\leq$", "≥": r"$\geq$", "≈": r"$\approx$", "≠": r"$\neq$"},
}
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
# The capitals for which LaTeX has a name. The others look like Latin letters.
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"


def _markdown(text: str) -> str:
    """Escape whatever pandoc, Quarto or GitHub would read as markup."""
    text = re.sub(r"""[\\`*_{}<>#|$~^@&!"']|(?<=-)-|(?<=\.\.)\.""", r"\\\g<0>", text)
    # R Markdown would read \[ as the start of an equation.
    return text.replace("[", "&#91;").replace("]", "&#93;").replace("\u00a0", " ")


def _latex(text: str) -> str:
    """Escape LaTeX's own marks, and name the symbols that pdfLaTeX cannot read."""

    def escaped(found: re.Match[str]) -> str:
        mark = found[0]
        if mark in _GREEK:
            name = unicodedata.name(mark).split()[-1].replace("LAMDA", "LAMBDA")
            return f"$\\{name.lower() if mark.islower() else name.title()}$"
        raised = mark.translate(_SUPERSCRIPTS)
        return _LATEX.get(mark, mark if raised == mark else f"$^{{{raised}}}$")

    return re.sub(r"-(?=-)", "-{}", re.sub(r"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+|.", escaped, text))


@dataclass(frozen=True)
class _Dialect:
    escape: Callable[[str], str]
    marks: dict[str, tuple[str, str]]


_DIALECTS: dict[TextFormat, _Dialect] = {
    "text": _Dialect(lambda text: text.replace("\u00a0", " "), {}),
    "markdown": _Dialect(_markdown, {"i": ("*", "*"), "b": ("**", "**")}),
    "latex": _Dialect(_latex, {"i": (r"\textit{", "}"), "b": (r"\textbf{", "}")}),
}


@dataclass
class Passages:
    """Paragraphs, and the descriptions of images, under the id of each element that holds them."""

    paragraphs: dict[str, list[str]] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)


def read_passages(html: str, dialect: TextFormat = "text") -> Passages:
    """Return the paragraphs, captions and images' descriptions of a draft of the report."""
    reader = _Reader(_DIALECTS[dialect])
    reader.feed(html)
    return reader.passages


class _Reader(HTMLParser):
    _BLOCKS = ("div", "figure", "p")

    def __init__(self, dialect: _Dialect) -> None:
        super().__init__()
        self.passages, self._dialect = Passages(), dialect
        self._ids: list[str | None] = []
        self._text = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        if tag in self._BLOCKS:
            self._ids.append(attributes.get("id"))
            self._text = ""
        elif tag == "img":
            for name in filter(None, self._ids):
                self.passages.descriptions[name] = attributes.get("alt") or ""
        self._text += self._dialect.marks.get(tag, ("", ""))[0]

    def handle_data(self, data: str) -> None:
        self._text += self._dialect.escape(data.replace("\n", " "))

    def handle_endtag(self, tag: str) -> None:
        self._text += self._dialect.marks.get(tag, ("", ""))[1]
        if tag in ("p", "figcaption"):
            for name in filter(None, self._ids):
                text = re.sub(" +", " ", self._text).strip()
                self.passages.paragraphs.setdefault(name, []).append(text)
        if tag in self._BLOCKS:
            self._ids.pop()
