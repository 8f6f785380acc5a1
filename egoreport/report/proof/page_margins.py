"""Work out from a report's CSS what the margins of its pages print."""

import re
from html import unescape

_BOX = re.compile(r"@((?:top|bottom)-[a-z]+)\s*\{[^{}]*?content:([^;}]*)")
_PIECE = re.compile(r'"([^"]*)"|((?:counter|string)\(\w+\))')
_TITLE = re.compile(r'class="[^"]*\brunning-title\b[^"]*">(.*?)</div>', re.DOTALL)


def page_margins(html: str, pages: int) -> list[str]:
    """Return the text of each page's header and footer. Page one has no header."""
    style = "".join(re.findall(r"<style>.*?</style>", html, re.DOTALL))
    boxes = dict(reversed(_BOX.findall(style)))  # A later rule only empties page one's header.
    title = unescape(re.sub("<[^>]*>", "", "".join(_TITLE.findall(html))))

    def printed(page: int, edges: tuple[str, ...]) -> str:
        values = {"counter(page)": str(page), "counter(pages)": str(pages), "string(title)": title}
        contents = (content for box, content in boxes.items() if box.startswith(edges))
        return "".join(
            values.get(name, words) for each in contents for words, name in _PIECE.findall(each)
        )

    return [
        printed(page, ("top", "bottom") if page > 1 else ("bottom",))
        for page in range(1, pages + 1)
    ]
