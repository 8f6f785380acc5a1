"""The PDF from a browser, and the choice of engine."""

import os
import socket
import sys

import pytest
from pypdf import PdfReader

import egoreport
from egoreport.report import pdf
from egoreport.report.document import Document
from egoreport.report.pdf import chromium, weasy
from tests.helpers import MINIMAL, pdf_pages, squeezed
from tests.report.pdfs import needs_browser


@pytest.fixture
def no_pango(monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)


@pytest.fixture
def stand_in(monkeypatch, tmp_path):
    """Install a browser that only notes its arguments, and fails."""
    script = tmp_path / "browser"
    script.write_text(
        f'#!/bin/sh\nprintf "%s\\n" "$@" > {tmp_path}/given\necho "no display" >&2\nexit 1'
    )
    script.chmod(0o755)
    monkeypatch.setenv(chromium.SETTING, str(script))
    return tmp_path / "given"


@needs_browser
def test_without_pango_a_browser_prints_a_pdf_that_verifies(cli, no_pango, tmp_path):
    run = cli("build", MINIMAL, "-o", "out", "--format", "pdf")
    assert run.status == 0
    assert "Notice: The PDF was printed by a browser, so it is not PDF/A" in run.err
    verdict = egoreport.verify_report(path := tmp_path / "out/report.pdf")
    assert (verdict["matches"], verdict["unchecked"]) == (True, [])
    reader = PdfReader(path)
    assert list(reader.attachments) == ["proof.json", "results.json", "study.toml"]
    assert "Sample size statement" in str(reader.outline)
    assert "/CreationDate" not in reader.metadata
    second = squeezed(reader.pages[1].extract_text())
    assert f"2of{len(reader.pages)}" in second
    assert squeezed("Sample size calculation") in second
    assert "STIX" in str([f["/BaseFont"] for f in reader.pages[0]["/Resources"]["/Font"].values()])


@needs_browser
def test_the_browser_runs_no_script_and_loads_nothing(tmp_path):
    (tmp_path / "outside.css").write_text("p::after { content: 'loaded' }")
    with socket.create_server(("127.0.0.1", 0)) as server:
        urls = (f"http://127.0.0.1:{server.getsockname()[1]}/", (tmp_path / "outside.css").as_uri())
        links = "".join(f'<link rel="stylesheet" href="{url}">' for url in urls)
        page = f"{links}<p>plain \U00016a70</p><script>document.write('ran')</script>"
        data, remarks = pdf.lay_out(Document(page), "browser").write({})
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    (text,) = pdf_pages(data)
    assert "plain" in text
    assert "ran" not in text
    assert "loaded" not in text
    assert "U+16A70" in remarks.warnings[0]


def test_an_image_outside_the_page_is_refused_before_printing():
    with pytest.raises(egoreport.InputError, match="only files in its own folder"):
        pdf.lay_out(Document("<img src=logo.png>", house=True), "browser")


@pytest.mark.parametrize("user", [0, 1000])
def test_the_sandbox_is_off_only_for_root_and_the_profile_is_removed(stand_in, monkeypatch, user):
    monkeypatch.setattr(os, "geteuid", lambda: user)
    with pytest.raises(egoreport.EgoreportError, match="did not print the PDF: no display"):
        chromium.print_page("<p>")
    given = dict(line.partition("=")[::2] for line in stand_in.read_text().splitlines())
    assert ("--no-sandbox" in given) == (user == 0)
    assert not os.path.lexists(given["--user-data-dir"].removesuffix("profile"))


def test_edge_is_found_in_its_windows_folder(monkeypatch, tmp_path):
    edge = tmp_path / "Microsoft/Edge/Application/msedge.exe"
    edge.parent.mkdir(parents=True)
    edge.touch(0o755)
    monkeypatch.delenv(chromium.SETTING, raising=False)
    monkeypatch.setenv("PROGRAMFILES(X86)", str(tmp_path))
    assert chromium.find()[0] == str(edge)


def test_an_engine_that_is_named_has_no_stand_in(no_pango, stand_in):
    with pytest.raises(egoreport.MissingDependencyError, match="install Pango"):
        pdf.lay_out(Document("<p>"), "weasyprint")
    assert not stand_in.exists()


@pytest.mark.parametrize(
    ("system", "advice"),
    [("win32", r"mingw-w64-ucrt-x86_64-pango.*ucrt64"), ("darwin", "DYLD_FALLBACK_LIBRARY_PATH")],
)
def test_the_advice_on_pango_is_weasyprints_own(no_pango, monkeypatch, system, advice):
    monkeypatch.setattr(sys, "platform", system)
    with pytest.raises(egoreport.MissingDependencyError, match=advice):
        weasy.load()


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--pdf-engine", "latex"], "weasyprint"),
        (["--pdf-engine=browser", "--format=html"], "no PDF"),
    ],
)
def test_an_engine_that_does_not_apply_is_refused(cli, options, expected):
    run = cli("build", MINIMAL, *options)
    assert run.status == 2
    assert expected in run.err
