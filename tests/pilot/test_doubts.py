"""Other files of each kind of fault are told of too, and clean files are not."""

import re

import numpy as np
import pandas as pd
import pytest

from egoreport.pilot.doubts.outliers import outlying_values
from tests.pilot.pilots import CLEAN, EXPORTS, SIZES, fit, is_right, networks, remedied, told

TEXT = (EXPORTS / "clean.csv").read_text()
DRAWS = {
    "skewed counts": lambda rng, n: rng.negative_binomial(0.5, 1 / 7, n),
    "rare counts": lambda rng, n: rng.poisson(0.4, n),
    "costs": lambda rng, n: rng.lognormal(6, 1.5, n).round(2),
    "costs, mostly nil": lambda rng, n: rng.lognormal(6, 1.5, n).round() * (rng.random(n) < 0.4),
    "ages": lambda rng, n: rng.normal(75, 15, n).clip(18, 99).round(),
    "scores": lambda rng, n: rng.normal(70, 25, n).clip(0, 100).round(),
    "changes": lambda rng, n: rng.normal(1, 3, n).round(),
}


@pytest.mark.parametrize("kind", DRAWS)
def test_clean_data_are_seldom_doubted(saved, kind):
    rng = np.random.default_rng(1)
    assert sum(outlying_values(DRAWS[kind](rng, 120) * 1.0).size > 0 for _ in range(200)) <= 2
    result = fit(saved(networks(40).assign(score=DRAWS[kind](rng, 120))))
    assert [text for text in result["warnings"] if "Do not plan on 0" not in text] == []
    if "costs" not in kind:
        assert ("--type count" in " ".join(result["notices"])) == ("counts" in kind)


@pytest.mark.parametrize(
    ("name", "like", "codes"),
    [
        ("clean.csv", "clean", [66]),
        ("clean.csv", "clean", [-7, -8]),
        ("clean.csv", "clean", [-1]),
        ("clean.csv", "clean", [-999, 99, 9999]),
        ("clean.csv", "clean", [444, 555]),
        ("clean_decimals.csv", "decimals", [99.99]),
        ("clean_likert.csv", "likert", [8, 9]),
        ("clean_likert.csv", "likert", [-2]),
        ("clean_likert.csv", "likert", [7]),
        ("clean_binary.csv", "binary", [3]),
        ("clean_binary.csv", "binary", [7, 8]),
        ("clean_binary.csv", "binary", [-1]),
        ("clean_binary.csv", "binary", [5]),
    ],
)
def test_any_code_apart_from_the_values_is_named(saved, name, like, codes):
    frame = pd.read_csv(EXPORTS / name)
    frame.loc[frame.score.isna(), "score"] = np.resize(codes, frame.score.isna().sum())
    assert is_right(remedied(saved(frame)), like)


def test_a_code_among_long_tailed_values_is_named_by_its_frequency(saved):
    costs = np.random.default_rng(1).lognormal(7, 1, 120).round()
    costs[:5] = 9999
    assert "--missing=9999" in told(saved(networks(40).assign(score=costs)))


def test_values_in_another_unit_and_one_mistyped_value_are_told(saved):
    metres = np.random.default_rng(1).normal(1.7, 0.1, 120).round(2)
    mixed = networks(40).assign(score=np.where(np.arange(120) < 20, metres * 100, metres))
    assert "another unit" in told(saved(mixed))
    assert "is 131 in row 2," in told(saved(TEXT.replace("index,13", "index,131", 1)))


@pytest.mark.parametrize(
    "rows",
    [
        ["Mittelwert,,,10.28"],
        ["合計,,,833"],
        ["Moyenne,,,10.3", "Écart-type,,,2.8", "n,,,81"],
        ["", "Exported by the clinic on 3 May,,,"],
        [",,,10.284"],
        ["All networks,all,both,10.28"],
    ],
)
@pytest.mark.parametrize("role", ["role", None])
def test_last_rows_unlike_the_others_are_left_out(saved, rows, role):
    result = fit(saved(TEXT + "\n".join(rows)), role=role)
    assert is_right(result)
    assert result["member_counts"] == SIZES
    assert "left out as a summary" in result["warnings"][0]


