import base64

import docx
import numpy as np
import pytest
from matplotlib.image import imsave

import egoreport
from tests.helpers import MINIMAL, ROOT, contents, pdf_pages, words

LOGO = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="4"/></svg>'


def build(cli, house, formats="html"):
    return cli("build", MINIMAL, "-o", "out", "--templates", house, "--format", formats)


def test_the_copied_templates_give_the_same_report_and_are_never_overwritten(cli, built, tmp_path):
    assert cli("templates", "house").status == 0
    assert build(cli, "house").status == 0
    assert (tmp_path / "out/report.html").read_bytes() == (
        built(MINIMAL) / "report.html"
    ).read_bytes()
    assert (tmp_path / "house/types/count.html").is_file()
    (tmp_path / "house/title.html").write_text("mine")
    before = contents(tmp_path / "house")
    assert cli("templates", "house").status == 2
    assert contents(tmp_path / "house") == before


def test_one_section_and_the_css_are_overridden_and_the_rest_is_the_packages(cli, tmp_path):
    house = tmp_path / "house"
    house.mkdir()
    (house / "logo.svg").write_bytes(LOGO)
    title = (
        '<img src="logo.svg" alt="Logo">Café {{ say.networks }}{% include "egoreport/title.html" %}'
    )
    (house / "title.html").write_bytes(title.encode("cp1252"))
    (house / "house.css").write_text("h2, .key-figures { text-transform: uppercase }")
    (house / "sumary.html").write_text("mistyped")
    run = build(cli, house, "html,pdf")
    assert "sumary.html was not used" in run.err
    markup = (tmp_path / "out/report.html").read_text("utf-8")
    assert base64.b64encode(LOGO).decode() in markup
    assert "Café 196" in words(markup)
    assert "SAMPLE SIZE STATEMENT" in pdf_pages((tmp_path / "out/report.pdf").read_bytes())[0]
    assert egoreport.verify_report(tmp_path / "out/report.pdf")["matches"]


@pytest.mark.usefixtures("blank_figures")
@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("{% if %}", "Expected an expression"),
        ("{{ enrolment.netwroks }}", "netwroks"),
        ("{{ 1|nofilter }}", "nofilter"),
        ("{{ 1 / 0 }}", "division by zero"),
        ("{{ image('none', '') }}", "no figure 'none'"),
        ("{{ study.__class__.__mro__ }}", "unsafe"),
        ('{% include "../secret.txt" %}', "no template"),
        ('{% include "link.txt" %}', "no template"),
        ('<img src="../secret.txt">', "not a file in the templates folder"),
        ('{{ asset("egoreport/../pyproject.toml") }}', "not a file in the templates folder"),
    ],
)
def test_a_mistake_gives_its_file_and_line(cli, page_one, tmp_path, line, reason):
    (tmp_path / "secret.txt").write_text("outside")
    (page_one / "link.txt").symlink_to(tmp_path / "secret.txt")
    (page_one / "inputs.html").write_text(f"<p>\n</p>\n{line}\n")
    run = build(cli, page_one)
    assert run.status == 2
    assert "inputs.html, line 3: " in run.err
    assert reason in run.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("medium", ["pdf", "docx"])
def test_a_typesetter_reads_no_file_outside_the_folder(cli, page_one, tmp_path, medium):
    (tmp_path / "outside.svg").write_bytes(LOGO)
    (page_one / "inputs.html").write_text(f"<img src={(tmp_path / 'outside.svg').as_uri()}>")
    run = build(cli, page_one, medium)
    assert run.status == 2
    assert "only files in its own folder" in run.err


@pytest.mark.parametrize(
    ("data", "alt", "expected"), [(b"<svg", "Logo", "Failed to load"), (LOGO, "", "Describe each")]
)
def test_an_image_that_cannot_be_drawn_or_tagged_fails_the_build(
    cli, page_one, data, alt, expected
):
    (page_one / "logo.svg").write_bytes(data)
    (page_one / "inputs.html").write_text(f'<img src="logo.svg" alt="{alt}">')
    run = build(cli, page_one, "pdf")
    assert run.status == 2
    assert expected in run.err


def test_an_enrolment_typed_into_a_template_is_warned_of_and_fails_to_verify(cli, page_one):
    summary = (ROOT / "templates/summary/statement/who.html").read_text("utf-8")
    typed = summary.replace("{{ say.networks }} {{ network.plural }}", "150 networks")
    (page_one / "summary/statement").mkdir(parents=True)
    (page_one / "summary/statement/who.html").write_text(typed, "utf-8")
    assert "verify` will reject this PDF" in build(cli, page_one, "pdf").err
    run = cli("verify", "out/report.pdf")
    assert run.status == 1
    assert "networks: typed as 150, recomputed 196" in run.out


def test_a_mistake_in_the_css_gives_its_file(cli, page_one):
    (page_one / "house.css").write_text("\n@media print {#main{color:red}}")
    assert "house.css, line 2: " in build(cli, page_one).err


def test_a_logo_keeps_its_width_in_word(cli, page_one, tmp_path):
    imsave(page_one / "logo.png", np.zeros((400, 1200)))
    (page_one / "inputs.html").write_text('<img src="logo.png" alt="Logo" style="width: 4cm">')
    assert (
        cli(
            "build",
            MINIMAL,
            "-o",
            "out",
            "--templates",
            page_one,
            "--format",
            "docx",
            "--format",
            "html",
        ).status
        == 0
    )
    (logo,) = docx.Document(tmp_path / "out/report.docx").inline_shapes
    assert logo.width.cm == pytest.approx(4, abs=0.01)
    assert (tmp_path / "out/report.html").exists()


def test_a_section_that_is_left_out_is_reported_missing(tmp_path, page_one):
    (page_one / "reproduction.html").unlink()
    result = egoreport.build_report(MINIMAL, tmp_path / "out", formats="html", templates=page_one)
    assert "How sensitive the size is to its inputs" in result["missing_items"]
