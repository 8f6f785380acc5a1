"""Everything public has a docstring that names its parameters, with an example that runs."""

import doctest
import inspect
import re

import pytest

import egoreport
from egoreport.planning.inputs.keywords import KEYS


def entries(function, section="Parameters"):
    """Return the names that one section of a NumPy-style docstring describes."""
    found = re.search(rf"^{section}\n-+\n(.*?)\n\n", inspect.getdoc(function), re.S | re.M)
    heads = re.findall(r"^\*{0,2}(\w[\w, ]*?)(?: : .*)?$", found[1] if found else "", re.M)
    return {name for head in heads for name in head.split(", ")}


@pytest.mark.parametrize("name", egoreport.__all__)
def test_the_example_runs(name, tmp_path, monkeypatch, blank_figures):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(getattr(egoreport, name))
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    failures = []
    assert doctest.DocTestRunner(verbose=False).run(example, out=failures.append).attempted
    assert not failures, "".join(failures)


@pytest.mark.parametrize("name", [name for name in egoreport.__all__ if name.islower()])
def test_the_parameters_and_the_result_are_described(name):
    function = getattr(egoreport, name)
    assert entries(function) == set(inspect.signature(function).parameters)
    assert "\nReturns\n---" in inspect.getdoc(function)


def test_help_lists_every_keyword_of_each_array_function():
    functions = [getattr(egoreport, name) for name in egoreport.__all__ if name.islower()]
    listed = [entries(f, "Other Parameters") for f in functions if "design" in entries(f)]
    assert listed == [{*KEYS, "follow_up_max"}] * 6
