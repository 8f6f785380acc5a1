"""Options that do not go together, and data that their type does not allow."""

import json
import re

import pytest

from tests.helpers import PILOT
from tests.pilot.pilots import CLEAN, EXPORTS, fit, told

WIDE = {"outcome": None, "role": None, "index_outcome": "a", "member_outcomes": "b*"}
EVENTS = {"outcome": None, "time": "time", "event": "score"}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"outcome": None}, "No outcome is named"),
        ({"type": "ordinal"}, '--type cannot be "ordinal"'),
        ({"measured": "all"}, '--measured cannot be "all"'),
        ({"exposure": "t"}, "Add --type count"),
        ({"type": "time_to_event"}, "Give --time and --event"),
        ({"outcome": None, "time": "t"}, "Add --event"),
        ({"outcome": None, "event": "e"}, "Add --time"),
        ({"time": "t", "event": "e"}, "--time does not go with --outcome"),
        (EVENTS | {"type": "count"}, "Remove --type"),
        (EVENTS | {"person": "p", "visit": "v"}, "--time does not go with --visit"),
        ({"person": "p"}, "Add --visit"),
        ({"visit": "v"}, "Add --person"),
        ({"person": "network", "visit": "v"}, "named twice"),
        ({"network": ()}, "Add --network"),
        ({"outcome": None, "start": "a", "event": "e"}, "Add --end"),
        (EVENTS | {"start": "a", "end": "b"}, "--time does not go with --start"),
        (EVENTS | {"censored": "c"}, "--censored does not go with --event"),
        (EVENTS | {"follow_up": "four weeks"}, "--follow-up must be a number above 0"),
        ({"follow_up": 28}, "--follow-up goes with a time to event"),
        ({"date_order": "dmy"}, "Add --start"),
        ({"event_label": "x", "type": "count"}, "--event-label makes the outcome binary"),
        ({"outcome": None, "role": None, "cases": "c"}, "Add --contacts"),
        ({"contacts": "n", "cases": "c"}, "--cases does not go with --outcome"),
        (WIDE | {"role": "role"}, "--member-outcomes does not go with --role"),
        (WIDE | {"outcome": "y"}, "--member-outcomes does not go with --outcome"),
        (WIDE | {"member_outcomes": ()}, "Add --member-outcomes"),
        (WIDE | {"index_outcome": None}, "Add --index-outcome, or --measured members"),
        (WIDE | {"measured": "members"}, "Remove --measured"),
    ],
)
def test_options_that_do_not_go_together_are_refused(options, expected):
    assert expected in told(PILOT, **options)


@pytest.mark.parametrize("option", ["sheet", "index_label", "intervention_label"])
def test_an_option_that_has_nothing_to_act_on_is_noticed(option):
    assert "was not used" in fit(PILOT, role=None, **{option: "x"})["notices"][0]


ZERO_ONE = CLEAN.assign(score=(CLEAN.score > 10) * 1, time=CLEAN.index + 1, visit=1)
ZERO_ONE["name"] = ["week " + str(at % 60) for at in ZERO_ONE.index]


@pytest.mark.parametrize(
    ("frame", "options", "expected"),
    [
        (CLEAN.replace({17: 2.5}), {"type": "count"}, '"2.5" is not a count'),
        (CLEAN.replace({17: -9}), {"type": "count"}, '"-9.0" is not a count.*--missing'),
        (CLEAN, {"type": "binary"}, '"13.0" is not 1 or 0'),
        (ZERO_ONE.assign(score=ZERO_ONE.score * 2), EVENTS, '"2" is not 1 or 0'),
        (ZERO_ONE.replace({"time": {5: -5}}), EVENTS, 'row 6: "-5" is a negative time'),
        (ZERO_ONE.replace({"time": {5: 9999}}), EVENTS, "time is 9999 in row 6"),
        (ZERO_ONE.assign(score=0), EVENTS, "no events"),
        (ZERO_ONE.assign(time=0), {"type": "count", "exposure": "time"}, "a count in no time"),
        (ZERO_ONE, {"person": "person", "visit": "visit"}, "nobody has an outcome at two visits"),
        (ZERO_ONE.assign(person=1), {"role": None, "person": "person", "visit": "name"}, "over 50"),
        (ZERO_ONE, {"role": None, "person": "role", "visit": "visit"}, "another outcome for the"),
        (CLEAN, {"role": None, "measured": "indexes"}, "two or more indexes. Add --role"),
        (CLEAN, WIDE | {"index_outcome": "score", "member_outcomes": "p*"}, "has another row too"),
        (CLEAN, WIDE | {"index_outcome": "score"}, r'no column "b\*"'),
    ],
)
def test_data_that_the_options_do_not_allow_are_told(saved, frame, options, expected):
    assert re.search(expected, told(saved(frame), **options))


@pytest.mark.parametrize(
    ("name", "flags", "key"),
    [
        ("clean.csv", "--outcome score --type count", "dispersion"),
        (
            "events.csv",
            "--outcome score --person record_id --visit redcap_event_name",
            "visit_correlation",
        ),
        ("wide.csv", "--index-outcome index_score --member-outcomes member*_score", "index_gap"),
        ("members_only.csv", "--outcome score --measured members", "icc"),
        (None, "--time time --event score", "control_rate"),
        (None, "--outcome score --type count --exposure time", "control_rate"),
    ],
)
def test_the_command_takes_each_option(cli, saved, name, flags, key):
    path = EXPORTS / name if name else saved(ZERO_ONE)
    run = cli("pilot", path, "--network", "network", *flags.split(), "--json")
    assert json.loads(run.out)[key] is not None
