"""What the page shows and hands over for a study's text, the quickest parts first."""

import base64
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import egoreport
from egoreport.present import reading
from egoreport.study.repairs import repair
from egoreport.study.schema import Study
from egoreport.vocabulary import Progress
from egoreport.web.editing.drafts import Draft, examine
from egoreport.web.jobs import Event
from egoreport.web.study_file import StudyFile
from egoreport.web.views.comparison import comparison
from egoreport.web.views.detectable import detectable
from egoreport.web.views.fields import problems
from egoreport.web.views.remarks import TO_WRITE, remarks
from egoreport.web.views.wording import keys_as_labels

_PAUSE_SECONDS = 0.2
# The section of the form that holds what each of the reading's sentences reads.
_BESIDE = {"people": "people", "adherence": "adherence"}


def results(text: str, kept: str | None, detect: bool, progress: Progress) -> Iterator[Event]:
    """Yield the key figures, the result, the statement and the figures; then any simulation's.

    ``kept`` is the text of a design to compare with. ``detect`` asks for the detectable effect.
    """
    study = _checked(text)
    try:
        preview = egoreport.preview(study, simulation=False, progress=progress)
        read = [(_BESIDE.get(topic, "effect"), said) for topic, said in reading.sentences(study)]
        reach = detectable(study) if detect else []
        yield {"headline": preview.headline() + reach, "reading": read}
        # If another key is pressed meanwhile, the rest is never begun.
        time.sleep(_PAUSE_SECONDS)
        progress("Working out every test", 0, 1)
        yield _result(text, preview) | {"pending": preview.pending}
        if kept is not None:
            yield {"comparison": comparison(_checked(kept), study, progress)}
        yield {"statement": preview.statement()}
        for figure in preview.figures():
            yield {"figure": figure}
        yield {"drawn": True}
        if preview.pending:
            preview = egoreport.preview(study, progress=progress)
            last = {"headline": preview.headline() + reach, "statement": preview.statement()}
            yield last | _result(text, preview) | {"pending": False}
    except egoreport.InputError as error:  # Some problems come to light only in planning.
        yield {"problems": problems(study, error.problems)}


def _checked(text: str) -> Study:
    study, found = examine(repair(text))
    if found:
        raise study.source.refuse(found)
    return study


def _result(text: str, preview: "egoreport.Preview") -> Event:
    said = remarks(Draft.of(text, {}), preview)
    return {"result": {"text": str(preview.result), "remarks": said}}


def report(text: str, file: StudyFile, kind: str, progress: Progress) -> Iterator[Event]:
    """Yield one report. It carries the bytes that Save writes, and so has the file's hash."""
    data = file.read().encode(repair(text))
    with tempfile.TemporaryDirectory(prefix="egoreport-") as folder:
        study = egoreport.parse_study(data.decode())
        built = egoreport.build_report(study, folder, formats=[kind], progress=progress)
        content = base64.b64encode(Path(folder, f"report.{kind}").read_bytes()).decode()
    said = [
        keys_as_labels(study, remark)
        for remark in (*built["warnings"], *built.get("notices", ()))
        if not remark.startswith(tuple(TO_WRITE))  # The missing items have these.
    ]
    missing = [keys_as_labels(study, item) for item in built["missing_items"]]
    yield {"file": {"content": content, "remarks": said, "missing": missing}}
