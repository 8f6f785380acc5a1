"""Any file gives a result or a clear refusal, and a table reads alike however it is saved."""

import csv
import io
import json
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import egoreport
from tests.pilot.pilots import EXPORTS, fit, is_right

ROWS = list(csv.reader((EXPORTS / "events.csv").read_text().splitlines()))[:41]
ODD = st.sampled_from(
    ["", " ", ".", "NA", "None", "#N/A", "Total", "yes", "0", "-1", "99", "1e49", "1e-300", "1e999",
     "nan", "1,5", "1.000", "5%", '"', "\n", "index", "score", "N01 Total", "٣", "²", "9" * 400,
     "1/2/2024", "31dec99 25:61", "censored"]
) | st.text(max_size=4)  # fmt: skip
VISITS = {"person": "record_id", "visit": "redcap_event_name"}
OPTIONS = st.sampled_from(
    [
        {"role": None},
        {"role": None, "measured": "members", "type": "count"},
        {"role": None, "decimal": ",", "missing": ["99", "x"]},
        {"role": None, "outcome": None, "time": "score", "event": "arm"},
        {"role": None, "outcome": "arm", "type": "count", "exposure": "score"},
        {"role": None, "measured": "members", "arm": "arm"},
        {
            "role": None,
            "outcome": None,
            "network": "row",
            "index_outcome": "score",
            "member_outcomes": "a*",
        },
        {"role": None, "outcome": None, "network": "row", "contacts": "score", "cases": "arm"},
        {"role": None, "outcome": None, "start": "arm", "end": "score", "censored": "role"},
        {"role": None, "outcome": None, "time": "score", "event": "role", "event_label": "index"},
        {"role": None, "network": ["network", "arm"], "where": "role!=index"},
        {"network": (), "role": None, "outcome": None},
        VISITS | {"visit": "row"},
        VISITS | {"arm": "arm"},
        VISITS | {"measured": "indexes", "type": "count"},
    ]
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "pilot"


def read_or_refuse(path, data, options):
    path.write_bytes(data)
    study = path.with_name("study.toml")
    study.unlink(missing_ok=True)
    try:
        result = fit(path, **options, output=study)
    except egoreport.InputError as error:
        return str(error)
    assert json.loads(result.to_json())["networks"] >= 2
    return ""


@given(
    changes=st.lists(st.tuples(st.integers(1, 40), st.integers(0, 6), ODD), max_size=4),
    fill=st.none() | st.tuples(st.integers(0, 6), ODD),
    length=st.integers(0, 40),
    options=OPTIONS,
)
def test_a_table_with_any_cells(path, changes, fill, length, options):
    rows = [[*ROWS[0], "arm", "row"]]
    rows += [[*row, str(int(row[2][1:]) % 2), f"R{at}"] for at, row in enumerate(ROWS[1:])]
    for row in rows[1:] if fill else ():
        row[fill[0]] = fill[1]
    for row, column, cell in changes:
        rows[row][column] = cell
    text = "\n".join(map(",".join, rows[: 41 - length]))
    # A fault of ours inside the reader must not pass for a damaged file.
    assert "is damaged" not in read_or_refuse(path, text.encode(errors="replace"), options)


def damaged(data, changes):
    for place, cut, insert in changes:
        at = place % len(data)
        data = data[:at] + (insert[:cut].ljust(cut) if cut else insert) + data[at + cut :]
    return data


DAMAGE = st.lists(
    st.tuples(st.integers(0, 20_000), st.integers(0, 3), st.binary(max_size=3)),
    min_size=1,
    max_size=3,
)
FILES = [
    "write_table.txt",
    "three_header_rows.csv",
    "date_cell.xls",
    "labelled.dta",
    "transport.xpt",
    "../pilots/tibble.rds",
    "../pilots/plain.rda",
]


@given(name=st.sampled_from([*FILES, "numeric_cells.xlsx"]), changes=DAMAGE)
def test_a_file_with_any_bytes_changed(path, name, changes):
    read_or_refuse(path, damaged((EXPORTS / name).read_bytes(), changes), {})


@given(changes=DAMAGE, part=st.sampled_from(["sheet1.xml", "workbook.xml", "styles.xml"]))
def test_a_workbook_with_any_part_changed(path, changes, part):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(EXPORTS / "formulas_not_computed.xlsx") as old,
        zipfile.ZipFile(file, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), changes * name.endswith(part)))
    read_or_refuse(path, file.getvalue(), {})


@given(
    delimiter=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    order=st.permutations(range(4)),
    shuffle=st.randoms(use_true_random=False),
    title=st.booleans(),
)
def test_a_table_reads_alike_however_it_is_saved(
    path, delimiter, mark, quoting, ending, encoding, order, shuffle, title
):
    head, *rows = csv.reader((EXPORTS / "clean_decimals.csv").read_text().splitlines())
    shuffle.shuffle(rows)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=ending)
    writer.writerows([["A pilot"], []] * title)
    writer.writerows([row[at].replace(".", mark) for at in order] for row in [head, *rows])
    path.write_bytes(text.getvalue().encode(encoding))
    result = fit(path, decimal=mark)
    assert is_right(result, "decimals")
    assert result["warnings"] == []
