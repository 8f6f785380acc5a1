"""Data frames, R's files, and files that are uploaded to the page."""

import gzip

import pandas as pd
import pytest

import egoreport
from egoreport.api.pilots import upload_columns, upload_estimates
from tests.pilot.pilots import EXPORTS, MEANINGS, SCORE, TIMES, is_as, meant, said, simulated


def test_a_data_frame_of_any_types_reads_as_its_file_and_is_not_changed():
    frame = simulated("times").convert_dtypes()
    frame["days"], frame["arm"] = pd.to_timedelta(frame.days, "D"), frame.arm == "intervention"
    frame = frame.astype({"role": "category", "event": "boolean"}).set_index("network")
    before = frame.copy()
    assert dict(meant(frame, **TIMES)) == dict(meant("times.csv", **TIMES))
    assert frame.equals(before)
    frame.iloc[0, 2], frame.iloc[1, 3] = pd.NaT, pd.NA
    assert meant(frame, **TIMES)["dropped_rows"] == 2


def test_a_data_frame_is_answered_in_python():
    frame = simulated("plain")
    call = said(frame, network=()).splitlines()[-1]
    assert is_as("plain", eval(call, {"egoreport": egoreport, "data": frame}))
    assert "no rows" in said(frame[:0], **SCORE)
    assert "over 2,000,000 rows" in said(pd.DataFrame(index=range(2_000_001)), **SCORE)


def test_a_tibble_keeps_its_factors_labels_and_declared_missing_values():
    result = meant("tibble.rds", **SCORE)
    assert is_as("plain", result)
    assert result["spillover"] == meant("plain.csv", **SCORE)["spillover"]
    assert '"-9 (Refused)", declared missing' in str(result)


def test_a_workspace_gives_the_data_frame_that_has_the_columns():
    assert is_as("plain", meant("workspace.RData", **SCORE))
    assert is_as("times", meant("workspace.RData", **TIMES))
    assert is_as("times", meant("workspace.RData", start="start", end="end", event="event"))
    assert "one of: plain, dated" in said("workspace.RData", **SCORE, sheet="other")
    assert "holds no data frame" in said("letters.rds", **SCORE)


def test_an_r_file_that_is_cut_short_or_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    data = (MEANINGS / "plain.rds").read_bytes()
    (tmp_path / "cut.rds").write_bytes(data[:400])
    assert "is damaged" in said(tmp_path / "cut.rds", **SCORE)
    monkeypatch.setattr("egoreport.pilot.readers.r_files.MAX_MEGABYTES", 1)
    (tmp_path / "large.rds").write_bytes(gzip.compress(gzip.decompress(data) + bytes(1_000_000)))
    assert "unpacks to over 1 MB" in said(tmp_path / "large.rds", **SCORE)


@pytest.mark.parametrize(
    ("name", "like"),
    [
        ("plain.rda", "plain"),
        ("two_part_id.csv", "plain"),
        ("contacts.csv", "contacts"),
        ("laboratory_words.csv", "contacts"),
        ("household_totals.csv", "contacts"),
        ("censoring_flag.csv", "times"),
        ("start_and_end.csv", "times"),
        ("visit_dates.csv", "visits"),
        ("numbered_people.csv", "visits"),
    ],
)
def test_an_uploads_guessed_options_give_the_clean_result(name, like):
    data = (MEANINGS / name).read_bytes()
    assert is_as(like, upload_estimates(data, name, upload_columns(data, name)["options"]))


@pytest.mark.parametrize(
    "name", ["wide.csv", "transport.xpt", "write_table.txt", "three_header_rows.csv"]
)
def test_the_header_of_an_export_is_found_with_no_column_named(name):
    data = (EXPORTS / name).read_bytes()
    result = upload_estimates(data, name, upload_columns(data, name)["options"])
    assert result["icc"] == pytest.approx(0.422295, abs=1e-6)


def test_columns_are_guessed_under_other_names_and_among_others():
    frame = simulated("plain").set_axis(["HHID", "Relationship", "Study group", "PHQ"], axis=1)
    frame = frame.replace({"index": "Self", "member": "Spouse, or child"})
    frame = frame.assign(Age=20 + frame.index % 41, Sex=frame.index % 2, Notes="a, b")
    data = ("Simulated; spring\n\n" + frame.to_csv(sep=";", decimal=",", index=False)).encode()
    found = upload_columns(data, "pilot.csv")
    assert found["options"] == {
        "network": ["HHID"],
        "outcome": "PHQ",
        "role": "Relationship",
        "arm": "Study group",
        "index_label": "Self",
    }
    assert found["columns"][1] == {"name": "Relationship", "values": ["Self", "Spouse, or child"]}
    assert found["candidates"]["arm"][0] == "Study group"
    assert upload_columns(data, "pilot.csv", {"outcome": "Age"})["options"]["outcome"] == "Age"


def test_an_uploads_estimates_are_the_keys_of_a_study_with_their_source():
    options = SCORE | {"network": "network", "role": "role", "arm": "arm"}
    found = upload_estimates((MEANINGS / "index_gap.csv").read_bytes(), "a.csv", options)
    study = {}
    for key, value in (found["study"] | found["effects"]).items():
        study.setdefault(key.split(".")[0], {})[key.split(".")[1]] = value
    assert egoreport.plan(egoreport.read_study(study))["inputs"]["icc"] == 0.278643
    assert "136 people" in found["study"]["outcome.source"]
    assert "effects.spillover" not in found["study"]
    for data in (b"", b"no table here"):
        with pytest.raises(egoreport.InputError, match=r"^a\.csv (is empty|has no table)"):
            upload_columns(data, "a.csv")
