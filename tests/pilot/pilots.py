"""Simulated pilots, and ways to read them, that the tests in this folder share."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import egoreport
from tests.helpers import DATA

EXPORTS = DATA / "exports"
CLEAN = pd.read_csv(EXPORTS / "clean.csv")
# People with an outcome, the variance and the ICC, from release 0.1.0.
RIGHT = {
    "clean": (81, 7.814985, 0.422295),
    "decimals": (81, 8.095235, 0.439749),
    "binary": (68, 0.260458, 0.297469),
    "likert": (81, 0.567455, 0.319581),
}
SIZES = {"1": 5, "2": 7, "3": 4, "4": 8}

MEANINGS = DATA / "pilots"
SCORE = {"outcome": "score"}
CONTACTS = {"outcome": "infected", "role": None, "measured": "members"}
TIMES = {"time": "days", "event": "event"}
VISITS = {"outcome": "score", "person": "person", "visit": "visit"}
# What release 0.2.0 gave for the clean files there.
AS = {
    "plain": {"participants": 136, "variance": 1.756461, "icc": 0.282247},
    "contacts": {"participants": 201, "icc": 0.256523},
    "times": {"participants": 242, "control_rate": 0.014695, "icc": 0.102437},
    "visits": {"participants": 99, "visits": 2, "variance": 3.186826, "icc": 0.150487},
}


def fit(path, **options):
    usual = {"network": "network", "outcome": "score", "role": "role"}
    return egoreport.estimate_pilot(path, **usual | options)


def is_right(result, name="clean"):
    found = result["participants"], result["variance"], result["icc"]
    return found == pytest.approx(RIGHT[name], rel=2e-6)


def told(path, **options):
    """Return the refusal or the warnings."""
    try:
        return " ".join(fit(path, **options)["warnings"])
    except egoreport.InputError as error:
        return str(error)


def remedied(path, **options):
    """Return the result of adding the codes that the warnings name."""
    codes = re.findall(r"--missing=(\S*[^\s.])", told(path, **options))
    return fit(path, missing=codes, **options)


def simulated(name):
    return pd.read_csv(MEANINGS / f"{name}.csv")


def meant(data, **options):
    """Return the result for a data frame, or for a file of MEANINGS."""
    data = data if isinstance(data, pd.DataFrame) else MEANINGS / data
    usual = {"network": "network", "role": "role", "arm": "arm"}
    return egoreport.estimate_pilot(data, **usual | options)


def said(data, **options):
    """Return the refusal, or the warnings and notices but for the one that any small pilot gets."""
    try:
        result = meant(data, **options)
    except egoreport.InputError as error:
        return str(error)
    return " ".join(text for text in result["warnings"] + result["notices"] if "noisy" not in text)


def is_as(name, result):
    return {key: result[key] for key in AS[name]} == pytest.approx(AS[name], abs=1e-6)


def follow(cli, text):
    """Return the result of the first command that a message suggests."""
    command = re.search(r"^  egoreport (.*)", text, re.MULTILINE)[1]
    return json.loads(cli(*shlex.split(command), "--json").out)


def networks(count, size=3):
    """Return people with no outcome yet. Every other network is treated."""
    network = np.repeat(np.arange(count), size)
    role = np.where(np.arange(network.size) % size, "member", "index")
    return pd.DataFrame({"network": network, "role": role, "arm": network % 2})
