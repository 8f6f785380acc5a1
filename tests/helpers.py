"""Study files and readers that many tests share."""

import html
import io
import json
import os
import re
import subprocess
import sys
import unicodedata
from functools import wraps
from pathlib import Path

from matplotlib.figure import Figure
from pypdf import PdfReader

from egoreport.planning.inputs.arguments import read_arguments
from egoreport.report import figures
from egoreport.study.reader import read_data

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
SAMPLES = sorted((ROOT / "sample_inputs").glob("*.toml"))
UNLIKE = sorted((DATA / "unlike").glob("*.toml"))
MINIMAL = ROOT / "sample_inputs" / "minimal.toml"
PILOT = ROOT / "sample_inputs" / "simulated_pilot.csv"
TESTS = ("individual", "spillover", "overall", "joint", "conjunctive")
BASE = {"individual": -0.35, "spillover": -0.35, "icc": 0.1, "members": 2}
BINARY = {
    "outcome": {"type": "binary", "variance": None, "control_risk": 0.3},
    "effects": {"individual": -0.15, "spillover": -0.1},
}
RISK_RATIO = {
    "outcome": BINARY["outcome"],
    "effects": {"individual": 0.5, "spillover": 0.7, "scale": "risk_ratio"},
    "analysis": {"scale": "risk_ratio"},
}
COUNT = {
    "outcome": {"type": "count", "variance": None, "control_rate": 2, "dispersion": 0.8},
    "effects": {"individual": 0.6, "spillover": 0.75},
}
EVENT_TIME = {
    "outcome": {
        "type": "time_to_event",
        "variance": None,
        "control_rate": 0.2,
        "follow_up": [1, 3],
    },
    "effects": {"individual": 0.6, "spillover": 0.7},
}
MEMBERS_ONLY = {"design": {"measured": "members"}, "effects": {"individual": None}}
# Members only, 3 each, with an ICC of 0.1 and a risk that falls from 0.2 to 0.1.
HOUSEHOLDS = {
    "outcome": {"type": "binary", "variance": None, "control_risk": 0.2},
    "effects": {"individual": None, "spillover": -0.1},
    "design": {"measured": "members", "members": 3},
}
INDEXES_ONLY = {
    "design": {"measured": "indexes", "members": None},
    "outcome": {"icc": None},
    "effects": {"spillover": None},
}


def toml_value(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f'"{k}" = {toml_value(v)}' for k, v in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def toml(*bases, **tables):
    """Return the minimal study with some keys changed. None removes a key."""
    merged = {
        "outcome": {"variance": 1.0, "icc": 0.1},
        "effects": {"individual": -0.35, "spillover": -0.35},
        "design": {"members": 2},
    }
    for changes in (*bases, tables):
        for table, keys in changes.items():
            merged[table] = merged.get(table, {}) | keys
    return "".join(
        f"[{table}]\n"
        + "".join(f"{k} = {toml_value(v)}\n" for k, v in keys.items() if v is not None)
        for table, keys in merged.items()
    )


def study(*bases, **tables):
    return read_data(toml(*bases, **tables).encode(), "study.toml")


def run_python(*arguments, **options):
    """Run a fresh interpreter that imports this checkout."""
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | options.pop("env", {})
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, env=environment, capture_output=True, encoding="utf-8", check=False, **options
    )


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def pdf_pages(data):
    return [page.extract_text() for page in PdfReader(io.BytesIO(data)).pages]


def words(markup):
    """Return HTML as plain text on one line."""
    markup = re.sub(r"<style>.*?</style>", "", markup, flags=re.S)
    markup = re.sub(r"</t[dh]>", " ", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).split())


def statement(markup):
    return words(re.search(r'<(p|div)[^>]*id="statement">(.*?)</\1>', markup, re.S)[2])


def squeezed(text):
    """Return text without spacing, which PDF extraction does not keep."""
    return "".join(unicodedata.normalize("NFKC", text).split())


def scenario_of(test="joint", size_shares=None, **keywords):
    """Return the one scenario that the array functions make of these keywords."""
    scenario = read_arguments(test, keywords, "required", True).scenarios[0][0]
    return scenario.vary(size_shares=size_shares) if size_shares else scenario


def leave_figures_blank(monkeypatch):
    painters = figures._painters

    @wraps(painters)
    def blanks(*given):
        return dict.fromkeys(painters(*given), lambda *_: Figure(figsize=(6.5, 0.2)))

    monkeypatch.setattr(figures, "_painters", blanks)
