"""`egoreport statement` in each format, read back by the programs that a protocol is set with."""

import json
import os
import re
import shutil
import subprocess
import sys

import pypandoc
import pytest

import egoreport
from egoreport.report.passages import read_passages
from tests.helpers import MEMBERS_ONLY, ROOT, toml, words

MARKUP = (
    r"""50% *a* _b_ $x^2$ \(y\) [c](d) <i>e</i> #1 @f &amp; {{< g >}} `r 1` ~h~ i--j | "k" \par"""
)
GUIDE = (ROOT / "docs/guides/statement.md").read_text("utf-8")
RECIPES = dict(re.findall(r"^```(\w+)\n(.*?)^```", GUIDE, re.S | re.M))


@pytest.fixture
def protocol(tmp_path, monkeypatch):
    """Return the statement of a study in the working folder, with this checkout on the PATH."""
    text = toml(MEMBERS_ONLY, study={"control": MARKUP}, design={"small_sample": True})
    (tmp_path / "study.toml").write_text(text, "utf-8")
    (tmp_path / "egoreport").write_text(f'#!/bin/sh\nexec "{sys.executable}" -m egoreport "$@"\n')
    (tmp_path / "egoreport").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.chdir(tmp_path)
    statement = egoreport.statement("study.toml")["statement"]
    assert MARKUP in statement
    return " ".join(statement.split())


def run(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


@pytest.mark.parametrize(
    ("dialect", "reader"),
    [("markdown", "markdown+tex_math_single_backslash"), ("markdown", "gfm"), ("latex", "latex")],
)
def test_the_users_text_stays_text(protocol, dialect, reader):
    source = egoreport.statement("study.toml", format=dialect)["statement"]
    html = pypandoc.convert_text(source, "html", reader)
    assert words(html) == protocol
    assert set(re.findall(r"<(\w+)", html)) - {"span", "code"} == {"p", "em"}


def test_latex_names_the_symbols_that_pdflatex_cannot_read():
    (text,) = read_passages('<p id="a">−1 × 10⁻⁷ ≥ λ, Δ</p>', "latex").paragraphs["a"]
    assert text == r"$-$1 × 10$^{-7}$ $\geq$ $\lambda$, $\Delta$"


def test_the_command_prints_the_statement_alone_or_all_of_page_one(protocol, cli):
    printed = cli("statement", "study.toml")
    assert " ".join(printed.out.split()) == protocol
    assert printed.out.startswith("We will")
    assert "outcome.source is not stated" in printed.err
    record = json.loads(cli("statement", "study.toml", "--json").out)
    assert record["statement"] + "\n" == printed.out
    assert record["plain_words"].startswith("The study will include")
    assert record["notes"][0].startswith("Caution.")
    refused = cli("statement", "study.toml", "--format", "word")
    assert (refused.status, "markdown" in refused.err) == (2, True)


@pytest.mark.skipif(os.name != "posix" or not shutil.which("Rscript"), reason="needs R and sh")
def test_the_recipe_for_r(protocol, tmp_path):
    (tmp_path / "chunk.R").write_text(RECIPES["r"])
    assert words(pypandoc.convert_text(run("Rscript", "chunk.R"), "html", "markdown")) == protocol


@pytest.mark.skipif(os.name != "posix", reason="needs sh")
def test_the_recipe_for_quarto_which_pandoc_runs_where_there_is_no_quarto(protocol, tmp_path):
    (tmp_path / "statement.lua").write_text(RECIPES["lua"])
    (tmp_path / "protocol.qmd").write_text(RECIPES["markdown"])
    if shutil.which("quarto"):
        run("quarto", "render", "protocol.qmd", "--to", "html", "-M", "minimal:true")
        html = (tmp_path / "protocol.html").read_text("utf-8")
    else:
        pandoc = pypandoc.get_pandoc_path()
        html = run(pandoc, "--from=markdown", "--lua-filter=statement.lua", "protocol.qmd")
    assert protocol in words(html)