def test_a_summary_is_found_above_the_data_and_among_named_networks(saved):
    assert is_right(fit(saved(TEXT.replace("\n", "\nOverall,,,10.28\n", 1)), role=None))
    named = CLEAN.assign(network=CLEAN.network.map(lambda id: "Van" + chr(96 + int(id[1:]))))
    text = named[["network", "score"]].to_csv(index=False)
    assert "row 89" in told(saved(text + "Gesamt,833\n"), role=None)
    assert told(saved(text + "Smith,12\n"), role=None) == ""


def test_random_codes_for_ids_are_not_doubted(saved):
    rng = np.random.default_rng(1)
    codes = {name: f"{rng.integers(1 << 30):x}" for name in CLEAN.network} | {"N03": "4051237"}
    text = CLEAN.replace(codes)[["network", "score"]].to_csv(index=False)
    assert told(saved(text + "fedcba,12\n83268,\n"), role=None) == ""


def test_subtotals_are_left_out(saved):
    groups = (
        part.to_csv(index=False, header=False) + f"{name} Ergebnis,,,{part.score.sum()}\n"
        for name, part in CLEAN.groupby("network")
    )
    assert is_right(fit(saved("network,person,role,score\n" + "".join(groups)), role=None))


def test_a_last_network_of_one_person_is_kept(saved):
    for row in ("N25,P250,index,10.28", "N25,,index,", "X9,P250,index,12", "N25b,P250,index,"):
        result = fit(saved(TEXT + row))
        assert (result["member_counts"]["0"], result["warnings"]) == (1, [])


@pytest.mark.parametrize("rows", [",,,-", "Household,Code,Who,Points\n,,,(0-20)", "id,id,role,pts"])
def test_more_rows_of_headings_are_skipped(saved, rows):
    result = fit(saved(TEXT.replace("\n", f"\n{rows}\n", 1)))
    assert is_right(result)
    assert "more headings" in str(result)


def test_a_first_person_with_text_for_an_outcome_is_no_heading(saved):
    text = TEXT.replace("\n", "\nN99,P990,index,absent\n", 1)
    assert 'row 2: "absent" is not a number' in told(saved(text), role=None)


@pytest.mark.parametrize("error", ["#REF!", "#NV", "#¡VALOR!", "#Н/Д", "#DIV/0!", "Err:502", "###"])
def test_an_error_in_any_language_is_no_network(saved, error):
    assert "is a spreadsheet error" in told(saved(TEXT.replace("N07", error)))


def test_ids_may_begin_with_a_hash(saved):
    assert is_right(fit(saved(TEXT.replace("N0", "#").replace("N1", "#1"))))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("unknown,P90,member,4\nunknown,P91,member,9\n", "unlike the others"),
        ("-99,P90,member,4\n-99,P91,member,9\n", "unlike the others"),
        ("0,P90,member,4\n0,P91,member,9\n", "unlike the others"),
        ("n03,P90,member,4\n", "letter case"),
        ("1.23E+15,P90,member,4\n1.23E+15,P91,member,4\n", "rounded"),
    ],
)
def test_ids_that_join_strangers_or_split_a_network_are_told(saved, rows, expected):
    assert expected in told(saved(TEXT.replace("N12", rows + "N12", 1)), role=None)


def long(ids, visits=("pre", "post", "late"), keep=0.9):
    frame = pd.concat([CLEAN.assign(person=ids, wave=visit) for visit in visits])
    frame["score"] += np.random.default_rng(1).integers(0, 3, len(frame))
    return frame.rename(columns={"person": "who"}).sample(frac=keep, random_state=1).sort_index()


