"""The word-for-word comparison, on pages that are written out as a PDF's text is read."""

import pytest

from egoreport.report.proof.wording import compare_wording

HTML = """<style>@page {
  @top-left { content: string(title); } @bottom-center { content: counter(page) " of " counter(pages); }
} @page :first { @top-left { content: none; } }</style>
<h1>Грипп</h1><div class="running-title">Грипп</div>
<p class="proved" id="s">The outcome is <span data-own>grippe (ملغ>)</span>,</p><p>if the ICC is ≤ 0.1.</p>
<ol><li>Households are assigned at random.</li></ol>
<table><thead><tr><th>ICC</th><th>Households</th></tr></thead>
<tr><td>0.1</td><td>196</td></tr><tr><td>0.2</td><td>212</td></tr></table>
<p>2 arms are compared, and nobody is lost.</p>"""  # noqa: E501
TOP = "Грипп\r\nThe outcome is grippe )<غلم(, if the ICC\r\nis ≤ 0.1.\r\n"
ITEM, TABLE = "Households are assigned at random.\r\n", "ICC Households\r\n0.1 196\r\n"
LAST = "ICC Households\r\n0.2 212\r\n2 arms are compared, and nobody is lost."
ENGINES = {
    "weasyprint": [f"{TOP}{ITEM}{TABLE}1. \r\n1 of 2", f"{LAST}\r\nГрипп\r\n2 of 2"],
    "browser": [f"1 of 2\r\n{TOP}1. {ITEM}{TABLE}", f"Грипп\r\n2 of 2\r\n{LAST}"],
}


def said(pages):
    departures = compare_wording(HTML, dict(enumerate(pages, 7))).departures
    return [line for departure in departures for line in departure.describe()]


@pytest.mark.parametrize("engine", ENGINES)
def test_what_a_page_adds_to_the_text_is_no_departure(engine):
    wording = compare_wording(HTML, dict(enumerate(ENGINES[engine], 7)))
    assert (wording.departures, wording.share) == ([], 1)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("old", "new", "page"),
    [
        ("grippe", "death", 7),
        ("غلم", "غرام", 7),
        ("≤", "≥", 7),
        ("Грипп\r\nThe", "Корь\r\nThe", 7),
        ("at random", "not at random", 7),
        ("ICC Households\r\n0.2", "ICC Contacts\r\n0.2", 8),
        ("lost.", "lost. Power is 99%.", 8),
        ("2 of 2", "2 of 2 Approved", 8),
    ],
)
def test_any_other_text_is_quoted_with_its_page(engine, old, new, page):
    first, *_ = said([text.replace(old, new) for text in ENGINES[engine]])
    assert first.startswith(f"Page {page} ")
    assert next(word for word in new.split() if word not in old.split()) in first


def test_text_that_is_left_out_or_moved_is_a_departure():
    first, second = ENGINES["weasyprint"]
    assert "assigned at random" in said([first.replace(ITEM, ""), second])[0]
    assert said([ITEM + first.replace(ITEM, ""), second])
    assert compare_wording(HTML, {}).share < 0.01
