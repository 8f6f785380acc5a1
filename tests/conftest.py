import gc
import inspect
import sys
from dataclasses import dataclass
from functools import cache

import pytest
from hypothesis import HealthCheck, settings

import egoreport
from egoreport.cli import main
from egoreport.report import figures
from egoreport.report.loader import MARK
from tests.helpers import leave_figures_blank

gc.set_threshold(200_000)  # A process that holds every library and test collects slowly.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Slow files that use no library in a way that the other tests do not. --brief leaves them out.
OWN_LOGIC = {
    *("test_prose", "test_statement", "test_house_style", "test_conformance", "test_checking"),
    *("test_generated_studies", "test_page", "test_sizing", "test_docs"),
}


def pytest_addoption(parser):
    text = "leave out the slowest files, and most tests' cases after the first"
    parser.addoption("--brief", action="store_true", help=text)


def pytest_collection_modifyitems(config, items):
    def kind(item):
        quick = item.path.parent.name in ("statistics", "fitting", "study", "present")
        return item if quick and "cli" not in item.fixturenames else item.function

    if config.getoption("--brief"):
        firsts = {}
        for item in (item for item in items if item.path.stem not in OWN_LOGIC):
            firsts.setdefault(kind(item), item)
        items[:] = firsts.values()


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["egoreport", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Run(stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Return the folder of a study file's report, which is built once and must not be changed."""

    @cache
    def build(path, formats="html,pdf"):
        folder = tmp_path_factory.mktemp(path.stem)
        with pytest.MonkeyPatch.context() as patch:  # The test that asks may have blank figures.
            patch.setattr(figures, "_painters", inspect.unwrap(figures._painters))
            egoreport.build_report(path, folder, formats=formats)
        return folder

    return build


@pytest.fixture
def blank_figures(monkeypatch):
    """Leave every figure blank, which halves a build, in a test that is not about what is drawn."""
    leave_figures_blank(monkeypatch)


@pytest.fixture
def page_one(tmp_path, blank_figures):
    """Return a house style of page one alone, which builds quickly and draws nothing."""
    house = tmp_path / "house"
    house.mkdir()
    for name in ("inputs", "sensitivity", "methods", "reproduction"):
        (house / f"{name}.html").write_text(MARK)
    return house
