"""Build every output of a study."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from egoreport.errors import MissingDependencyError
from egoreport.planning.appendix.numbers import make_appendix
from egoreport.planning.plan import Plan, reported_plan
from egoreport.present import messages, numbers, records, tables
from egoreport.present.names import Names
from egoreport.report import folder as output
from egoreport.report.convert import convert
from egoreport.report.designs import refuse_undescribed
from egoreport.report.document import Document, Remarks
from egoreport.report.figures import Figures
from egoreport.report.loader import Loader
from egoreport.report.printed import printed_values
from egoreport.report.proof import RESULTS, sealing
from egoreport.report.rendering import Renderer
from egoreport.report.views.power import Power
from egoreport.report.views.trial import randomised
from egoreport.study.schema import Study
from egoreport.vocabulary import FORMATS, VERSION, Format, PdfEngine, Progress


@dataclass(frozen=True)
class Order:
    """What to build, where, and in what style."""

    folder: Path
    formats: set[Format]
    house: Path | None
    force: bool
    engine: PdfEngine | None


def build(study: Study, order: Order, progress: Progress) -> tuple[records.Record, str]:
    """Write the outputs, and return what was written as a record and as text.

    If a format's library is missing, everything else is still written before the error is raised.
    """
    media = [medium for medium in FORMATS if medium in order.formats]
    names = [RESULTS, *(f"report.{medium}" for medium in media)]
    output.check_writable(order.folder, names, force=order.force)
    refuse_undescribed(study, Loader(order.house))
    progress("Planning", 0, 1)
    plan = reported_plan(study, progress)
    appendix = make_appendix(plan, progress)
    record = records.plan_record(plan)
    warnings = messages.warnings(plan) + tables.grid_warnings(appendix.grids["power"])
    documents = _Documents(plan, order, Remarks(warnings, list(record.get("notices", ()))))
    results = records.to_json(record).encode()

    progress("Drawing the figures", 0, 1)
    figures, loader = Figures(appendix), Loader(order.house)
    renderer = Renderer(appendix, figures, loader)
    drawn = {f"figures/{name}.svg": [figures.svg(name)] for name in figures.names}
    for medium in media:
        progress("Setting the PDF" if medium == "pdf" else f"Making report.{medium}", 0, 1)
        documents.add(medium, renderer.render(medium), results)

    outputs: dict[str, Iterable[bytes]] = {
        n: [documents.made[n]] for n in names if n in documents.made
    }
    outputs[RESULTS] = [results]
    for solve, grid in appendix.grids.items():
        outputs[f"tables/{solve}.csv"] = map(str.encode, tables.csv_blocks(grid))
    outputs |= drawn
    parts = [VERSION.encode(), study.source.data, *sorted(loader.read.values())]
    edition = hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]
    kept = output.publish(order.folder, _announced(outputs, progress), edition, force=order.force)
    if documents.absent:
        rest = f"Everything else is in {order.folder}."
        raise MissingDependencyError("\n".join([*documents.absent, rest]))
    return {
        "folder": str(order.folder),
        "files": list(outputs),
        "warnings": documents.remarks.warnings + loader.unused() + kept,
        "notices": documents.remarks.notices + loader.notices(),
        "missing_items": renderer.missing_items,
    }, _describe(plan, order.folder, list(outputs))


@dataclass
class _Documents:
    """The report in each format, and why any is absent."""

    plan: Plan
    order: Order
    remarks: Remarks
    made: dict[str, bytes] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)

    def add(self, medium: Format, html: str, results: bytes) -> None:
        study, name = self.plan.study, f"report.{medium}"
        document = Document(
            html, study.report.paper, study.study.date, self.order.house is not None
        )
        try:
            if medium == "pdf":
                attached = (study.source.data, results, printed_values(self.plan))
                self.made[name], remarks = sealing.make_pdf(document, *attached, self.order.engine)
            else:
                self.made[name], remarks = convert(document, medium)
            self.remarks.add(remarks)
        except MissingDependencyError as error:
            self.absent.append(f"{name} was not written. {error}")


def _announced(
    outputs: dict[str, Iterable[bytes]], progress: Progress
) -> Iterator[tuple[str, Iterable[bytes]]]:
    for done, (name, blocks) in enumerate(outputs.items()):
        progress(f"Writing {name}", done, len(outputs))
        yield name, blocks


def _describe(plan: Plan, folder: Path, files: list[str]) -> str:
    """Return the figures that page one leads with, and what was written."""
    said, power = printed_values(plan), Power.of(plan, None)
    shown = f"{said[power.name]}{' simulated' * power.by_formula}" if power.name else "unknown"
    names = dict.fromkeys("".join(name.partition("/")[:2]) for name in files)
    return (
        f"  {said['networks']} {randomised(plan).plural}, {said['participants']} participants, "
        f"{shown} power for the {Names.of(plan.study).test(plan.study.design.primary)}.\n"
        f"  Wrote {numbers.listing(list(names))} in {folder}"
    )
