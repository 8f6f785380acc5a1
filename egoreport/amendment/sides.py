"""Read one side of a comparison, from a study file or a report."""

import contextlib
import json
from dataclasses import dataclass
from pathlib import Path

from egoreport.planning.size.enrolment import Enrolment
from egoreport.report.pdf.reading import Pdf, is_pdf
from egoreport.report.proof import RESULTS, STUDY
from egoreport.study import reader
from egoreport.study.schema import Study


@dataclass(frozen=True)
class Side:
    """A study. If it came from a report, ``reported`` is the networks in that report's results."""

    study: Study
    reported: int | None = None

    def doubts(self, enrolment: Enrolment) -> list[str]:
        """Return a warning if the board was told another enrolment than the one compared."""
        if self.reported in (None, enrolment.networks):
            return []
        return [
            f"{self.study.source.name} gives {enrolment.networks:,} networks, which is the "
            f"figure compared, but the report's own results have {self.reported:,}. "
            "Run `egoreport verify` on the report."
        ]


def read(path: Path) -> Side:
    """Return the study in a file, which is known for a PDF by its content and not its name."""
    start = b""
    if path.is_file():  # A pipe can be read only once.
        with contextlib.suppress(OSError), path.open("rb") as file:  # The reader reports these.
            start = file.read(1024)
    if not is_pdf(start) or (path.suffix.lower() == ".toml" and not start.startswith(b"%PDF")):
        return Side(reader.read_file(path))
    data, results = Pdf.read(path).attachments(STUDY, RESULTS)
    study = reader.read_data(data, f"{path} ({STUDY})")
    with contextlib.suppress(ValueError, LookupError, TypeError, OverflowError, RecursionError):
        return Side(study, int(json.loads(results)["enrolment"]["networks"]))
    return Side(study)
