"""Pilots whose meaning is easy to miss. Each must give its clean file's result, or say why not."""

import json
import re

import pandas as pd
import pytest

from tests.pilot.pilots import (
    CONTACTS,
    MEANINGS,
    SCORE,
    TIMES,
    VISITS,
    follow,
    is_as,
    meant,
    said,
    simulated,
)

DATES = {"start": "start", "end": "end", "event": "event"}
TOTALS = {"role": None, "contacts": "contacts", "cases": "cases"}
INFECTED = {"outcome": "infected"}


@pytest.mark.parametrize(
    ("name", "options", "like", "remark"),
    [
        ("plain.csv", SCORE, "plain", ""),
        ("contacts.csv", CONTACTS, "contacts", ""),
        ("times.csv", TIMES, "times", ""),
        ("visits.csv", VISITS, "visits", ""),
        ("indexes_are_cases.csv", INFECTED, "contacts", "Every index has the same outcome"),
        ("laboratory_words.csv", INFECTED, "contacts", "Every index has the same outcome"),
        ("blank_times.csv", TIMES | {"follow_up": 28}, "times", "156 in all, were taken as"),
        ("censoring_flag.csv", {"time": "days", "censored": "censored"}, "times", ""),
        ("status_1_2.csv", TIMES, "times", "1 was read as censored and 2 as the event"),
        ("start_and_end.csv", DATES, "times", ""),
        ("household_totals.csv", TOTALS, "contacts", ""),
        ("two_part_id.csv", SCORE | {"network": ["site", "house"]}, "plain", ""),
        ("visit_dates.csv", VISITS, "visits", "each person's visits in order"),
        ("events_by_arm.csv", VISITS, "visits", "were read as one visit"),
        (
            "numbered_people.csv",
            VISITS | {"role": "place", "person": "place", "index_label": 0},
            "visits",
            "",
        ),
        ("unwanted_rows.csv", SCORE | {"where": "status=enrolled"}, "plain", ""),
        ("plain.rds", SCORE, "plain", ""),
        ("plain.rda", SCORE, "plain", ""),
    ],
)
def test_read_as_the_clean_file(name, options, like, remark):
    assert is_as(like, meant(name, **options))
    assert remark in said(name, **options) if remark else said(name, **options) == ""


@pytest.mark.parametrize(
    ("name", "flags", "like"),
    [
        ("censoring_flag.csv", "--network network --time days --event censored", "times"),
        ("start_and_end.csv", "--network network --time end --event event", "times"),
        ("two_part_id.csv", "--network house --outcome score", "plain"),
        ("unwanted_rows.csv", "--network network --outcome score", "plain"),
        ("plain.csv", "--network netwrk --outcome scores", "plain"),
        ("visits.csv", "--network network --outcome score", "visits"),
        ("visits.csv", "--network network --outcome score --visit visit", "visits"),
        ("times.csv", "--network network --time days", "times"),
        ("times.csv", "--event event", "times"),
    ],
)
def test_the_suggested_command_gives_the_clean_result(cli, name, flags, like):
    run = cli("pilot", MEANINGS / name, *flags.split(), "--role", "role", "--arm", "arm")
    assert is_as(like, follow(cli, run.err))


def test_a_gap_between_the_roles_is_no_part_of_the_variance(tmp_path):
    lme4 = pytest.approx((1.765532, 0.278643), abs=1e-6)  # score ~ role * arm + (1 | network)
    for name in ("index_gap.csv", "plain.csv"):
        result = meant(name, **SCORE, output=tmp_path / f"{name}.toml")
        assert (result["separate"]["variance"], result["separate"]["icc"]) == lme4
        assert "icc = 0.278643\n" in (tmp_path / f"{name}.toml").read_text(encoding="utf-8")
    assert "separate model = variance 1.766, icc 0.279" in str(result)
    clear = meant("index_gap.csv", **SCORE)
    assert (clear["variance"], clear["icc"]) == lme4
    assert clear["icc_interval"] == clear["separate"]["icc_interval"]
    assert "icc = 0.279" in str(clear)


@pytest.mark.parametrize(("name", "options"), [("plain", SCORE), ("visits", VISITS)])
@pytest.mark.parametrize("arm", ["arm", None])
def test_the_size_of_the_gap_does_not_matter(name, options, arm):
    frame = simulated(name)
    shifted = frame.assign(score=frame.score - 50 * (frame.role == "index"))
    expected, found = (
        meant(frame, **options, arm=arm)["separate"],
        meant(shifted, **options, arm=arm),
    )
    for key in ("variance", "icc", "visit_correlation"):
        assert found[key] == (expected[key] and pytest.approx(expected[key], rel=1e-5))


