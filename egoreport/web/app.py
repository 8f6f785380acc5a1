"""The page's requests. The page holds the unsaved text, so nothing here outlasts a request."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from flask import Flask, Response, render_template, request
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import RequestEntityTooLarge

import egoreport
from egoreport.errors import InputError
from egoreport.study.reader import MAX_MEGABYTES
from egoreport.study.repairs import repair
from egoreport.web import jobs, outputs
from egoreport.web.editing import estimates
from egoreport.web.editing.drafts import Draft
from egoreport.web.guard import guard
from egoreport.web.study_file import ChangedError, StudyFile, StudyFiles, Version
from egoreport.web.views import draft as draft_view
from egoreport.web.views import pilots, samples
from egoreport.web.views.guide import BLANK

Record = dict[str, Any]
_FACES = {"regular": "", "bold": "Bol", "italic": "Italic"}  # Those of the figures' labels.


class _Asked(BaseModel):
    text: str
    changes: dict[str, str | None] = {}
    edits: list[dict[str, str | None]] = []
    guided: bool = False
    detect: bool = False
    kept: str | None = None
    revision: str = ""


class _AskedOfPilot(BaseModel):
    text: str
    name: str = ""
    chosen: dict[str, str] = {}
    found: dict[str, str] = {}
    taken: list[str] = []


def make_app(file: StudyFile, token: str) -> Flask:
    """Return the application that edits this file, and any new study that is started beside it."""
    app = Flask(__name__, template_folder=".", static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = 4 * MAX_MEGABYTES * 1_000_000  # JSON's escapes take room.
    app.json.sort_keys = False  # type: ignore[attr-defined]
    guard(app, token)
    files = StudyFiles(file)

    def named() -> StudyFile:
        return files.named(request.args.get("study"))

    _add_page(app, named)
    _add_editing(app, named)
    _add_pilots(app)

    @app.post("/another")
    def another() -> Record:
        return {"study": files.another().path.name}

    @app.errorhandler(InputError)
    def refuse(error: InputError) -> tuple[Record, int]:
        return {"error": str(error)}, 409 if isinstance(error, ChangedError) else 422

    @app.errorhandler(RequestEntityTooLarge)
    def too_large(error: Exception) -> tuple[Record, int]:
        limits = f"{MAX_MEGABYTES} MB for a study, and {pilots.MAX_MEGABYTES} MB for pilot data"
        return {"error": f"That is too large. The limits are {limits}."}, 413

    @app.errorhandler(ValidationError)
    def malformed(error: Exception) -> tuple[Record, int]:
        return {"error": "The request is not one that the page makes. Reload the page."}, 400

    return app


def _add_page(app: Flask, file: Callable[[], StudyFile]) -> None:
    assets = {path.name: path for path in Path(__file__).with_name("static").iterdir()}
    modules = [path.stem for path in assets.values() if path.suffix == ".js"]

    @app.get("/")
    def page() -> str:
        start: Record = {"name": file().path.name, "blank": BLANK, "samples": samples.samples()}
        start["most_bytes"] = pilots.MAX_MEGABYTES * 1_000_000
        return render_template("page.html", start=start, modules=modules)

    @app.get(f"/static/<any({', '.join(map(repr, assets))}):name>")
    def asset(name: str) -> Response:
        # Not from `mimetypes`: Windows' registry may call a script plain text.
        kind = "text/javascript" if name.endswith(".js") else "text/css"
        return Response(assets[name].read_bytes(), mimetype=kind)

    @app.get(f"/font/<any({', '.join(_FACES)}):face>")
    def font(face: str) -> Response:
        import matplotlib

        path = Path(matplotlib.get_data_path(), "fonts", "ttf", f"STIXGeneral{_FACES[face]}.ttf")
        return Response(path.read_bytes(), mimetype="font/ttf")


def _add_editing(app: Flask, file: Callable[[], StudyFile]) -> None:
    def asked() -> _Asked:
        return _Asked.model_validate_json(request.get_data())

    def streamed(job: jobs.Job) -> Response:
        return Response(jobs.stream(job), mimetype="application/x-ndjson")

    @app.get("/file")
    def read() -> Record:
        version = file().read()
        return {} if version.revision == request.args.get("known") else _record(version)

    @app.post("/draft")
    def draft() -> Record:
        edit = asked()
        return draft_view.describe(edit.text, edit.changes, edit.edits, guided=edit.guided)

    @app.post("/results")
    def results() -> Response:
        edit = asked()
        return streamed(partial(outputs.results, edit.text, edit.kept, edit.detect))

    @app.post("/download/<any(pdf, docx):kind>")
    def download(kind: str) -> Response:
        return streamed(partial(outputs.report, asked().text, file(), kind))

    @app.post("/save")
    def save() -> Record:
        edit = asked()
        egoreport.parse_study(edit.text)
        return _record(file().save(repair(edit.text), edit.revision))


def _add_pilots(app: Flask) -> None:
    @app.post("/pilot")
    def read_pilot() -> Record:
        request.max_content_length += (pilots.MAX_MEGABYTES + 1) * 1_000_000  # type: ignore[operator]
        line, _, data = request.get_data(cache=False).partition(b"\n")
        asked = _AskedOfPilot.model_validate_json(line)
        return pilots.panel(Draft.of(asked.text, {}), data, asked.name, asked.chosen)

    @app.post("/pilot/take")
    def take() -> Record:
        asked = _AskedOfPilot.model_validate_json(request.get_data())
        study = Draft.of(asked.text, {}).study
        return {"edit": estimates.edit(study, asked.found, asked.taken, samples.borrowed(study))}


def _record(version: Version) -> Record:
    return {"revision": version.revision, "text": version.text, "repairs": version.repairs}
