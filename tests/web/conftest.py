import shutil
import threading
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from egoreport.web.server import listen
from tests.web.helpers import STUDY


@dataclass
class Served:
    path: Path
    address: str


@contextmanager
def serving(path):
    server, address = listen(path)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield Served(path, address)
    finally:
        server.shutdown()


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    """Figures and the automatic check are slow. A test that wants a figure names it here."""
    monkeypatch.setattr("egoreport.planning.checks.verdict.AUTOMATIC_TRIALS", 200)
    monkeypatch.setattr("egoreport.api.previews._MAIN_FIGURES", names := {})
    return names


@pytest.fixture
def serve(tmp_path):
    """Return a function that serves a study file."""
    with ExitStack() as servers:

        def start(name="study.toml"):
            (tmp_path / name).write_text(STUDY)
            return servers.enter_context(serving(tmp_path / name))

        yield start


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("page") / "a&b's.toml") as served:
        yield served


@pytest.fixture
def served(server):
    """Return the one server, with nothing in its folder."""
    for path in server.path.parent.iterdir():
        path.unlink()
    return server


@pytest.fixture(scope="module")
def browser():
    if (chromium := shutil.which("chromium")) is None:
        pytest.skip("Chromium is not on the PATH")
    expect.set_options(timeout=20_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    """Return a page, and fail if it has a script error or asks anything of another computer."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 720}), []
    page = context.new_page()
    page.set_default_timeout(30_000)
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("console", lambda said: "Content Security" in said.text and faults.append(said.text))
    local = ("http://127.0.0.1:", "data:", "blob:")
    page.on("request", lambda asked: asked.url.startswith(local) or faults.append(asked.url))
    yield page
    context.close()
    assert faults == []
