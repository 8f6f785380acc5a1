"""The printed formulas, evaluated with a study's inputs, give every number that is worked out."""

import re
from dataclasses import replace

import pytest
from scipy import stats

from egoreport.planning.appendix import numbers as appendix
from egoreport.planning.plan import make_plan
from egoreport.report.loader import MARK, Loader
from egoreport.report.rendering import Renderer
from egoreport.vocabulary import no_progress
from tests.report.calculator import SYMBOL, as_text, equations, evaluate
from tests.report.reviewer import Reviewer
from tests.report.worked_studies import worked_study

# Every outcome type meets both models, and every test meets both a difference and a ratio.
CASES = [
    ("conjunctive", "opposed pooled lost-whole"),
    ("joint", "continuous pooled unequal losses covariates"),
    ("overall", "own-variance visits missed baseline one-sided"),
    ("spillover", "own-variance visits covariates looks"),
    ("individual", "continuous indexes small one-sided"),
    ("spillover", "risk-difference members small"),
    ("joint", "risk-difference separate small"),
    ("conjunctive", "risk-difference pooled unequal"),
    ("individual", "risk-ratio pooled three-arms"),
    ("conjunctive", "risk-ratio own-risk unequal losses"),
    ("overall", "odds-ratio separate"),
    ("overall", "count half-a-year pooled losses"),
    ("joint", "count half-a-year separate visits"),
    ("conjunctive", "staggered-event pooled unequal losses"),
    ("spillover", "event separate unequal"),
    ("spillover", "risk-ratio members margin inflated"),
    ("overall", "continuous separate recruited"),
    ("conjunctive", "own-variance visits baseline fading"),
    ("spillover", "odds-ratio members small"),
]
NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?"
# K is printed to two decimals, and the values that follow from it inherit that rounding.
CLOSE = {"rel": 1e-4, "abs": 1e-9}


def number(text):
    return float(text.replace(",", ""))


def numbers(pattern, text):
    """Return the numbers that stand where the pattern has #, which must be on the page."""
    found = re.search(pattern.replace("#", f"({NUMBER})"), text)
    assert found, f"{pattern!r} is not in {text!r}"
    return [number(part) for part in found.groups()]


@pytest.fixture
def page(tmp_path):
    """Return a study's plan and its methods, with no figure drawn."""
    (tmp_path / "report.html").write_text(MARK + '{% include "methods.html" %}')

    def render(study):
        plan = make_plan(study)
        renderer = Renderer(appendix.make_appendix(plan, no_progress), None, Loader(tmp_path))
        return plan, renderer.render("html")

    return render


def read_formulas(markup):
    """Return the displayed formulas, and the overall effect's two, which stand in sentences."""
    text = as_text(re.sub(r"<math\b.*?</math>", "", markup, flags=re.S))
    overall = [("O", right) for right in re.findall(r"Δ = (\(.*?), for a mean", text)]
    overall += re.findall(r"\b(V) = (\([^.]*)\.", text)
    return (*equations(markup), *overall)


def check_values(step, reviewer):
    """Recompute each ``symbol = number`` of a step, and return how many there were."""
    role, checked = reviewer.role, 0
    pattern = (
        rf"(Index participants|Members) have|(?<![\w)])({SYMBOL})(\^\{{2\}})? = ({NUMBER})(?![\d/])"
    )
    for who, symbol, squared, printed in re.findall(pattern, step):
        if who:
            role = who[0]
            continue
        reader = replace(reviewer, role=role)
        found = reader.aligned_correlation() if symbol == "R" else reader(symbol)
        assert number(printed) == pytest.approx(found ** (2 if squared else 1), **CLOSE), symbol
        checked += 1
    return checked


def power_of(step, test, reviewer):
    """Check a step's critical values, and return the power at its K."""
    pairs = re.findall(rf"value of ({NUMBER}) on (?:2 and )?({NUMBER}) degrees", step)
    for critical, freedom in (map(number, pair) for pair in pairs):
        f_test = stats.f.isf(reviewer("α"), 2, freedom)
        expected = f_test if test == "joint" else reviewer.given(freedom=freedom)("z")
        assert critical == pytest.approx(expected, rel=1e-5)
    return reviewer.power(test, [number(freedom) for _, freedom in pairs])


@pytest.mark.parametrize(("test", "pieces"), CASES)
def test_a_reviewer_with_a_calculator_gets_every_number(page, test, pieces):
    study, inputs = worked_study(test, pieces)
    plan, markup = page(study)
    role = {"individual": "I", "spillover": "M"}.get(test)
    reviewer = Reviewer(read_formulas(markup), inputs, role)
    worked = markup.partition('<ol class="worked">')[2].partition("</ol>")[0]
    *before, solving, independent = map(as_text, re.findall("<li>(.*?)</li>", worked, re.S))
    assert all(check_values(step, reviewer) for step in before)
    for who, lost in zip(("index participants", "members"), inputs["losses"][1:], strict=True):
        if lost:
            assert numbers(f"# for {who}", before[-1]) == pytest.approx([1 - lost], **CLOSE)
    for average, printed in re.findall(rf"(E\[.*?\]) = ({NUMBER})", before[-1]):
        assert number(printed) == pytest.approx(evaluate(average, reviewer), **CLOSE), average

    (single,) = numbers("at K = #", solving)
    solved, factor = reviewer.given(K=single), inputs.get("J", 1) * inputs.get("inflation", 1)
    assert check_values(solving, solved) >= 2
    assert power_of(solving, test, solved) == pytest.approx(0.8, abs=1e-4)
    assert single * factor == pytest.approx(plan.primary.required_networks_exact, **CLOSE)
    if "K" in dict(reviewer.formulas):
        assert reviewer("K") == pytest.approx(single, **CLOSE)
    if "κ" in dict(reviewer.formulas) and not study.design.small_sample:
        in_all = factor * (1 + (study.design.arms - 2) * inputs["p"])
        (textbook,) = numbers("rounding would be #", as_text(markup))
        plain = reviewer.given(K=textbook / in_all, κ=1.0, **{"b_{1}": 1.0, "b_{0}": 1.0})
        assert plain.power(test) == pytest.approx(0.8, abs=1e-4)

    if "no correlation" in independent and not study.design.small_sample:
        (unclustered,) = numbers("give K = #", independent)
        # The correlations that are left once visits, covariates and adherence are allowed for.
        left = dict.fromkeys(("ρ_{m}", "c_{m}", "ρ_{a}", "c_{a}", "ρ_{w}"), 0.0)
        left |= {"H": reviewer("H")} if "covariates" in pieces else {"ρ": 0.0, "c": 0.0}
        assert reviewer.given(K=unclustered, **left).power(test) == pytest.approx(0.8, abs=1e-4)