@pytest.mark.parametrize(
    "ids",
    [CLEAN.person, np.arange(87) + 100, CLEAN.groupby("network").cumcount()],
    ids=["codes", "numbers", "numbered within each network"],
)
def test_a_row_for_each_visit_is_told_whatever_the_columns_are_called(saved, ids):
    path = saved(long(ids))
    assert "--person who --visit wave" in told(path, role=None)
    assert fit(path, person="who", visit="wave")["member_counts"] == SIZES


def test_a_person_entered_twice_is_told(saved):
    assert "rows 4 and 89" in told(saved(TEXT + "N01,P012,member,9\n"))
    assert "rows 4 and 89" in told(saved(TEXT.replace("person", "kode") + "N01,P012,member,9\n"))
    assert "rows 4 and 89" in told(saved(TEXT + "N09,P012,member,9\n"))
    assert "more than once" in told(saved(long(CLEAN.person).drop(columns="wave")), role=None)


@pytest.mark.parametrize("size", [2, 3, 8])
@pytest.mark.parametrize("role", ["role", None])
def test_ordinary_columns_are_not_taken_for_repeated_people(saved, size, role):
    rng, frame = np.random.default_rng(size), networks(40, size)
    count = len(frame)
    frame = frame.assign(
        score=rng.normal(size=count) + rng.normal(size=40)[frame.network],
        sex=rng.choice(["f", "m"], count),
        age=rng.integers(18, 80, count),
        number=np.arange(count) % size,
        member=(frame.role == "member") * 1,
        site=frame.network // 10,
        flat=[f"H{row // min(size, 4)}" for row in range(count)],
        income=rng.integers(1, 900, count) * 100,
        seen=pd.Timestamp("2024-01-01")
        + pd.to_timedelta(frame.network * 9 + rng.integers(0, 3, count), "D"),
    )
    assert told(saved(frame.assign(code=range(count))), role=role) == ""
    assert told(saved(frame.drop(columns="flat")), role=role) == ""


def with_bare_commas(frame):
    rows = (
        ",".join(f"{cell:g}".replace(".", ",") if isinstance(cell, float) else cell for cell in row)
        for row in frame.astype(object).fillna("").itertuples(index=False)
    )
    return "\n".join([",".join(frame), *rows])


@pytest.mark.parametrize(
    "frame",
    [
        CLEAN.assign(score=CLEAN.score + 0.25, x=""),
        CLEAN.assign(score=CLEAN.score / 2, x="", y=""),
        CLEAN.dropna().assign(score=CLEAN.score.dropna() + 0.5, x=""),
        CLEAN.assign(kg=np.arange(87) / 2 + 50, x="")[["network", "role", "kg", "score", "x"]],
    ],
    ids=["some blank", "some whole", "all with decimals", "in an earlier column"],
)
def test_unquoted_decimal_commas_are_told(saved, frame):
    assert "decimal comma" in told(saved(with_bare_commas(frame)))


@pytest.mark.parametrize("places", [["5", "25", "125"], ["05", "70", "31"]])
def test_decimals_that_fill_the_last_column_are_told_by_their_digits(saved, places):
    frame = CLEAN.dropna().assign(x=np.resize(places, 81))
    assert "decimal comma" in told(saved(frame, float_format="%g"), role=None)


def test_a_whole_number_beside_another_is_no_decimal_comma(saved):
    frame = CLEAN.assign(age=np.arange(87) % 60 + 18, note="")
    assert told(saved(frame, float_format="%g")) == ""
    assert told(saved(frame.dropna(), float_format="%g"), role=None) == ""


def test_only_the_odd_answer_among_yes_and_no_is_refused(saved):
    text = (EXPORTS / "yes_no_refused.csv").read_text()
    for odd in ("Don't know", "9"):
        assert re.findall('"(.*?)"', told(saved(text.replace("Refused", odd)))) == [odd]
    assert re.findall('"(.*?)"', told(saved(TEXT.replace(",13\n", ",no\n")))) == ["no"]