@pytest.mark.parametrize("value", ["index case", 1, 0, None])
def test_indexes_with_any_one_outcome_are_not_measured(value, tmp_path):
    frame = simulated("indexes_are_cases").astype({"infected": object})
    frame.loc[frame.role == "index", "infected"] = value
    assert is_as("contacts", meant(frame, **INFECTED, output=tmp_path / "study.toml"))
    assert 'measured = "members"' in (tmp_path / "study.toml").read_text(encoding="utf-8")


def test_indexes_who_are_cases_at_the_start_have_no_time_at_risk():
    frame = simulated("times")
    members = meant(frame, **TIMES, measured="members")
    frame.loc[frame.role == "index", ["days", "event"]] = -2, 1
    assert meant(frame, **TIMES)["icc"] == members["icc"]


def test_indexes_who_are_nearly_all_cases_or_are_said_to_be_measured_are_asked_about():
    frame = simulated("indexes_are_cases")
    assert "use --measured members" in said(frame, **INFECTED, measured="both")
    assert "Add --role" in said(frame, **INFECTED, role=None, arm=None)
    frame.loc[0, "infected"] = 0
    assert re.search("Nearly every index.*--measured members", said(frame, **INFECTED))


def test_a_rare_outcome_that_no_index_happens_to_have_is_still_measured():
    frame = simulated("plain").assign(score=0)
    frame.loc[[1, 5], "score"] = 1
    assert meant(frame, **SCORE)["participants"] == 136


@pytest.mark.parametrize(
    ("no", "yes", "label"),
    [("well", "Ill", "ill"), ("-", "+", "+"), (2, 1, 1), ("None", "Fever", "fever"), (1, 0, 0)],
)
def test_any_two_values_with_an_event_label(no, yes, label):
    frame, times = simulated("contacts"), simulated("times")
    frame["infected"], times["event"] = (
        c.map({0: no, 1: yes}) for c in (frame.infected, times.event)
    )
    result = meant(frame, **CONTACTS, event_label=label)
    assert result["risks"] == meant("contacts.csv", **CONTACTS)["risks"]
    assert is_as("times", meant(times, **TIMES, event_label=label))


def test_two_unknown_words_are_refused_and_so_is_a_third():
    frame = simulated("contacts")
    frame["infected"] = frame.infected.map({0: "well", 1: "ill"})
    assert re.search("(?s)--event-label.*='ill'.*='well'", said(frame, **CONTACTS))
    assert "one of: ill, well" in said(frame, **CONTACTS, event_label="sick")
    frame.loc[3, "infected"] = "lost"
    assert 'row 4: "lost" is a third value' in said(frame, **CONTACTS, event_label="ill")
    assert meant(frame, **CONTACTS, event_label="ill", missing="lost")["dropped_rows"] == 1


@pytest.mark.parametrize("option", ["event", "censored"])
def test_the_word_censored_means_it_under_either_option(option):
    frame = simulated("times")
    frame["cnsr"] = frame.event.map({0: "Censored", 1: "Died"})
    options = {"time": "days", option: "cnsr"}
    assert is_as("times", meant(frame, **options))
    assert said(frame, **options) == ""


def test_each_reason_for_censoring_may_have_its_own_code():
    frame = simulated("times")
    frame["CNSR"] = (1 - frame.event) * (1 + (frame.days < 28))
    assert is_as("times", meant(frame, time="days", censored="CNSR"))
    assert "--event-label" in said("status_1_2.csv", time="days", censored="event")


@pytest.mark.parametrize(
    ("name", "stagger", "sign"),
    [
        ("status", 0, "at the end of follow-up"),
        ("flag", 30, "all come late"),
        ("isCensored", None, "whose name suggests"),
    ],
)
def test_a_censoring_flag_is_known_by_its_times_or_its_name(name, stagger, sign):
    frame = simulated("times")
    if stagger is None:
        frame["days"] = 1 + frame.index * 7 % 40
    elif stagger:
        frame["days"] = frame.days.where(frame.event == 1, 20 + frame.index % stagger)
    told = said(frame.assign(**{name: 1 - frame.event}), time="days", event=name)
    assert re.search(f"{sign}.*--censored", told)
    assert "censor" not in said(frame, **TIMES)


def test_swapped_codes_are_told_whichever_option_swapped_them():
    frame = simulated("times")
    assert "Give the column to --event" in said(frame, time="days", censored="event")
    assert "event_label='1'" in said(frame.assign(event=2 - frame.event), **TIMES)
    assert said(frame.assign(cens=frame.event), time="days", event="cens") == ""


