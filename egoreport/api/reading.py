"""Take a study, or a path, in any of the forms that callers give."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from egoreport import files
from egoreport.study import json_schema, reader
from egoreport.study.schema import Study

PathLike = str | os.PathLike[str]
StudyLike = Study | PathLike | Mapping[str, Any]


def init_study(path: PathLike = "study.toml") -> Path:
    """Write a commented study file that builds as it is, as ``egoreport init`` does.

    Parameters
    ----------
    path : path, default "study.toml"
        Where to write it.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Raises
    ------
    InputError
        If the file exists. It is never replaced.

    Examples
    --------
    >>> import egoreport
    >>> egoreport.init_study("first.toml").name
    'first.toml'
    """
    files.write_new(Path(path), (files.templates_folder() / "starter.toml").read_bytes())
    return Path(path)


def read_study(path: PathLike | Mapping[str, Any]) -> Study:
    """Read and check a study once, to pass to any function that takes a study.

    Parameters
    ----------
    path : path or mapping
        A study file, or a mapping of its tables. A mapping may hold NumPy's numbers, and a key
        whose value is None is left out. It is written out as TOML, and that text is what a report
        hashes and attaches.

    Returns
    -------
    object
        The checked study. Its attributes are internal.

    Raises
    ------
    InputError
        If the file cannot be read, or any key is wrong. It lists every problem.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> egoreport.plan(egoreport.read_study(study))["enrolment"]["networks"]
    142
    """
    if isinstance(path, Mapping):
        return reader.read_mapping(path)
    return reader.read_file(as_path(path, "study"))


def parse_study(text: str) -> Study:
    """Read and check the text of a study file.

    Parameters
    ----------
    text : str
        The study, in TOML.

    Returns
    -------
    object
        The checked study, as from `read_study`.

    Raises
    ------
    InputError
        If the text is not TOML, or any key is wrong. It lists every problem.

    Examples
    --------
    >>> import egoreport
    >>> study = egoreport.parse_study('''
    ... outcome = { sd = 1, icc = 0.1 }
    ... effects = { spillover = -0.35 }
    ... design = { measured = "members", members = 2 }
    ... ''')
    >>> egoreport.plan(study)["enrolment"]["networks"]
    142
    """
    if not isinstance(text, str):
        raise TypeError(f"Give TOML text, not a {type(text).__name__}. read_study reads a file.")
    return reader.read_text(text)


def study_schema() -> dict[str, Any]:
    """Return the study file's JSON Schema, which ``egoreport schema`` prints.

    Returns
    -------
    dict
        A schema in draft 4, with each key's help, choices, limits and default.

    Examples
    --------
    >>> import egoreport
    >>> egoreport.study_schema()["properties"]["design"]["properties"]["power"]["default"]
    0.8
    """
    return json_schema.file_schema()


def as_path(value: object, kind: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"Give the path of a {kind} file, not a {type(value).__name__}.")
    return Path(value)


def as_study(study: StudyLike) -> Study:
    return study if isinstance(study, Study) else read_study(study)
