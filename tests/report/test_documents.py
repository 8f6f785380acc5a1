"""The PDF, the Word file and the HTML as documents."""

import io
import re
import shutil
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import docx
import pytest
from openxml_audit import OpenXmlValidator
from PIL import Image
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

import egoreport
from egoreport.planning.appendix.numbers import make_appendix
from egoreport.planning.plan import make_plan
from egoreport.report.convert import convert
from egoreport.report.document import Document, data_uri
from egoreport.report.figures import Figures
from egoreport.report.loader import Loader
from egoreport.report.rendering import Renderer
from egoreport.vocabulary import no_progress
from tests.helpers import (
    DATA,
    MINIMAL,
    contents,
    pdf_pages,
    run_python,
    squeezed,
    statement,
    toml,
    words,
)
from tests.report.pdfs import typeset

ALL = "html,pdf,docx"
HOSTILE = '=<script>a</script> {{ 7*7 }} $x^2$ </style> <img src="file:///none.png"> [red]x \\& *b*'


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Return a study with costs and a simulation, and with markup for all of its text."""
    keys = {
        "study": ("title", "protocol_id", "version", "date", "authors", "population"),
        "outcome": ("name", "unit", "source"),
        "effects": ("rationale",),
        "costs": ("currency", "source"),
    }
    texts = {table: dict.fromkeys(names, HOSTILE) for table, names in keys.items()}
    more = {"costs": {"per_index": 1, "max_members": 3}, "simulation": {"trials": 50}}
    path = tmp_path_factory.mktemp("study") / "study.toml"
    path.write_text(toml(texts, more, loss={"networks": 0.1}, sensitivity={"icc": [0.1, 0.2]}))
    return path


def word_text(path):
    return " ".join(paragraph.text for paragraph in docx.Document(path).paragraphs)


def test_the_pdf_is_archival_tagged_and_easy_to_find_ones_way_in(built, study):
    folder = built(study, ALL)
    reader = PdfReader(folder / "report.pdf")
    catalogue = reader.trailer["/Root"]
    assert re.search(rb'pdfaid:part(="|>)3', catalogue["/Metadata"].get_data())
    assert catalogue["/MarkInfo"]["/Marked"]
    assert {"/StructTreeRoot", "/OutputIntents", "/AF"} <= set(catalogue)
    assert reader.attachments["study.toml"] == [study.read_bytes()]
    assert reader.attachments["results.json"] == [(folder / "results.json").read_bytes()]
    names = catalogue["/Names"]["/EmbeddedFiles"]["/Names"][::2]
    assert names == ["proof.json", "results.json", "study.toml"]  # A name tree is sorted.
    assert len(catalogue["/AF"]) == 3
    assert "Sample size statement" in str(reader.outline)
    for number, page in enumerate(reader.pages, 1):
        assert f"{number}of{len(reader.pages)}" in squeezed(page.extract_text())
        for font in page["/Resources"]["/Font"].values():
            assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]


def test_word_has_real_styles_tables_and_equations(built, study):
    folder = built(study, ALL)
    markup, document = (
        (folder / "report.html").read_text("utf-8"),
        docx.Document(folder / "report.docx"),
    )
    styles = [paragraph.style.name for paragraph in document.paragraphs]
    assert styles.count("Heading 1") == markup.count("<h2")
    assert styles.count("Table Caption") == len(document.tables) == markup.count("<table")
    assert styles.count("Image Caption") == len(document.inline_shapes) == markup.count("<figure")
    assert sum(len(table.rows) for table in document.tables) == markup.count("<tr")
    body = zipfile.ZipFile(folder / "report.docx").read("word/document.xml").decode()
    assert body.count("<m:oMath>") == markup.count("<math") > 1


def test_word_passes_a_schema_check_and_every_link_has_its_bookmark(built, study):
    path = built(study, ALL) / "report.docx"
    assert OpenXmlValidator().validate(path).errors == []
    body = zipfile.ZipFile(path).read("word/document.xml").decode()
    links = re.findall(r'w:anchor="([^"]+)"', body)
    assert len(links) == (path.with_suffix(".html")).read_text("utf-8").count('href="#') > 1
    assert set(links) <= set(re.findall(r'<w:bookmarkStart[^>]*w:name="([^"]+)"', body))


@pytest.mark.parametrize(("kind", "mode"), [("png", "RGBA"), ("jpeg", "RGB")])
def test_a_logo_is_not_interpolated_which_pdf_a_forbids(kind, mode):
    Image.new(mode, (9, 9), "#00594c80").save(logo := io.BytesIO(), kind)
    page = f'<html lang=en><img alt=Logo src="{data_uri(logo.getvalue(), f"image/{kind}")}">'
    (image,) = PdfReader(io.BytesIO(typeset(page))).pages[0]["/Resources"]["/XObject"].values()
    layers = [image, image["/SMask"]] if kind == "png" else [image]
    assert [layer["/Interpolate"].value for layer in layers] == [False] * len(layers)


@pytest.mark.long
def test_two_builds_at_once_give_their_usual_bytes(built, tmp_path):
    def build(name):
        return contents(Path(egoreport.build_report(MINIMAL, tmp_path / name)["folder"]))

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(build, "ab")) == [contents(built(MINIMAL))] * 2


def test_a_legacy_code_page_keeps_the_minus_sign():
    run = run_python("-m", "egoreport", "calc", MINIMAL, env={"PYTHONIOENCODING": "cp437"})
    assert run.returncode == 0
    assert re.search(r"individual +180 +83.3% +-0.335", run.stdout.encode().decode("cp437"))


def test_the_statement_is_the_same_in_html_pdf_and_word(built, study):
    folder = built(study, ALL)
    expected = squeezed(statement((folder / "report.html").read_text("utf-8")))
    assert expected.startswith("Wewillrandomise")
    assert expected in squeezed(pdf_pages((folder / "report.pdf").read_bytes())[0])
    assert expected in squeezed(word_text(folder / "report.docx"))


def test_only_the_pdf_says_that_the_study_file_is_attached_and_the_others_print_it(built, study):
    folder = built(study, ALL)
    pdf = squeezed("".join(pdf_pages((folder / "report.pdf").read_bytes())))
    assert ("attached" in pdf, "[design]" in pdf) == (True, False)
    for text in (
        words((folder / "report.html").read_text("utf-8")),
        word_text(folder / "report.docx"),
    ):
        assert ("attached" in text, "[design]" in text) == (False, True)


def test_the_html_stands_alone_in_chromium_on_a_phone(built, study):
    names = ("chromium", "chromium-browser", "google-chrome")
    browser_path = next(filter(None, map(shutil.which, names)), None)
    if browser_path is None:
        pytest.skip("Chromium is not on the PATH")
    url, requests, errors = (built(study, ALL) / "report.html").as_uri(), [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=browser_path).new_page(
            viewport={"width": 375, "height": 700}
        )
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error.message))
        page.goto(url)
        images = page.eval_on_selector_all(
            "figure img", "all => all.map(i => [i.naturalWidth, i.width, i.alt.length])"
        )
        fractions = page.eval_on_selector_all(
            "mfrac",
            "all => all.map(f => [...f.children].map(c => c.getBoundingClientRect().top))",
        )
        width = page.evaluate("document.documentElement.scrollWidth")
    assert [request for request in requests if not request.startswith("data:")] == [url]
    assert errors == []
    assert len(images) == 3
    assert all(min(image) > 20 and image[1] <= 375 for image in images)
    assert len(fractions) > 1
    assert all(numerator < denominator for numerator, denominator in fractions)
    assert width <= 375


@pytest.mark.long
def test_the_same_file_gives_the_same_bytes_anywhere_at_any_time(built, study, tmp_path):
    shutil.copy(study, tmp_path / "renamed.toml")
    (tmp_path / "matplotlibrc").write_text(
        "font.size: 30\nlines.linewidth: 9\nsavefig.bbox: tight\n"
    )
    environment = {"TZ": "Pacific/Kiritimati", "LC_ALL": "C", "PYTHONHASHSEED": "7"}
    environment |= {
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
        "SOURCE_DATE_EPOCH": "2000000000",
    }
    arguments = ("-m", "egoreport", "build", "renamed.toml", "--format", ALL)
    assert run_python(*arguments, cwd=tmp_path, env=environment).returncode == 0
    first, second = contents(built(study, ALL)), contents(tmp_path / "renamed-report")
    assert first.keys() == second.keys()
    assert [name for name in first if first[name] != second[name]] == []


def test_users_text_stays_text_in_every_output(cli, built, study):
    files = contents(folder := built(study, ALL))
    markup = files["report.html"].decode()
    assert not re.search('<script|<img src="file', markup)
    assert markup.count("</style>") == 1
    pdf = "".join(pdf_pages(files["report.pdf"]))
    for text in (words(markup), pdf, word_text(folder / "report.docx")):
        assert squeezed(text).count(squeezed(HOSTILE)) >= 11
    assert [n for n in files if n.startswith(("figures", "tables")) and b"7*7" in files[n]] == []
    assert HOSTILE[:50] in cli("calc", study).out
    verdict = egoreport.verify_report(folder / "report.pdf")
    assert (verdict["matches"], verdict["unchecked"]) == (True, [])


@pytest.mark.parametrize("title", ["Évaluation ρωσ", "การศึกษา", "网络试验", "\U00016a70"])
def test_text_is_typeset_or_its_characters_are_named(title):
    page = f'<html lang=en><h1 style="font-family: Report Serif, Report Sans">{title}'
    data, remarks = convert(Document(page), "pdf")
    (text,), warnings = pdf_pages(data), " ".join(remarks.warnings)
    assert [c for c in squeezed(title) if c not in text and f"U+{ord(c):04X}" not in warnings] == []
    assert ("no font" in warnings) >= (title == "\U00016a70")


def test_a_large_grid_is_summarised():
    plan = make_plan(egoreport.read_study(DATA / "unlike" / "large_grid.toml"))
    appendix = make_appendix(plan, no_progress)
    markup = Renderer(appendix, Figures(appendix), Loader(None)).text()
    assert markup.count("<td") < 1000
    assert "too large to print" in words(markup)


@pytest.mark.parametrize(
    ("module", "lost", "remedy"),
    [("weasyprint", "pdf", "install Pango"), ("pypandoc", "docx", "[word]")],
)
def test_without_a_formats_library_the_rest_is_written(
    cli, monkeypatch, tmp_path, page_one, module, lost, remedy
):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setenv("EGOREPORT_BROWSER", "no-such-browser")
    run = cli("build", MINIMAL, "--format", f"html,{lost}", "--templates", page_one)
    assert run.status == 1
    assert remedy in run.err
    written = set(contents(tmp_path / "minimal-report"))
    assert {"report.html", "results.json", "tables/power.csv", "figures/power.svg"} <= written
    assert f"report.{lost}" not in written
