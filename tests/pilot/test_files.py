import io
import re
import sys

import pandas as pd
import pyreadstat
import pytest

import egoreport
from tests.helpers import DATA, PILOT

ARMS = {"network": "network", "outcome": "score", "role": "role", "arm": "arm"}
CLEAN = PILOT.read_text()
FRAME = pd.read_csv(PILOT)
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def estimate(text, encoding="utf-8", **options):
        (tmp_path / "pilot.csv").write_bytes(text.encode(encoding))
        return dict(egoreport.estimate_pilot(tmp_path / "pilot.csv", **ARMS | options))

    return estimate


def relabel(index, member, intervention, control):
    labels = {"index": index, "member": member, "intervention": intervention, "control": control}
    return re.sub("|".join(labels), lambda match: labels[match[0]], CLEAN)


SAVED = {
    "semicolons and decimal commas": SEMICOLONS,
    "Excel's separator line": "sep=;\n" + SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "CRLF, no final newline": CLEAN.strip().replace("\n", "\r\n"),
    "title and empty rows": "Pilot, spring\n\n,,,\n" + CLEAN.replace("N007", ",,,\n\nN007"),
    "padded headers": CLEAN.replace("network,role,arm,score", " Network ,ROLE,Arm , Score"),
    "other missing values": re.sub(r",(NA)?\n", ",.\n", CLEAN),
    "pasted minus signs": CLEAN.replace("-", "−"),
    "a column of notes": FRAME.assign(note='a "b",\nc').to_csv(),
    "another order": FRAME.sample(frac=1, random_state=1).to_csv(index=False),
    "ego and alter": relabel("Ego", "Alter", "Treated", "Control"),
    "ones and zeros": relabel("1", "0", "1.0", "0.0"),
    "yes and no": relabel("index", "member", "yes", "no"),
    "the arm on the index's row alone": re.sub("member,(intervention|control)", "member,", CLEAN),
}


@pytest.mark.parametrize("form", SAVED)
def test_ordinary_files_give_the_clean_result(read, form):
    found, clean = read(SAVED[form]), read(CLEAN)
    for name in ("variance", "icc", "participants", "dropped_rows", "member_counts"):
        assert found[name] == pytest.approx(clean[name], rel=1e-6)
    assert found["spillover"]["estimate"] == pytest.approx(clean["spillover"]["estimate"], rel=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(read, encoding):
    assert read(CLEAN.replace("N0", "é0"), encoding) == read(CLEAN)


def test_excel_stata_and_spss(tmp_path, read):
    with pd.ExcelWriter(tmp_path / "p.xlsx") as book:
        pd.DataFrame({"About": ["Simulated"]}).to_excel(book, sheet_name="Notes")
        FRAME.to_excel(book, sheet_name="Data", startrow=2)
    coded = FRAME.assign(arm=FRAME.arm.map({"intervention": 1, "control": 2}))
    labels = {"variable_value_labels": {"arm": {1: "Intervention", 2: "Control"}}}
    pyreadstat.write_dta(coded, str(tmp_path / "p.dta"), **labels)
    pyreadstat.write_sav(coded, str(tmp_path / "p.sav"), **labels)
    for path in (
        tmp_path / "p.xlsx",
        tmp_path / "p.dta",
        tmp_path / "p.sav",
        DATA / "simulated_pilot.xls",
    ):
        assert dict(egoreport.estimate_pilot(path, **ARMS)) == read(CLEAN)


def test_stata_without_its_library_names_the_extra(tmp_path, monkeypatch):
    FRAME.to_stata(tmp_path / "p.dta")
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(egoreport.MissingDependencyError, match=r"egoreport\[stata-spss\]"):
        egoreport.estimate_pilot(tmp_path / "p.dta", **ARMS)


def test_ids_are_text(read):
    assert (
        read(CLEAN.replace("N001", "007").replace("N002", "7").replace("N003", "NA"))["networks"]
        == 40
    )


def test_other_labels_need_an_option(read):
    text = relabel("seed", "friend", "B", "A")
    with pytest.raises(egoreport.InputError, match="--index-label"):
        read(text)
    with pytest.raises(egoreport.InputError, match="--intervention-label"):
        read(text, index_label="seed")
    assert read(text, index_label="Seed", intervention_label="B") == read(CLEAN)


@pytest.mark.parametrize("code", ["-99", "999"])
def test_likely_missing_value_codes_are_warned_of_and_can_be_named(read, code):
    text = re.sub(r",(NA)?\n", f",{code}\n", CLEAN)
    assert f"--missing={code}" in read(text)["warnings"][0]
    assert read(text, missing=[code]) == read(CLEAN)


@pytest.mark.parametrize(("mark", "decimal"), [(",", "."), (".", ",")])
def test_thousands_that_could_be_decimals_need_an_option(read, mark, decimal):
    whole = FRAME.assign(score=(FRAME.score * 100 + 1000).round())
    text = whole.to_csv(sep=";", index=False, float_format=lambda v: f"{v:,.0f}".replace(",", mark))
    with pytest.raises(egoreport.InputError, match="--decimal"):
        read(text)
    assert read(text, decimal=decimal)["variance"] == pytest.approx(41668.42, rel=1e-5)


def test_one_stray_comma_does_not_turn_three_decimals_into_thousands(read):
    text = FRAME.to_csv(sep=";", index=False, float_format="%.3f").replace("0.620", "0,62")
    assert read(text) == read(CLEAN)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (CLEAN.replace("2.24", "high"), {}, 'row 4: "high" is not a number'),
        (CLEAN.replace("2.24", "2,24"), {}, "row 4: has 5 cells"),
        (CLEAN.replace("2.24", '"2.24'), {}, "row 4: a quote"),
        (CLEAN.replace("N002,member", "N002,index"), {}, '"N002" has two or more indexes'),
        (CLEAN.replace("N002,member,control", "N002,member,treated"), {}, '"N002" is in both arms'),
        (CLEAN.replace("control", "intervention"), {}, 'only one arm: every network, from "N001"'),
        (CLEAN.replace("N002,member", ",member"), {}, "row 5: has no network id"),
        (CLEAN + "Total,,,123\n", {"role": None, "arm": None}, "row 107: .* summary"),
        (CLEAN, {"outcome": "scor"}, 'Did you mean "score"'),
        (CLEAN, {"role": None}, "Add --role"),
        (FRAME.assign(score=3).to_csv(), {}, "same for everyone, so the variance"),
        (FRAME.assign(score=None).to_csv(), {}, "no row has an outcome"),
        (FRAME.assign(network=range(105)).to_csv(), {}, "one person .* ICC cannot be estimated"),
        (FRAME.assign(score=FRAME.network.str[1:]).to_csv(), {}, "does not vary within networks"),
        (FRAME.assign(role="member").to_csv(), {}, "nobody in the treated index group"),
        ("PK\x03\x04 broken", {}, "damaged"),
    ],
    ids=lambda value: "" if len(str(value)) > 60 else None,
)
def test_bad_data_is_refused_with_the_row_or_the_network(read, text, options, expected):
    with pytest.raises(egoreport.InputError, match=expected):
        read(text, **options)


