"""The docs' examples run, and the docs name everything that is public."""

import doctest
import inspect
import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer

import egoreport
from egoreport.cli.commands import app
from egoreport.planning.appendix.numbers import make_appendix
from egoreport.planning.inputs import keywords
from egoreport.planning.plan import make_plan
from egoreport.report import rendering
from egoreport.study.outcome_tables import Measure, Outcome
from egoreport.study.schema import TABLES
from egoreport.vocabulary import no_progress
from tests.helpers import BINARY, PILOT, ROOT, SAMPLES, study

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.S | re.M)


def text(page):
    return page.read_text(encoding="utf-8")


def undocumented(pages, names):
    paths = [path for path in PAGES if path.stem in pages.split()]
    quoted = " ".join(re.findall(r"`([^`\n]+)`", "".join(map(text, paths))))
    return sorted(name for name in names if not re.search(rf"(?<!\w){name}(?!\w)", quoted))


def run_commands(cli, block):
    for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        run = cli(*shlex.split(command)[1:])
        assert run.status == 0, run.err
        assert re.search(".*".join(map(re.escape, shown.split("...\n"))), run.out, re.S), run.out


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if re.search("```(console|pycon|toml)", text(p))],
    ids=lambda p: p.stem,
)
def test_the_examples_run_and_print_what_is_shown(cli, page):
    shutil.copytree(ROOT / "sample_inputs", "sample_inputs")
    names = {}
    for language, block in BLOCK.findall(text(page)):
        if language == "console":
            run_commands(cli, block)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            failures = []
            doctest.DocTestRunner(verbose=False).run(
                example, out=failures.append, clear_globs=False
            )
            assert not failures
            names = example.globs
        elif language != "sh":  # A file, whose first line is a comment with its name.
            path = Path(block.split()[1])
            path.parent.mkdir(exist_ok=True)
            path.write_text(block, encoding="utf-8")
            if language == "toml":
                assert cli("calc", path).status == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(path).lower(), re.M)
            assert anchor in [re.sub(r"[^\w ]", "", h).replace(" ", "-") for h in headings]


def test_the_python_api_is_documented():
    functions = filter(inspect.isfunction, (getattr(egoreport, n) for n in egoreport.__all__))
    arguments = {name for f in functions for name in inspect.signature(f).parameters} - {"design"}
    assert (
        undocumented(
            "python pilot reports compare serve",
            {*egoreport.__all__, *keywords.KEYS, "follow_up_max", *arguments},
        )
        == []
    )


def test_every_key_is_documented():
    keys = [f"{table}.{key}" for table, model in TABLES.items() for key in model.model_fields]
    shared = {"index_outcome": Measure, "other_outcomes": Outcome}  # These are [outcome]'s.
    repeats = {f"{table}.{key}" for table, model in shared.items() for key in model.model_fields}
    assert undocumented("study-file", set(keys) - repeats) == []


def test_every_command_and_flag_is_documented():
    commands = typer.main.get_command(app).commands
    flags = {o for c in commands.values() for p in c.params for o in p.opts if o.startswith("-")}
    assert (
        undocumented("commands pilot reports verify analysis compare serve", {*commands, *flags})
        == []
    )


def test_every_json_key_is_documented():
    def keys(value):
        if isinstance(value, dict):
            return {k for k in value if not k.isdigit()}.union(*map(keys, value.values()))
        return set().union(*map(keys, value)) if isinstance(value, list) else set()

    extras = {"costs": {"per_index": 1, "budget": 99}, "simulation": {"trials": 10}}
    plan = egoreport.plan(study(BINARY, extras, outcome={"icc_range": [0, 0.2]}))
    pilot = egoreport.estimate_pilot(
        PILOT, network="network", outcome="score", role="role", arm="arm"
    )
    samples = [dict(egoreport.plan(path, simulation=False)) for path in SAMPLES]
    assert undocumented("results pilot", keys([dict(plan), dict(pilot), *samples])) == []


def test_every_template_and_variable_is_documented():
    variables = rendering._variables(make_appendix(make_plan(study()), no_progress))
    files = [path.name for path in (ROOT / "templates").iterdir() if path.suffix != ".toml"]
    filters = [function.__name__ for function in rendering._FILTERS]
    assert undocumented("templates template-results", [*variables, *files, *filters]) == []
