"""Whom the server answers, and what it does to the file."""

import http.client
import json
import signal
import socket
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import egoreport
from egoreport.web import jobs
from egoreport.web.server import listen
from egoreport.web.study_file import ChangedError, StudyFile, unused_name
from tests.helpers import ROOT
from tests.web.helpers import STUDY

EDITED = STUDY.replace("0.10", "0.2")


def ask(address, path, body=None, *, query=None, **headers):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc)
    target = f"{path}?{parts.query if query is None else query}"
    connection.request("POST" if body else "GET", target, body and json.dumps(body), headers)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_without_the_token_or_from_another_site_a_request_gets_nothing(serve):
    served = serve()
    port = urlsplit(served.address).port
    body = {"text": EDITED, "revision": json.loads(ask(served.address, "/file")[1])["revision"]}
    asked = [(path, None) for path in ("/", "/file", "/static/main.js", "/absent")]
    asked += [(path, body) for path in ("/draft", "/results", "/download/pdf", "/save")]
    asked += [(path, body) for path in ("/another", "/pilot", "/pilot/take")]
    for wrong in (
        {"query": ""},
        {"query": "token=%C3%A9"},
        {"query": urlsplit(serve(name="other.toml").address).query},
        {"Host": f"example.invalid:{port}"},
        {"Origin": "http://example.invalid"},
        {"Origin": "null"},
        {"Origin": f"http://127.0.0.1:{port + 1}"},
    ):
        answers = {ask(served.address, *each, **wrong) for each in asked}
        assert answers == {(403, "Open the whole address that `egoreport serve` printed.\n")}
    assert served.path.read_text() == STUDY
    assert ask(served.address, "/save", body, Origin=f"http://127.0.0.1:{port}")[0] == 200
    assert served.path.read_text() == EDITED


def test_no_other_file_is_served_and_the_limits_of_a_file_hold(serve):
    served = serve()
    for path in ("/study.toml", "/page.html", "/static/../app.py", "/static/..%2fapp.py"):
        assert ask(served.address, path)[0] == 404
    revision = json.loads(ask(served.address, "/file")[1])["revision"]
    for text, limit in ((STUDY + "#" * 10**6, "1 MB"), (STUDY + "a = " + "[" * 5000, "20 deep")):
        for path in ("/draft", "/results", "/download/pdf", "/save"):
            body = {"text": text, "revision": revision, "changes": {"design.power": "0.9"}}
            assert limit in ask(served.address, path, body)[1]
    assert ask(served.address, "/draft", {"text": 1})[0] == 400
    assert served.path.read_text() == STUDY


def test_the_simulation_follows_the_formulas_results(serve):
    body = {"text": STUDY + "[simulation]\ntrials = 20\n"}
    lines = ask(serve().address, "/results", body)[1].splitlines()
    events = [json.loads(line) for line in lines if line]
    assert [event["pending"] for event in events if "pending" in event] == [True, False]
    planned = egoreport.plan(egoreport.parse_study(body["text"]))
    assert events[-1]["result"]["text"] == str(planned)


def test_another_study_gets_a_free_name_and_a_request_can_name_no_other_file(serve):
    served = serve()
    token = urlsplit(served.address).query
    theirs = served.path.with_name("study-2.toml")
    theirs.write_text("# theirs")
    assert json.loads(ask(served.address, "/another", {"text": ""})[1]) == {"study": "study-3.toml"}
    for name in ("study-2.toml", "../study.toml", "absent.toml"):
        assert ask(served.address, "/file", query=f"{token}&study={name}")[0] == 422
    query = f"{token}&study=study-3.toml"
    revision = json.loads(ask(served.address, "/file", query=query)[1])["revision"]
    ask(served.address, "/save", {"text": EDITED, "revision": revision}, query=query)
    texts = {path.name: path.read_text() for path in served.path.parent.iterdir()}
    assert texts == {"study.toml": STUDY, "study-2.toml": "# theirs", "study-3.toml": EDITED}


def test_work_stops_when_nobody_waits_for_it():
    stopped = threading.Event()

    def endless(progress):
        try:
            yield {}
            while not stopped.wait(0.001):
                progress("Waiting", 0, 1)
        finally:
            stopped.set()

    stream = jobs.stream(endless)
    next(stream)
    stream.close()
    assert stopped.wait(60)


@pytest.fixture
def file(tmp_path):
    (tmp_path / "study.toml").write_text(STUDY)
    return StudyFile(tmp_path / "study.toml")


@pytest.mark.parametrize("mishap", ["the disk fills", "an editor saves"])
def test_a_save_that_cannot_finish_leaves_no_trace(file, monkeypatch, mishap):
    def while_writing(descriptor):
        if mishap == "the disk fills":
            raise OSError(28, "No space left on device")
        file.path.write_text(STUDY + "# theirs\n")

    monkeypatch.setattr("os.fsync", while_writing)
    with pytest.raises(egoreport.InputError, match=r"No space|changed elsewhere"):
        file.save(EDITED, file.read().revision)
    assert file.path.read_text() == STUDY + "# theirs\n" * (mishap == "an editor saves")
    assert list(file.path.parent.iterdir()) == [file.path]


@pytest.mark.skipif(sys.platform == "win32", reason="Links and modes are Unix's")
def test_a_save_keeps_a_link_and_the_files_permissions(file):
    file.path.chmod(0o640)
    link = file.path.with_name("link.toml")
    link.symlink_to(file.path)
    StudyFile(link).save(EDITED, file.read().revision)
    assert link.is_symlink()
    assert (file.path.read_text(), file.path.stat().st_mode & 0o777) == (EDITED, 0o640)


def test_a_sample_never_replaces_a_file(file, monkeypatch):
    monkeypatch.chdir(file.path.parent)
    new = StudyFile(unused_name())
    assert new.path == Path("study-2.toml")
    absent = new.read().revision
    new.path.write_text("# theirs")
    with pytest.raises(ChangedError):
        new.save(STUDY, absent)


def test_what_cannot_be_served_is_refused_in_a_line(cli, file, monkeypatch):
    Path("letter.docx").write_bytes(b"PK\x03\x04")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, cause in [
            ([file.path, "--port", taken.getsockname()[1]], "cannot be used"),
            (["."], "is a folder"),
            (["absent/study.toml"], "does not exist"),
            (["letter.docx"], "not plain text"),
        ]:
            run = cli("serve", "--no-open", *arguments)
            assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
            assert cause in run.err
    monkeypatch.setitem(sys.modules, "flask", None)
    monkeypatch.delitem(sys.modules, "egoreport.web.app")
    assert "egoreport[web]" in cli("serve", "--no-open").err


def test_it_listens_on_this_computer_alone(file):
    with listen(file.path)[0] as server:
        assert server.socket.getsockname()[0] == "127.0.0.1"


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C is no signal there")
def test_the_command_prints_one_address_and_stops_quietly(file):
    command = [sys.executable, "-m", "egoreport", "serve", str(file.path), "--no-open"]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert ask(process.stdout.readline().strip(), "/")[0] == 200
        finally:
            process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, out, err.count("\n")) == (0, "", 1)