@pytest.mark.parametrize("blank", [None, 0])
def test_no_time_for_those_with_no_event_is_told(blank):
    frame = simulated("times").query("event == 1 or days == 28")
    blanked = frame.assign(days=frame.days.where(frame.event == 1, blank))
    assert "add --follow-up" in said(blanked, **TIMES)
    assert meant(blanked, **TIMES, follow_up=28)["rates"] == meant(frame, **TIMES)["rates"]
    assert "longer than --follow-up" in said(blanked, **TIMES, follow_up=4)


def test_a_blank_for_no_event_is_told():
    frame = simulated("times")
    assert "otherwise blank" in said(
        frame.assign(event=frame.event.where(frame.event == 1)), **TIMES
    )


@pytest.mark.parametrize("origin", [45_400, 23_500, 19_800, 1_717_000_000])
def test_day_numbers_as_times_are_told(origin):
    frame = simulated("times")
    assert re.search(
        "look like dates.*--start", said(frame.assign(days=frame.days + origin), **TIMES)
    )
    assert said(frame.assign(days=frame.days * 1440), **TIMES) == ""


@pytest.mark.parametrize(
    "spelling",
    [
        "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d%b%Y", "%d-%b-%y",
        "%B %d, %Y", "%A, %d %B %Y", "%Y-%m-%dT%H:%M:%SZ", "%m/%d/%y %I:%M %p", "%d%b%y:%H:%M:%S",
        "dates", "day numbers",
    ],
)  # fmt: skip
def test_dates_however_they_are_written(spelling, tmp_path):
    frame = simulated("start_and_end")
    for column in ("start", "end"):
        dates = pd.to_datetime(frame[column])
        stored = {"dates": dates, "day numbers": (dates - pd.Timestamp("1899-12-30")).dt.days}
        frame[column] = stored.get(spelling, dates.dt.strftime(spelling))
    assert is_as("times", meant(frame, **DATES, output=tmp_path / "study.toml"))
    assert 'time_unit = "day"' in (tmp_path / "study.toml").read_text(encoding="utf-8")


def test_dates_that_read_two_ways_need_their_order():
    frame = simulated("times").assign(start="01/02/2024")
    frame["end"] = (1 + frame.days % 11).map("{:02}/03/2024".format)
    assert "can be read in two ways" in said(frame, **DATES)
    expected = meant(frame.assign(days=29 + frame.days % 11), **TIMES)
    assert meant(frame, **DATES, date_order="dmy")["rates"] == expected["rates"]


@pytest.mark.parametrize(
    ("end", "expected"),
    [
        ("2023-01-05", "row 3: ends before it starts"),
        ("9999-12-31", "row 3: is followed for over a century"),
        ("2024-02-30", 'row 3: "2024-02-30" is not a date'),
        ("June 2024", 'row 3: "June 2024" is not a date'),
        ("240704", 'row 3: "240704" is not a date'),
    ],
)
def test_a_wrong_date_is_refused_with_its_row(end, expected):
    frame = simulated("start_and_end")
    frame.loc[2, "end"] = end
    assert expected in said(frame, **DATES)


@pytest.mark.parametrize(
    "name",
    [
        lambda row: f"Month {3 * row.visit} (Arm {1 + (row.arm == 'control')}: {row.arm})",
        lambda row: f"{row.arm[0].upper()}{row.visit}",
        lambda row: f"{['early', 'late'][row.visit - 1]} - {row.arm}",
        lambda row: row.visit + 10 * (row.arm == "control"),
        lambda row: 90 * row.visit + row.name % 17,
        lambda row: f"{13 + row.name % 15}/{3 * row.visit}/2024",
        lambda row: f"{1 + row.name % 11}/{3 * row.visit}/{2020 + row.visit}",
        lambda row: pd.Timestamp(2024, 3 * row.visit, 1) + pd.Timedelta(hours=row.name),
    ],
)
def test_visits_under_names_that_people_do_not_share(name):
    frame = simulated("visits")
    frame = frame.assign(visit=frame.apply(name, axis=1)).sample(frac=1, random_state=1)
    assert is_as("visits", meant(frame, **VISITS))


@pytest.mark.parametrize("row_is_there", [True, False])
def test_a_networks_dates_show_which_visit_was_missed(row_is_there):
    dated, numbered = simulated("visit_dates"), simulated("visits").drop(2)
    dated.loc[2, ["visit", "score"]] = None
    found = meant(dated if row_is_there else dated.drop(2), **VISITS)
    assert found["icc"] == pytest.approx(meant(numbered, **VISITS)["icc"], rel=1e-5)


