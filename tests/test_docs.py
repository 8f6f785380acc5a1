"""The manual's examples run, its links lead somewhere, and it names everything that is public."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer

import egoreport
from docs import keys
from egoreport.cli.commands import app
from egoreport.compat.variables import VARIABLES
from egoreport.planning.appendix.numbers import make_appendix
from egoreport.planning.plan import make_plan
from egoreport.report.filters import filters
from egoreport.report.views.variables import variables
from egoreport.study.schema import DECLARED, TABLES
from egoreport.vocabulary import no_progress
from tests.helpers import BINARY, PILOT, ROOT, SAMPLES, study

PAGES = [*ROOT.glob("*.md"), ROOT / "sample_inputs/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
EXAMPLE = re.compile(
    r"^```(?P<language>\w+)\n(?P<block>(?s:.*?))^```"
    r"|^<!-- The statement of (?P<study>\S+) -->\n(?P<quote>(?:>.*\n)+)",
    re.M,
)
# A file's first line is a comment with its name.
FILE = re.compile(r"\S+ (?P<append>Add to )?(?P<name>[\w/]+\.\w+)\b")


def text(page):
    return page.read_text(encoding="utf-8")


def undocumented(pages, names):
    paths = [path for path in PAGES if path.stem in pages.split()]
    quoted = " ".join(re.findall(r"`([^`\n]+)`", "".join(map(text, paths))))
    return sorted(name for name in names if not re.search(rf"(?<!\w){name}(?!\w)", quoted))


def run_commands(cli, block):
    """Each stretch that is shown must be printed, in order, however its columns are spaced."""
    for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        run = cli(*shlex.split(command)[1:])
        assert run.status == 0, run.err
        stretches = (re.escape(" ".join(part.split())) for part in shown.split("...\n"))
        assert re.search(".*".join(stretches), " ".join(run.out.split())), run.out


def run_python(block, names):
    example = doctest.DocTestParser().get_doctest(block, names, "example", None, 0)
    failures = []
    doctest.DocTestRunner(verbose=False).run(example, out=failures.append, clear_globs=False)
    assert not failures, "".join(failures)
    names.update(example.globs)


def save(block):
    found = FILE.match(block)
    path = Path(found["name"])
    path.parent.mkdir(exist_ok=True)
    path.write_text((text(path) if found["append"] else "") + block, encoding="utf-8")
    if path.suffix == ".toml":
        egoreport.plan(path, simulation=False)


def check_statement(path, quote):
    """A quotation is the whole statement, but for what an ellipsis stands for."""
    quoted = " ".join(re.sub(r"^>", "", quote, flags=re.M).split())
    stated = " ".join(egoreport.statement(path)["statement"].split())
    assert re.fullmatch(".+".join(map(re.escape, quoted.split("…"))), stated), stated


@pytest.mark.parametrize(
    "page",
    [  # The tutorials simulate their trials.
        pytest.param(p, id=p.stem, marks=[pytest.mark.long] * (p.parent.name == "tutorials"))
        for p in PAGES
        if re.search("```(console|pycon|toml)", text(p))
    ],
)
def test_the_examples_run_and_print_what_is_shown(cli, blank_figures, page):
    shutil.copytree(ROOT / "sample_inputs", "sample_inputs")
    names = {}
    for language, block, path, quote in EXAMPLE.findall(text(page)):
        if quote:
            check_statement(path, quote)
        elif language == "console":
            run_commands(cli, block)
        elif language == "pycon":
            run_python(block, names)
        elif FILE.match(block):
            save(block)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(path).lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_python_page_names_the_whole_api():
    assert undocumented("python", egoreport.__all__) == []


def test_the_table_of_keys_is_that_of_the_declarations():
    assert text(keys.PAGE) == keys.page(), "Run `make docs`."


def test_the_keys_that_the_guides_name_exist():
    tables = "|".join(TABLES)
    pages = [page for page in PAGES if not page.stem.startswith(("template", "results"))]
    named = set(re.findall(rf"`((?:{tables})\.[a-z_0-9]+)[` ]", "".join(map(text, pages))))
    files = {name for name in named if name.endswith((".toml", ".json", ".py"))}
    assert named - files - set(DECLARED) == set()


def test_the_citation_is_of_this_release():
    assert f"\nversion: {egoreport.__version__}\n" in text(ROOT / "CITATION.cff")


def test_every_command_and_flag_is_documented():
    commands = typer.main.get_command(app).commands
    flags = {o for c in commands.values() for p in c.params for o in p.opts if o.startswith("-")}
    assert (
        undocumented("commands pilot reports verify analysis compare serve", {*commands, *flags})
        == []
    )


def test_every_json_key_is_documented():
    def names(value):
        if isinstance(value, dict):
            return {k for k in value if not k.isdigit()}.union(*map(names, value.values()))
        return set().union(*map(names, value)) if isinstance(value, list) else set()

    extras = {"costs": {"per_index": 1, "budget": 99}, "simulation": {"trials": 10}}
    plan = egoreport.plan(study(BINARY, extras, outcome={"icc_range": [0, 0.2]}))
    pilot = egoreport.estimate_pilot(
        PILOT, network="network", outcome="score", role="role", arm="arm"
    )
    samples = [dict(egoreport.plan(path, simulation=False)) for path in SAMPLES]
    assert undocumented("results pilot", names([dict(plan), dict(pilot), *samples])) == []


def test_every_template_and_variable_is_documented():
    known = {*VARIABLES, *variables(make_appendix(make_plan(study()), no_progress), bool)}
    files = [path.name for path in (ROOT / "templates").iterdir() if path.suffix != ".toml"]
    assert undocumented("templates template-results", [*known, *files, *filters(0.8)]) == []
