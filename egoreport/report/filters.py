"""The templates' filters. docs/reference/template-results.md describes each."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from markupsafe import Markup, escape

from egoreport.present import numbers as n
from egoreport.study import nouns
from egoreport.text import shorten

_SPELLED = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def filters(target: float) -> dict[str, Callable[..., Any]]:
    """Return them by name. ``target`` is the power against which another is rounded."""
    named = (
        *(n.count, n.counted, n.figures, n.given, n.derived, n.decimals, n.at_least, n.factor),
        *(n.limit, n.percent, n.share, n.rate, n.money, n.odds, n.ratio_at_least, n.as_printed),
        *(n.effect_size, shorten, listing, joined, capital, spelled),
    )

    def power(value: float, reaches: bool = False) -> str:
        return n.power(value, target, reaches)

    found: dict[str, Any] = {function.__name__: function for function in (*named, power)}
    return found | {"article": nouns.with_article}


def listing(words: Iterable[object], conjunction: str = "and") -> Markup:
    """Return "a, b and c"."""
    return Markup(n.listing([str(escape(word)) for word in words], conjunction))


def joined(block: str, separator: str = "") -> Markup:
    """Return a block's items, each of which opens with <li>, as a list within a sentence.

    The user's text is escaped by now, so it cannot hold that mark.
    """
    items = [
        " ".join(filter(None, re.split(r"[ \n]+", item))) for item in escape(block).split("<li>")
    ]
    items = [item for item in items if item]
    if separator:
        return Markup(f"{separator} ".join(items))
    # A comma before the last "and" keeps items apart where they have commas or "and" of their own.
    if len(items) > 1 and any(re.search(", | and ", Markup(i).striptags()) for i in items):
        return Markup(", ".join(items[:-1]) + ", and " + items[-1])
    return Markup(n.listing(items))


def capital(text: object) -> Markup:
    """Return text to open a sentence, whatever marks stand before its first letter."""
    html = str(escape(text)).lstrip()
    start = re.match(r"(?:<[^>]*>)*", html)
    at = start.end() if start else 0
    return Markup(html[:at] + nouns.capital(html[at:]))


def spelled(number: int) -> str:
    """Return a small number in words."""
    return _SPELLED[number] if number < len(_SPELLED) else n.count(number)