def test_visits_that_cannot_be_matched_between_the_arms_are_told():
    frame = simulated("visits")
    names = {(1, "control"): "a", (2, "control"): "b", (1, "intervention"): "c"}
    own = [names.get(key, "d") for key in zip(frame.visit, frame.arm, strict=True)]
    assert 'no value of "visit" in common' in said(frame.assign(visit=own), **VISITS)
    shared = frame.assign(visit=own).replace({"visit": {"c": "a"}})
    assert 'only the control arm has "b"' in said(shared, **VISITS)


def test_a_visit_or_an_id_that_is_spelt_twice_is_one_and_a_stray_visit_is_told():
    frame = simulated("visits").assign(visit=lambda f: "Month " + f.visit.astype(str))
    frame["network"] = "\u00e9" + frame.network
    frame.loc[0, ["network", "visit"]] = "e\u0301N001", "month_1"
    assert is_as("visits", meant(frame, **VISITS))
    frame.loc[0, "visit"] = "Mnoth 1"
    assert '"Mnoth 1" is one that hardly anyone has, in row 1' in said(frame, **VISITS)


def test_the_parts_of_an_id_do_not_run_together():
    frame = simulated("two_part_id")
    parts = SCORE | {"network": ["site", "house"]}
    number = simulated("plain").network.str[1:].astype(int)
    frame["site"], frame["house"] = (n.map(lambda n: "1" + "/1" * n) for n in (number, 99 - number))
    assert is_as("plain", meant(frame, **parts))
    frame.loc[4, "house"] = None
    assert "row 5: has no network id" in said(frame, **parts)
    merged = said("two_part_id.csv", **SCORE, network="house", role=None, arm=None)
    assert "--network site --network house" in merged


def test_a_persons_id_may_be_in_parts_and_repeat_the_networks():
    frame = simulated("numbered_people").assign(role=lambda f: 1 * (f.place == 0))
    assert is_as("visits", meant(frame, **VISITS | {"person": ["network", "place"]}))


@pytest.mark.parametrize(
    "where",
    [
        "Status != 'Screen failure'",
        "status==enrolled",
        "kept=1",
        "reason=",
        ["half=0", "half=1", "status=enrolled"],
    ],
)
def test_where(where):
    frame = simulated("unwanted_rows").assign(half=lambda f: f.index % 2)
    frame["kept"] = 1.0 * (frame.status == "enrolled")
    frame["reason"] = frame.status.where(frame.kept == 0)
    result = meant(frame, **SCORE, where=where)
    assert is_as("plain", result)
    assert "left out by --where (28)" in str(result)


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("status=enroled", "one of its values: enrolled, screen failure"),
        ("status!=failure", "--where left out nothing"),
        ("state=enrolled", 'Did you mean "status"'),
        ("score>=3", "Write COLUMN=VALUE"),
        (["status=enrolled", "status!=enrolled"], "no row meets every --where"),
    ],
)
def test_a_where_that_cannot_be_meant_is_told(where, expected):
    assert expected in said("unwanted_rows.csv", **SCORE, where=where)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"cases": 9}, "row 1: has more cases than contacts"),
        ({"contacts": 2.5}, '"2.5" is not a number of contacts'),
        ({"contacts": 1e12}, "over 1,000 contacts"),
        ({"contacts": None}, "number of contacts is missing in row 1"),
        ({"network": "N002"}, "has another row too"),
    ],
)
def test_totals_that_cannot_be_right_are_told(change, expected):
    frame = simulated("household_totals").astype(object)
    frame.loc[0, list(change)] = list(change.values())
    assert expected in said(frame, **TOTALS)


def test_totals_that_count_the_index_or_are_too_many_are_told():
    frame = simulated("household_totals")
    counted = frame.assign(cases=frame.cases + 1, contacts=frame.contacts + 1)
    assert "may count the index" in said(counted, **TOTALS)
    huge = pd.DataFrame({"network": range(5001), "arm": 1, "contacts": 1000, "cases": 0})
    assert "over 5,000,000 contacts" in said(huge, **TOTALS)


def test_an_option_given_twice(cli):
    flags = "--network site --network house --outcome score --role role --arm arm --json"
    start = "pilot", MEANINGS / "two_part_id.csv", *flags.split()
    run = cli(*start, "--type", "binary", "--type", "continuous")
    assert is_as("plain", json.loads(run.out))
    assert 'Notice: --type is given 2 times. The last value, "continuous"' in run.err
    run = cli(*start, "--outcome", "house")
    assert (run.status, "--outcome is given 2 times" in run.err) == (2, True)
