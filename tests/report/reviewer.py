"""Someone who redoes the calculation from a study's inputs and the page's formulas alone."""

import re
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from scipy import stats
from scipy.optimize import brentq

from tests import oracles
from tests.report.calculator import evaluate

EFFECTS = {"I": "τ", "M": "δ"}


@cache
def _observed(sizes, losses):
    return np.transpose(list(oracles.observed(dict(sizes), losses)))


@dataclass(frozen=True)
class Reviewer:
    """``role`` (I or M) and ``arm`` (1 or 0) say whom a symbol with no subscript is about.

    ``inputs`` has the study's values by symbol. One that differs by role is a dict, and so is the
    control mean. Without a role, the effect in question is the overall one.
    """

    formulas: tuple[tuple[str, str], ...]
    inputs: dict
    role: str | None = None
    arm: str | None = None
    notes: dict = field(default_factory=dict)

    def given(self, **changes):
        return replace(self, inputs=self.inputs | changes, notes={})

    def __call__(self, symbol):
        key = symbol, self.role, self.arm
        if key not in self.notes:
            self.notes[key] = self._work_out(symbol)
        return self.notes[key]

    def _work_out(self, symbol):
        if symbol in self.inputs:
            value = self.inputs[symbol]
            return value[self.role] if isinstance(value, dict) else value
        if (value := self._in_words(symbol)) is not None:
            return value
        written = [right for left, right in self.formulas if left == symbol and "γ" not in right]
        if written:
            return evaluate(self._of_role(written), self)
        match = re.fullmatch(r"(.)_\{([IMx]?)([01]?)\}", symbol)
        assert match, f"The page does not say how to find {symbol}."
        letter, role, arm = match.groups()
        reader = replace(self, role=self.role if role in "x" else role, arm=arm or self.arm)
        if letter == "b" and any(left == "b_{x1}" for left, _ in self.formulas):
            return self._gradient(arm)["IM".index(role)]
        return reader(f"b_{{{arm}}}" if letter == "b" else letter)

    def _of_role(self, choices):
        """Where the roles' formulas differ, the indexes' comes first."""
        return choices[0 if self.role == "I" else -1]

    def _in_words(self, symbol):
        """Return what the page defines in a sentence."""
        inputs = self.inputs
        if term := re.fullmatch(r"(Σ_\{..\})\^\{([01])\}|(V)_\{([01])\}", symbol):
            whole, arm = filter(None, term.groups())
            return self.given(only_arm=arm)(whole)
        if symbol in ("Σ^{1}", "Σ^{0}"):
            entries = [self(f"Σ_{{{pair}}}{symbol[1:]}") for pair in ("ττ", "τδ", "τδ", "δδ")]
            return np.reshape(entries, (2, 2))
        if symbol == "v" and inputs.get("only_arm", self.arm) != self.arm:
            return 0.0
        if symbol in ("μ", "h"):
            return self._mean(symbol)
        if symbol == "∂P/∂h":
            low, high = (self.given(h=self("h") + step)("P") for step in (-1e-6, 1e-6))
            return (high - low) / 2e-6
        if symbol == "A" and "A" not in dict(self.formulas):
            return (1 - inputs["losses"][0]) * (1 - inputs["losses"][1])
        if symbol == "U":
            made = np.arange(1, inputs["m"] + 1)
            return np.average(1 / made, weights=stats.binom.pmf(made, inputs["m"], 1 - inputs["q"]))
        if symbol in ("i", "j", "E"):
            i, j, chance = _observed(tuple(inputs["sizes"].items()), inputs["losses"])
            return {"i": i, "j": j, "E": lambda values: chance @ values}[symbol]
        return self._of_test(symbol)

    def _of_test(self, symbol):
        inputs, shown = self.inputs, dict(self.formulas)
        if symbol == "V" and self.role and "Σ_{ττ}" in shown:
            return self(f"Σ_{{{EFFECTS[self.role] * 2}}}")
        if symbol == "Δ":
            effect = EFFECTS[self.role] if self.role else "O"
            return self(effect) - inputs.get(effect + "_{0}", 0)
        if symbol in ("w", "w_{x}"):
            weights = np.array([1, inputs["n"]]) / (inputs["n"] + 1)
            return weights if symbol == "w" else weights[self("x")]
        if symbol == "x":
            return "IM".index(self.role)
        if symbol in ("b_{1}", "b_{0}") and "b_{x1}" in shown:
            return self._gradient(symbol[3])
        if symbol == "κ":
            return evaluate(shown.get("κ", "1"), self, np.dot)
        if symbol == "g" and self.role in inputs.get("as_difference", ()):
            return 0.0
        if symbol == "z":
            tail = inputs.get("α_{1}", inputs["α"]) / inputs["sides"]
            return stats.t.isf(tail, inputs.get("freedom", np.inf))
        if symbol == "z_{β}":
            return stats.norm.ppf(inputs["target"])
        return self._of_t_test(symbol) if "freedom" in inputs else None

    def _of_t_test(self, symbol):
        freedom = self.inputs["freedom"]
        if symbol in ("P(T>", "P(T<"):
            law = stats.nct(freedom, self("s"))
            return law.sf if symbol == "P(T>" else law.cdf
        return {"d": freedom, "T_{d}": stats.t(freedom).cdf}.get(symbol)

    def _gradient(self, arm):
        """Return the overall effect's vector b for one arm."""
        formula, fixed = dict(self.formulas)[f"b_{{x{arm}}}"], replace(self, role=None)
        reader = self.given(V=fixed("V"), Δ=fixed("Δ"))
        return np.array([evaluate(formula, replace(reader, role=role), np.dot) for role in "IM"])

    def _mean(self, symbol):
        """Solve the printed model for a group's mean, with γ set by the control group's."""
        models = [equation for equation in self.formulas if "γ" in equation[1]]
        left, right = self._of_role(models)
        control = self.inputs["control"][self.role or "M"]

        def gap(mean, exposed):
            marks = {"Z": exposed and self.role == "I", "G": exposed and self.role == "M"}
            reader = self.given(**{symbol: mean, "γ": 0.0}, **marks)
            return evaluate(left, reader) - evaluate(right, reader)

        highest = 1 - 1e-9 if control < 1 else 99
        return brentq(lambda mean: gap(mean, self.arm == "1") - gap(control, False), 1e-9, highest)

    def power(self, test, freedoms=()):
        """Return a test's power. The page gives that of the tests of both effects in words."""
        level, sides = self.inputs.get("α_{1}", self.inputs["α"]), self.inputs["sides"]
        if test == "joint":
            if freedoms:
                return stats.ncf.sf(stats.f.isf(level, 2, *freedoms), 2, *freedoms, self("λ"))
            return stats.ncx2.sf(stats.chi2.isf(level, 2), 2, self("λ"))
        if test != "conjunctive":
            return (self.given(freedom=freedoms[0]) if freedoms else self)("power")
        margins = []
        for role, freedom in zip("IM", freedoms or (None, None), strict=True):
            part = replace(self.given(freedom=freedom or np.inf), role=role)
            law = stats.nct(freedom, part("s")) if freedom else stats.norm(part("s"), part("κ"))
            margins.append(stats.norm.ppf([law.sf(part("z")), max(law.cdf(-part("z")), 1e-15)]))
        r = self.aligned_correlation()
        return sum(
            stats.multivariate_normal.cdf([h, k], cov=np.eye(2) + (1 - np.eye(2)) * r * a * b)
            for h, a in zip(margins[0][:sides], (1, -1), strict=False)
            for k, b in zip(margins[1][:sides], (1, -1), strict=False)
        )

    def aligned_correlation(self):
        return self("R") * np.sign(self("τ") * self("δ"))
