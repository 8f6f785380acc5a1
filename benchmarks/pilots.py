"""Time a pilot of 1,000,000 rows against one of 100,000. Exits 1 if a limit is missed.

Each pair is run in turn, three times, and the ratio is of the median CPU times.
"""

import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import rdata

import egoreport
from benchmarks.running import report

ROUNDS, LIMIT, ROWS = 3, 12, (1_000_000, 100_000)
ROLES = {"network": "network", "role": "role", "arm": "arm"}
SCORE = ROLES | {"outcome": "score"}
# Each kind's format, and its options.
KINDS = {
    "continuous": ("csv", SCORE),
    "counts": ("csv", ROLES | {"outcome": "count", "type": "count", "exposure": "time"}),
    "time to event": ("csv", ROLES | {"time": "time", "event": "event"}),
    "visits": ("csv", SCORE | {"person": "person", "visit": "visit"}),
    "dated visits": ("csv", SCORE | {"person": "person", "visit": "end"}),
    "two dates": ("csv", ROLES | {"start": "start", "end": "end", "censored": "event"}),
    "ids in parts, filtered": ("csv", SCORE | {"network": ["site", "house"], "where": "site!=7"}),
    "totals": ("csv", {"network": "person", "arm": "arm", "contacts": "size", "cases": "cases"}),
    "data frame": ("frame", SCORE),
    "R file": ("rds", SCORE | {"network": ["site", "house"]}),
}


def simulated(rows: int, visits: int) -> pd.DataFrame:
    rng, visit, person = np.random.default_rng(1), *np.divmod(np.arange(rows), visits)[::-1]
    network, size = person // 4, rng.integers(1, 5, rows)
    score = rng.normal(size=rows)[network] + rng.normal(size=rows)[person] + rng.normal(size=rows)
    calendar = pd.date_range("2024-01-01", periods=500).strftime("%d/%m/%Y").to_numpy()
    columns = {
        "network": np.char.add("N", network.astype(str)),
        "site": network // 500,
        "house": network % 500,
        "person": person,
        "visit": visit,
        "role": np.where(person % 4, "member", "index"),
        "arm": network % 2,
        "score": score.round(4),
        "count": rng.poisson(np.exp(score / 2)),
        "time": rng.uniform(1, 3, rows).round(2),
        "event": 1 * (score > 1),
        "start": calendar[network % 300],
        "end": calendar[network % 300 + 90 * visit + rng.integers(1, 29, rows)],
        "size": size,
        "cases": rng.binomial(size, rng.beta(1, 3, rows)),
    }
    return pd.DataFrame(columns)


def saved(folder: Path, rows: int, form: str, options: dict) -> Path | pd.DataFrame:
    frame, path = simulated(rows, 2 if "visit" in options else 1), folder / f"{rows}.{form}"
    if form == "csv":
        frame.to_csv(path, index=False)
    elif form == "rds":
        rdata.write_rds(
            path, frame[["site", "house", "role", "arm", "score"]].astype({"role": object})
        )
    return frame if form == "frame" else path


def measurements(folder: Path) -> Iterator[tuple[str, bool]]:
    for kind, (form, options) in KINDS.items():
        data = {rows: saved(folder, rows, form, options) for rows in ROWS}
        seconds: dict[int, list[float]] = {rows: [] for rows in ROWS}
        for rows in ROWS * ROUNDS:
            start = time.process_time()
            egoreport.estimate_pilot(data[rows], **options)
            seconds[rows].append(time.process_time() - start)
        large, small = map(statistics.median, seconds.values())
        ratio = f"{large / small:.1f} times as long ({large:.2f} s, {small:.2f} s)"
        yield (
            f"A pilot of 1,000,000 rows ({kind}), against 100,000: {ratio}",
            large / small <= LIMIT,
        )


def main() -> int:
    return report(measurements)


if __name__ == "__main__":
    sys.exit(main())
