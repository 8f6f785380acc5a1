"""Whatever the file that ``init`` writes suggests must work as it is written."""

import re
import tomllib

import pytest

import egoreport
from egoreport.planning.key_figures import KeyFigures
from tests.helpers import ROOT

TEXT = (ROOT / "templates" / "starter.toml").read_text("utf-8")
LINES = TEXT.splitlines()
OPTIONAL = [number for number, line in enumerate(LINES) if re.match(r"#(?!#)", line)]
TYPES = re.findall(r"(?m)^## +(type = .*)", TEXT)


def sized(text):
    study = egoreport.parse_study(text)
    assert KeyFigures.by_formula(study).enrolment.networks > 0
    return study


def one_to_a_line(keys):
    return re.sub(r", (?=\w+ =)", "\n", keys)


def of_type(keys):
    text = re.sub(r"(?m)^type = .*\nsd = .*", one_to_a_line(keys), TEXT)
    if "time_to_event" in keys:
        return text.replace('scale = "difference"', 'scale = "efficacy"').replace("-0.35", "0.35")
    return text


def test_it_opens_on_the_choices_that_decide_the_rest():
    first = [line.partition(" ")[0] for line in LINES if re.match(r"\w+ =", line)]
    assert first[:3] == ["format", "treated", "measured"]
    assert next(iter(tomllib.loads(TEXT)["outcome"])) == "type"


@pytest.mark.parametrize("chosen", [*([each] for each in OPTIONAL), OPTIONAL], ids=str)
def test_each_optional_line_works_alone_and_with_all_the_others(chosen):
    text = "\n".join(line[2:] if at in chosen else line for at, line in enumerate(LINES))
    added = sized(text).source.values.keys() - sized(TEXT).source.values.keys()
    assert len(added) == len(chosen)


def test_the_line_for_lost_networks_is_a_loss():
    assert sized(TEXT.replace("# networks = 0.05", "networks = 0.05")).loss.networks == 0.05


@pytest.mark.parametrize("keys", TYPES)
def test_each_other_type_of_outcome_works(keys):
    assert f'"{sized(of_type(keys)).outcome.type}"' in keys


@pytest.mark.parametrize(("table", "keys"), re.findall(r"(?m)^## +\[(\w+)\] +(.*)", TEXT))
def test_each_further_table_works(table, keys):
    assert sized(f"{of_type(TYPES[0])}[{table}]\n{one_to_a_line(keys)}").gives(table)
