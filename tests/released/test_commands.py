"""Each release's commands keep their JSON and their flags, and its functions their arguments."""

import inspect
import json

import pytest
import typer

import egoreport
from egoreport.cli.commands import app
from tests.released.snapshots import RELEASES, differences, kept_lines, study_file

RUNS = kept_lines("commands.jsonl")
INTERFACES = {r: json.loads((path / "interface.json").read_bytes()) for r, path in RELEASES.items()}
FUNCTIONS = [(release, name) for release in RELEASES for name in INTERFACES[release]["arguments"]]


@pytest.mark.parametrize(
    ("release", "command", "printed"), RUNS, ids=[" ".join([r, *run[:2]]) for r, run, _ in RUNS]
)
def test_a_command_keeps_its_json(cli, monkeypatch, release, command, printed):
    monkeypatch.chdir(RELEASES[release])
    run = cli(*command, "--json")
    assert run.status == 0, run.err
    if "--exposure" in command:  # Corrected: 0.2.0 understated the ICC where exposures differ.
        printed = {key: value for key, value in printed.items() if not key.startswith("icc")}
    assert list(differences(printed, json.loads(run.out))) == []


@pytest.mark.parametrize("release", RELEASES)
def test_every_command_keeps_its_flags(release):
    commands = typer.main.get_command(app).commands
    for name, flags in INTERFACES[release]["flags"].items():
        assert set(flags) <= {flag for option in commands[name].params for flag in option.opts}


@pytest.mark.parametrize("release", RELEASES)
def test_every_name_is_still_exported(release):
    assert set(INTERFACES[release]["names"]) <= set(egoreport.__all__)


@pytest.mark.parametrize(("release", "function"), FUNCTIONS)
def test_a_function_takes_the_same_calls(release, function):
    signature = inspect.signature(getattr(egoreport, function))
    arguments = INTERFACES[release]["arguments"][function]
    named = [entry for entry in arguments if entry[1] != "VAR_KEYWORD"]
    positional = [name for name, kind, _ in named if kind == "POSITIONAL_OR_KEYWORD"]
    assert list(signature.parameters)[: len(positional)] == positional
    signature.bind_partial(*positional)
    signature.bind(**{name: None for name, _, _ in named})
    signature.bind(**{name: None for name, _, default in named if default == "required"})
    for name, _, default in named:
        if default not in ("required", "a function"):
            assert repr(signature.parameters[name].default) == default, name


def test_a_preview_keeps_its_parts():
    old = INTERFACES["0.2.0"]["preview"]
    preview = egoreport.preview(study_file("0.2.0/few_events"), simulation=False)
    assert list(differences(old["headline"], preview.headline())) == []
    assert set(preview.statement()) >= set(old["statement"])
    assert set(next(preview.figures())) >= set(old["figure"])
