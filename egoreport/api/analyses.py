"""Write a study's final analysis as an R script."""

from pathlib import Path

from egoreport import files
from egoreport.api.reading import PathLike, StudyLike, as_study
from egoreport.api.result import Result
from egoreport.errors import InputError
from egoreport.vocabulary import Progress, no_progress


def write_analysis(
    study: StudyLike,
    output: PathLike | None = None,
    *,
    force: bool = False,
    progress: Progress = no_progress,
) -> Result:
    """Write the analysis that the statement names as an R script, with a trial to run it on.

    The script, ``analysis.R``, is the final analysis of the main outcome in one comparison. The
    trial, ``simulated_trial.csv``, is simulated under the planned effects. R is not needed to
    write either.

    Parameters
    ----------
    study : path, mapping or the result of `read_study`
        The study. Its ``simulation.seed`` chooses the trial.
    output : path, optional
        The folder to write into. The default is ``./<stem>-analysis``.
    force : bool, default False
        Replace files of those two names that hold anything else.
    progress : callable, optional
        Called with the task, the units done and the units in all, while a size is simulated.

    Returns
    -------
    Result
        egoreport's own fit of the simulated trial. Each of ``individual``, ``spillover`` and
        ``overall`` is None, or has the ``estimate``, its ``se`` and its ``interval`` on the scale
        of the analysis, which is the log of a ratio. ``significant`` is the primary test's
        decision.

    Raises
    ------
    InputError
        If the study is invalid, no trial of it can be drawn, or a file would be overwritten.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> fit = egoreport.write_analysis(study, "analysis")
    >>> fit["files"]
    ['analysis.R', 'simulated_trial.csv']
    >>> round(fit["spillover"]["se"], 1)
    0.1
    """
    from egoreport.final_analysis import wording
    from egoreport.final_analysis.example import Example
    from egoreport.final_analysis.protocol import Protocol
    from egoreport.planning.plan import make_plan

    read = as_study(study)
    folder = Path(f"{Path(read.source.name).stem}-analysis" if output is None else output)
    if folder.suffix.lower() == ".r" and not folder.is_dir():
        raise InputError(
            f"The output is a folder, not a file. Use one such as {folder.with_suffix('')}."
        )
    protocol = Protocol.of(make_plan(read, progress))
    example = Example.of(protocol)
    texts = {wording.SCRIPT: wording.script(protocol, example), wording.DATA: example.csv()}
    _write(folder, {name: text.encode() for name, text in texts.items()}, force=force)
    return Result(
        wording.record(protocol, example, folder), wording.text(protocol, example, folder)
    )


def _write(folder: Path, contents: dict[str, bytes], *, force: bool) -> None:
    with files.explained(folder), files.staging(folder) as stage:
        for name, data in contents.items():
            path = folder / name
            if path.is_dir():
                raise InputError(f"{path} is a folder. Move it, or choose another output.")
            if not force and path.exists() and path.read_bytes() != data:
                raise InputError(
                    f"{path} exists, and has been edited or is another study's. Nothing was "
                    "written. Choose another output, or use --force to replace it."
                )
            stage.write(name, [data])
        stage.swap(())
