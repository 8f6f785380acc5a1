"""The table by role and arm, and the warnings about who was dropped."""

import re

import pytest

from tests.pilot.pilots import SCORE, TIMES, VISITS, meant, said, simulated


def test_the_table_equals_a_tally_by_pandas():
    frame, result = simulated("blank_times"), meant("blank_times.csv", **TIMES)
    tallies = frame.groupby(["role", "arm"])
    for group, ((role, arm), rows) in zip(result["groups"], tallies, strict=True):
        kept, lost = rows.dropna(), int(rows.days.isna().sum())
        assert group == {
            "role": role,
            "arm": arm,
            "people": len(rows),
            "used_rows": len(kept),
            "dropped_rows": lost,
            "reasons": [{"reason": "no time", "rows": lost}],
            "events": kept.event.sum(),
            "time": kept.days.sum(),
            "mean": None,
        }
        line = rf"{role}, {arm} +{len(rows)} +{lost} \(no time\) +{len(kept)} +{kept.event.sum()} "
        assert re.search(line, str(result).partition("Pilot data")[0])


def test_with_visits_it_counts_people_once_and_gives_the_mean():
    rows = simulated("visits").query("role == 'index' and arm == 'control'")
    group = meant("visits.csv", **VISITS)["groups"][0]
    assert (group["people"], group["used_rows"]) == (rows.person.nunique(), len(rows))
    assert group["mean"] == pytest.approx(rows.score.mean())


@pytest.mark.parametrize(
    ("name", "options", "column", "lost", "tie"),
    [
        ("plain", SCORE, "score", "role == 'index' and index % 2 == 0", ["role"]),
        ("plain", SCORE, "score", "arm == 'control' and index % 3 == 0", ["arm"]),
        ("times", TIMES, "days", "event == 1 and index % 3 == 0", ["outcome"]),
        ("visits", VISITS, "score", "visit == 2 and score.shift() > 11", ["outcome"]),
        ("plain", SCORE, "score", "index % 5 == 0", []),
        ("visits", VISITS, "score", "index % 7 == 0", []),
    ],
)
def test_dropping_is_warned_of_when_it_is_tied_to_something(name, options, column, lost, tie):
    frame = simulated(name)
    frame[column] = frame[column].mask(frame.eval(lost, engine="python"))
    assert re.findall(r"Dropping is tied to the (\w+)", said(frame, **options)) == tie
