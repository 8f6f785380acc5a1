"""A preview says what the report says."""

import pytest

import egoreport
from tests.helpers import statement, toml, words

STUDIES = {
    "short": {"design": {"networks": 100}},
    "sized by simulation": {
        "design": {"measured": "members"},
        "effects": {"individual": None},
        "simulation": {"size": True, "trials": 200},
    },
}


@pytest.mark.parametrize("name", STUDIES)
def test_the_key_figures_statement_and_figures_are_the_reports(built, tmp_path, name):
    path = tmp_path / "study.toml"
    path.write_text(toml(STUDIES[name]))
    folder = built(path, "html")
    report, preview = (folder / "report.html").read_text("utf-8"), egoreport.preview(path)
    assert " ".join(preview.statement()["statement"].split()) == statement(report)
    notes = preview.statement()["notes"]
    assert bool(notes) == ('id="notices"' in report)
    assert all(" ".join(note.split()) in words(report) for note in notes)
    key_figures = report.partition('id="key-figures">')[2].partition("<h2")[0]
    shown = [words(cell) for cell in key_figures.replace("</b>", "<b>").split("<b>")[1::2]]
    *counts, power = (figure["value"] for figure in preview.headline())
    assert counts == shown[:2]
    assert float(power[:-1]) == pytest.approx(float(shown[2][:-1]), abs=0.95)
    assert preview.headline()[2]["short"] == ('class="short"' in key_figures)
    figure = next(preview.figures())
    assert figure["svg"].encode() == (folder / "figures" / "power_curve.svg").read_bytes()
    assert " ".join(figure["caption"].split()) in words(report)
    assert figure["alt"]