def test_a_word_file_is_named_as_no_workbook(tmp_path):
    import docx

    docx.Document().save(buffer := io.BytesIO())
    (tmp_path / "p.docx").write_bytes(buffer.getvalue())
    with pytest.raises(egoreport.InputError, match="not an Excel workbook"):
        egoreport.estimate_pilot(tmp_path / "p.docx", **ARMS)


def outcomes(*values):
    return FRAME.assign(score=[values[row % len(values)] for row in FRAME.index]).to_csv()


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (outcomes(*[0, 1, 1] * 15, 9), "two main values"),
        (outcomes(1, 2, 2), "two main values"),
        (outcomes("53%", "20%", "71%"), "53% as 0.53"),
    ],
    ids=["a stray 9", "ones and twos", "percentages"],
)
def test_an_outcome_that_may_not_mean_what_was_fitted_is_warned_of(read, text, warning):
    assert warning in " ".join(read(text)["warnings"])
    assert warning not in " ".join(read(outcomes(0, 1, 1))["warnings"] + read(CLEAN)["warnings"])


def test_a_second_sheet_with_the_columns_is_named(tmp_path):
    path = tmp_path / "pilot.xlsx"
    with pd.ExcelWriter(path) as book:
        for name in ("Baseline", "Follow-up"):
            FRAME.to_excel(book, sheet_name=name)
    first = egoreport.estimate_pilot(path, **ARMS)["warnings"][0]
    assert re.search('"Baseline" was read.*"Follow-up"', first)
    assert "sheet" not in egoreport.estimate_pilot(path, **ARMS, sheet="follow-up")["warnings"][0]


def test_a_point_is_a_missing_id_and_not_a_network(read):
    with pytest.raises(egoreport.InputError, match="no network id"):
        read(CLEAN.replace("N002", "."))


def test_python_takes_labels_and_codes_as_numbers(read):
    text = re.sub(r",(NA)?\n", ",-99\n", relabel("1", "2", "2", "1"))
    assert read(text, index_label=1, intervention_label=2, missing=-99) == read(CLEAN)
    with pytest.raises(TypeError, match="path of a data file, not a dict"):
        egoreport.estimate_pilot(FRAME.to_dict(), **ARMS)
