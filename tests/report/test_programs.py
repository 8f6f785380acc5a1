"""The browser and pandoc, where they behave as they do on other people's computers."""

import io
import os
from pathlib import Path

import docx
import pypandoc
import pytest
from matplotlib.image import imsave

from egoreport import MissingDependencyError
from egoreport.report import pandoc
from egoreport.report.document import Document, data_uri
from egoreport.report.pdf import chromium
from egoreport.report.word import make_word
from tests.helpers import MINIMAL, contents

PDF = b"%PDF-1.4 whole %%EOF"
# Finds the file to print to, and defines a step that writes it in two parts.
PRINTER = """
for word; do case $word in --print-to-pdf=*) pdf=${word#*=};; esac; done
print() { printf '%%PDF-1.4 ' > "$pdf"; /bin/sleep 0.2; printf 'whole %%%%EOF' >> "$pdf"; }
"""


@pytest.fixture
def install(monkeypatch, tmp_path):
    """Return a way to add a shell script to a PATH that starts empty."""
    (folder := tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.delenv(chromium.SETTING, raising=False)
    monkeypatch.setattr(chromium, "_ON_MACOS", ())

    def install(name, script):
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
        return folder / name

    return install


def test_a_browser_that_relaunches_itself_is_waited_for(install):
    install("msedge", PRINTER + "(/bin/sleep 0.2; print) &")
    assert chromium.print_page("<p>") == PDF


def test_a_browser_that_prints_and_never_exits_is_stopped(install, monkeypatch, tmp_path):
    monkeypatch.setattr(chromium, "_CLOSING_SECONDS", 0)
    install("chrome", PRINTER + f"echo $$ > {tmp_path}/pid; print; exec /bin/sleep 100")
    assert chromium.print_page("<p>") == PDF
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


def test_each_browser_is_tried_once_until_one_prints(install, monkeypatch):
    crashes = install("google-chrome", "echo crashed; exit 3")
    crashes.with_name("google-chrome-stable").symlink_to(crashes)
    install("microsoft-edge", "exit 0")
    install("chromium", "exec /bin/sleep 100")
    with monkeypatch.context() as hurried:
        hurried.setattr(chromium, "_SECONDS", 1)
        hurried.setattr(chromium, "_RELAUNCH_SECONDS", 0)
        with pytest.raises(MissingDependencyError) as refused:
            chromium.print_page("<p>")
    reasons = [part.split(". ")[0] for part in str(refused.value).split("the PDF: ")[1:]]
    assert reasons == ["crashed", "it gave no reason", "it had not finished after 1 seconds"]
    install("microsoft-edge", PRINTER + "print")
    assert chromium.print_page("<p>") == PDF


@pytest.fixture
def foreign_pandoc(monkeypatch, tmp_path):
    """Make the extra's pandoc a program for another processor, and return the real one."""
    real = pandoc.find()
    (program := tmp_path / "pypandoc/files/pandoc").parent.mkdir(parents=True)
    program.write_bytes(b"\xcf\xfa\xed\xfe" + bytes(60))
    program.chmod(0o755)
    monkeypatch.setattr(pypandoc, "__file__", str(tmp_path / "pypandoc/__init__.py"))
    return real


def test_a_picture_is_in_the_word_file_once():
    imsave(picture := io.BytesIO(), [[0, 1], [1, 0]], format="png")
    page = f'<img src="{data_uri(picture.getvalue(), "image/png")}" alt="A square">'
    made = docx.Document(io.BytesIO(make_word(Document(page))))
    assert len(made.inline_shapes) == 1
    assert made.element.xpath("//@descr") == ["A square"]


def test_a_pandoc_on_the_path_stands_in_for_one_that_does_not_run(foreign_pandoc, install):
    install("pandoc", f'exec "{foreign_pandoc}" "$@"')
    made = docx.Document(io.BytesIO(make_word(Document("<p>Enrol 196 households.</p>"))))
    assert [paragraph.text for paragraph in made.paragraphs] == ["Enrol 196 households."]


@pytest.mark.usefixtures("blank_figures")
def test_without_a_pandoc_that_will_do_the_rest_is_written(foreign_pandoc, install, cli):
    install("pandoc", "echo pandoc 2.17.1.1")
    run = cli("build", MINIMAL, "--format", "html,docx", "-o", "out")
    assert run.status == 1
    for part in ("does not run on this computer", "is version 2.17.1.1", "brew install pandoc"):
        assert part in run.err
    assert {"report.html", "results.json"} <= set(contents(Path("out")))
    assert not Path("out/report.docx").exists()
