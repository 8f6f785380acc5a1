"""Citations lead to the right reference, whichever templates a house style replaces."""

import re
import shutil

import egoreport
from tests.helpers import MINIMAL, words
from tests.released.snapshots import RELEASED


def build(house, folder):
    (house / "report.html").write_text(
        '{% from "citations.html" import cite with context %}'
        'Looks {{ cite("spending") }}, GEE {{ cite("gee") }}, looks again {{ cite("spending") }}.'
        '{% include "assumptions.html" %}{% include "checklist.html" %}'
    )
    result = egoreport.build_report(MINIMAL, folder, formats="html", templates=house)
    return (folder / "report.html").read_text("utf-8"), result


def test_each_citation_has_the_number_of_its_reference(tmp_path):
    (house := tmp_path / "house").mkdir()
    markup, result = build(house, tmp_path / "out")
    listed = re.search(r'<ol class="references">(.*?)</ol>', markup, re.S)[1]
    authors = re.findall(r"<li>(\w+)", listed)
    assert authors == ["Fang", "Chan", "Campbell", "Cook", "DeMets", "Liang", "Hopewell"]
    assert "Looks [5], GEE [6], looks again [5]." in markup
    assert "SPIRIT 2025 [2], C is CONSORT 2025 [7]" in words(markup)
    assert not any("basis" in item or "software" in item for item in result["missing_items"])


def test_beside_a_house_styles_own_list_a_citation_is_written_out(tmp_path):
    (house := tmp_path / "house").mkdir()
    for name in ("assumptions.html", "macros.html"):
        shutil.copy(RELEASED / "templates" / name, house)
    markup, _ = build(house, tmp_path / "out")
    assert "SPIRIT 2025 (BMJ 2025;389:e081477)" in words(markup)
