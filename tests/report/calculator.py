"""Read the formulas on a page, and evaluate them. Nothing here comes from egoreport."""

import html
import re
from xml.etree import ElementTree

import numpy as np
from scipy import stats

SYMBOL = r"[^\W\d_](?:_\{\w+\})?(?:\^\{[01]\}(?<=Σ\^\{.\})|\^\{[01]\}(?<=Σ_\{..\}\^\{.\}))?"
_TOKEN = re.compile(rf"power|exp|ln|P\(T[<>]|∂P/∂h|{SYMBOL}|\d+\.?\d*|_\{{x\}}|\S")
_LAYOUT = {
    "mfrac": "(({})/({}))",
    "msub": "{}_{{{}}}",
    "msup": "{}^{{{}}}",
    "msubsup": "{}_{{{}}}^{{{}}}",
}
_FUNCTIONS = {"Φ": stats.norm.cdf, "exp": np.exp, "ln": np.log, "√": np.sqrt}
_SUPPLIED = ("E", "T_{d}", "P(T>", "P(T<")


def as_text(markup):
    """Return HTML on one line, with subscripts as _{ } and superscripts as ^{ }."""
    markup = re.sub(r"<sup>(.*?)</sup>(<sub>.*?</sub>)", r"\2<sup>\1</sup>", markup)
    markup = markup.replace("<sub>", "_{").replace("<sup>", "^{").replace("²", "^{2}")
    markup = re.sub(r"<[^>]+>", "", re.sub("</su[bp]>", "}", markup))
    return " ".join(html.unescape(markup).replace("−", "-").split())


def equations(markup):
    """Return each displayed equation as (left side, right side)."""
    found = re.findall(r"<math\b.*?</math>", markup, re.S)
    lines = (_linear(ElementTree.fromstring(equation)) for equation in found)
    return [tuple(line.replace("((∂P)/(∂h))", "∂P/∂h").split("=")) for line in lines]


def _linear(element):
    tag, parts = element.tag.rpartition("}")[2], [_linear(child) for child in element]
    if tag in _LAYOUT:
        return _LAYOUT[tag].format(*parts)
    text = "".join(parts) or (element.text or "").replace("−", "-")
    return f"√({text})" if tag == "msqrt" else text


def evaluate(formula, look_up, times=np.multiply):
    """Return a formula's value. ``look_up`` gives its symbols, and E and P as functions."""
    tokens = [*_TOKEN.findall(formula.replace("^{T}", "").replace("^{2}", "²")), ")"]

    def take(*wanted):
        return tokens.pop(0) if tokens[0] in wanted else None

    def bracket():
        value = product()
        while sign := take("+", "-"):
            value = value + (1 if sign == "+" else -1) * product()
        assert take(")", "]"), formula
        return value

    def product():
        value = -factor() if take("-") else factor()
        while tokens[0] not in "+-)]":
            value = value / factor() if take("/") else times(value, factor())
        return value

    def factor():
        value = atom()
        if take("_{x}"):
            value = value[look_up("x")]
        return value**2 if take("²") else value

    def atom():
        token = tokens.pop(0)
        if token in "([":
            return bracket()
        if token in _FUNCTIONS:
            return _FUNCTIONS[token](atom())
        if token in _SUPPLIED:
            return look_up(token)(bracket() if token.startswith("P") else atom())
        return float(token) if token[0].isdigit() else look_up(token)

    value = bracket()
    assert not tokens, formula
    return value
