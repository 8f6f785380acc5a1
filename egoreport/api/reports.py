"""Build and verify reports."""

from collections.abc import Iterable
from pathlib import Path

from egoreport import files
from egoreport.api.reading import PathLike, as_study
from egoreport.api.result import Result
from egoreport.errors import InputError
from egoreport.study import values
from egoreport.study.schema import Study
from egoreport.vocabulary import FORMATS, PDF_ENGINES, Progress, no_progress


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
    """Write the appendix, its results, grids and figures into ``output``.

    The result has the ``folder``, the ``files`` written, the ``warnings``, the ``notices`` and the
    checklist's ``missing_items``. With ``force``, files there that egoreport did not write are
    replaced too. ``pdf_engine`` is "weasyprint" or "browser"; the default is the first that works.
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


def verify_report(report: PathLike, *, progress: Progress = no_progress) -> Result:
    """Recompute a PDF report from the study file inside it. ``matches`` is the verdict."""
    from egoreport.report.verify import verify

    return Result(*verify(Path(report), progress))


def copy_templates(folder: PathLike) -> Path:
    """Copy the report's templates into ``folder``, to start a house style. Never overwrites."""
    files.copy_templates(Path(folder))
    return Path(folder)
