"""The studies that the page offers to start from, and what a study still has from one."""

import itertools
from functools import cache
from pathlib import Path

import egoreport
from egoreport.present.terms import in_terms
from egoreport.study.json_schema import is_text, key_schema
from egoreport.study.schema import Study

# The first line of a study that began as a sample, in place of the sample's own description.
_ORIGIN = "# Started from egoreport's sample {}."


def samples() -> list[dict[str, str]]:
    """Return each sample under its title and its opening comment."""
    return [_offer(name, study) for name, study in _studies().items() if _opening(study)]


def borrowed(study: Study) -> list[str]:
    """Return the keys whose words are still those of the sample from which a study began."""
    first = _opening(study)[:1]
    for name, sample in _studies().items() if first else ():
        if first in ([_ORIGIN.format(name)], _opening(sample)[:1]):
            theirs = sample.source.values.items()
            same = [key for key, value in theirs if study.source.values.get(key) == value]
            return [key for key in same if _is_prose(key)]
    return []


def _is_prose(key: str) -> bool:
    return is_text(key_schema(key)) and not key.startswith("terms.") and "time_unit" not in key


@cache
def _studies() -> dict[str, Study]:
    package = Path(egoreport.__file__).resolve().parent
    installed = package / "_samples"
    folder = installed if installed.is_dir() else package.parent / "sample_inputs"
    return {path.stem: egoreport.read_study(path) for path in sorted(folder.glob("*.toml"))}


def _opening(study: Study) -> list[str]:
    lines = study.source.text.split("\n")
    return list(itertools.takewhile(lambda line: line.startswith("# "), lines))


def _offer(name: str, study: Study) -> dict[str, str]:
    opening = _opening(study)
    measured = {"both": "everyone"}.get(study.design.measured, study.design.measured)
    kind = study.outcome.type.replace("_", " ")
    return {
        "kind": f"{kind} · {in_terms(measured, study)} measured",
        "title": study.study.title or name.replace("_", " ").capitalize(),
        "about": " ".join(line.removeprefix("# ") for line in opening),
        "text": "\n".join([_ORIGIN.format(name), *study.source.text.split("\n")[len(opening) :]]),
    }
