"""Build and verify reports."""

from collections.abc import Iterable
from pathlib import Path

from egoreport import files
from egoreport.api.reading import PathLike, StudyLike, as_study
from egoreport.api.result import Result
from egoreport.errors import InputError
from egoreport.study import values
from egoreport.study.schema import Study
from egoreport.vocabulary import (
    FORMAT_VERSION,
    FORMATS,
    PDF_ENGINES,
    TEXT_FORMATS,
    Progress,
    no_progress,
)


def build_report(
    study: Study | PathLike,
    output: PathLike | None = None,
    *,
    formats: str | Iterable[str] = ("html", "pdf"),
    templates: PathLike | None = None,
    force: bool = False,
    pdf_engine: str | None = None,
    progress: Progress = no_progress,
) -> Result:
    """Write a study's appendix, results, grids and figures, as ``egoreport build`` does.

    Parameters
    ----------
    study : path, mapping or the result of `read_study`
        The study.
    output : path, optional
        The folder to write into. The default is ``./<stem>-report``.
    formats : str or list of str, default ("html", "pdf")
        Any of "html", "pdf" and "docx". Word needs the ``word`` extra.
    templates : path, optional
        The folder of a house style.
    force : bool, default False
        Replace outputs that have been edited, or that egoreport did not write.
    pdf_engine : {"weasyprint", "browser"}, optional
        What makes the PDF. The default is the first of these that works.
    progress : callable, optional
        Called during long work with the task's name, the units done and the units in all.
        An exception from it stops the build, and leaves the folder as it was.

    Returns
    -------
    Result
        The ``folder``, the ``files`` written, the ``warnings``, the ``notices``, and the
        ``missing_items`` that reporting guidelines ask for.

    Raises
    ------
    InputError
        If the study or the house style is invalid, or a file of yours would be overwritten.
    MissingDependencyError
        If a format needs something that is not installed. The other formats are still written.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> egoreport.build_report(study, "appendix", formats="html")["files"][:2]
    ['report.html', 'results.json']
    """
    read = as_study(study)
    words = formats.split(",") if isinstance(formats, str) else formats
    read_format = values.choice(FORMATS, {"word": "docx"})
    wanted = {values.argument("format", word, read_format) for word in words}
    folder = Path(output) if output is not None else Path(f"{Path(read.source.name).stem}-report")
    if folder.suffix.lower().removeprefix(".") in FORMATS and not folder.is_dir():
        raise InputError(
            f"The output is a folder, not a file. Use one such as {folder.with_suffix('')}."
        )
    engine = None
    if pdf_engine is not None:
        engine = values.argument("pdf_engine", pdf_engine, values.choice(PDF_ENGINES, {}))
        if "pdf" not in wanted:
            raise InputError("A PDF engine is chosen, but no PDF. Add pdf to the formats.")
    house = None if templates is None else Path(templates)
    from egoreport.report.build import Order, build

    return Result(*build(read, Order(folder, wanted, house, force, engine), progress))


def statement(
    study: StudyLike, *, format: str = "text", progress: Progress = no_progress
) -> Result:
    """Return the appendix's sample size statement, for a protocol that is written elsewhere.

    It runs the simulation that the report would run, so its words are the report's.

    Parameters
    ----------
    study : path, mapping or the result of `read_study`
        The study.
    format : {"text", "markdown", "latex"}, default "text"
        How the words are marked up. The study's own text is escaped, so that it stays text.
    progress : callable, optional
        Called during long work with the task's name, the units done and the units in all.

    Returns
    -------
    Result
        It prints as the ``statement``, whose paragraphs are parted by blank lines. It also has the
        lay summary as ``plain_words``, page one's verdict and cautions as the list ``notes``, and
        the study's ``warnings`` and ``notices``.

    Raises
    ------
    InputError
        If the study or the format is not valid.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "terms": {"network": "household"},
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> egoreport.statement(study)["statement"].partition(". ")[0]
    'We will randomise 142 households 1:1 to the intervention or to control, 71 in each arm'
    """
    from egoreport.planning.plan import reported_plan
    from egoreport.present import messages
    from egoreport.report.statement import page_one

    spellings = {"md": "markdown", "tex": "latex", "txt": "text"}
    dialect = values.argument("format", format, values.choice(TEXT_FORMATS, spellings))
    plan = reported_plan(as_study(study), progress)
    record = {"format": FORMAT_VERSION, **page_one(plan, dialect)}
    record |= {"warnings": messages.warnings(plan), "notices": messages.notices(plan)}
    return Result(record, record["statement"])


def verify_report(report: PathLike, *, progress: Progress = no_progress) -> Result:
    """Recompute a report from the study file inside it, as ``egoreport verify`` does.

    Parameters
    ----------
    report : path
        A PDF that egoreport built, or a larger one that holds its pages and attachments.
    progress : callable, optional
        Called during long work with the task's name, the units done and the units in all.

    Returns
    -------
    Result
        The keys of ``verify --json``. ``matches`` says that no difference was found, and
        ``complete`` that every word and number of the text and tables was recomputed too.

    Raises
    ------
    InputError
        If the file is not a PDF with a study attached.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> _ = egoreport.build_report(study, "appendix", formats="pdf")
    >>> verdict = egoreport.verify_report("appendix/report.pdf")
    >>> verdict["matches"], verdict["complete"]
    (True, True)
    """
    from egoreport.report.verify import verify

    return Result(*verify(Path(report), progress))


def copy_templates(folder: PathLike) -> Path:
    """Copy the report's templates, to start a house style, as ``egoreport templates`` does.

    Parameters
    ----------
    folder : path
        The folder to copy them into. No file there is ever replaced.

    Returns
    -------
    pathlib.Path
        The folder.

    Examples
    --------
    >>> import egoreport
    >>> (egoreport.copy_templates("house") / "house.css").exists()
    True
    """
    files.copy_templates(Path(folder))
    return Path(folder)
