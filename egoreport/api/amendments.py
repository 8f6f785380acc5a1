"""Compare two versions of a study."""

from collections.abc import Mapping
from pathlib import Path

from egoreport import files
from egoreport.api.reading import PathLike, StudyLike, as_path, as_study
from egoreport.api.result import Result
from egoreport.errors import InputError
from egoreport.study.schema import Study
from egoreport.vocabulary import FORMATS, Format, Progress, no_progress


def compare(
    old: StudyLike,
    new: StudyLike,
    *,
    output: PathLike | None = None,
    progress: Progress = no_progress,
) -> Result:
    """Say what changed between two versions of a study, as ``egoreport compare`` does.

    The changes are made one at a time, and the study is planned again after each.

    Parameters
    ----------
    old, new : path, mapping or the result of `read_study`
        The two versions. A path may be that of a study file or of a report's PDF.
    output : path, optional
        A new .html, .pdf or .docx file, for a page to go with the amendment.
    progress : callable, optional
        Called during long work with the task's name, the units done and the units in all.

    Returns
    -------
    Result
        The ``old`` and ``new`` enrolments, the list of ``changes``, and a ``paragraph`` for the
        amendment.

    Raises
    ------
    InputError
        If either version is invalid, or ``output`` exists.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> result = egoreport.compare(study, study | {"loss": {"networks": 0.1}})
    >>> result["old"]["networks"], result["new"]["networks"]
    (142, 158)
    >>> [change["key"] for change in result["changes"]]
    ['loss.networks']
    """
    from egoreport.amendment import sides, walk, wording
    from egoreport.report.convert import convert

    medium = None if output is None else _medium(Path(output))
    before, after = (
        sides.Side(as_study(side))
        if isinstance(side, Study | Mapping)
        else sides.read(as_path(side, "study or report"))
        for side in (old, new)
    )
    amendment = walk.amend(before.study, after.study, progress)
    told = wording.Wording(amendment)
    record, text = told.record(), told.text()
    for side, figures in ((before, amendment.old), (after, amendment.new)):
        record["warnings"] += side.doubts(figures.enrolment)
    if output is not None and medium:
        data, remarks = convert(told.page(medium), medium)
        files.write_new(Path(output), data)
        record["warnings"] += remarks.warnings
        record["notices"] += remarks.notices
        text += f"\n\n  Wrote {output}"
    return Result(record, text)


def _medium(output: Path) -> Format:
    files.refuse_existing(output)  # Before the work, which may take minutes.
    for medium in FORMATS:
        if output.suffix.lower() == f".{medium}":
            return medium
    raise InputError(f"{output} does not name a format. End it in .html, .pdf or .docx.")
