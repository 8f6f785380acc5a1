"""Whatever the study, the report's sentences agree with results.json and leave no gaps."""

import itertools
import math
import re
from fractions import Fraction

import pytest

from egoreport.planning.appendix.numbers import make_appendix
from egoreport.present.records import plan_record
from egoreport.report.figures import Figures
from egoreport.report.loader import Loader
from egoreport.report.rendering import Renderer
from egoreport.vocabulary import no_progress
from tests.helpers import statement, words
from tests.report.studies import plans

NUMBER = r"[<>]?(−?\d[\d,]*(?:\.\d+)?)"
GAPS = (
    r"\b(None|nan|inf|Undefined|True|False)\b|\{[{%#]|[%#}]\}|\(\s*[,;)]|\s[,.;)](\s|$)|[,;][,;.]"
)
GAPS += r"|not included here|(?<![\d.,])\b1 (networks|members|visits)|\b(\w{2,}) \4\b(?<!\d)"
ANALYSES = {
    ("continuous", "difference"): ("linear mixed model with a random", "linear regression"),
    ("binary", "difference"): ("an identity link, an exchangeable", "an identity link"),
    ("binary", "risk_ratio"): ("a log link, an exchangeable", "a log link"),
    ("binary", "odds_ratio"): ("a logit link, an exchangeable", "a logit link"),
    ("count", "rate_ratio"): ("a log link, an exchangeable", "negative binomial regression"),
    ("time_to_event", "hazard_ratio"): ("Cox model with working independence", "Cox model"),
}


class Report:
    """A rendered report, without the study file's own text, beside its results."""

    def __init__(self, plan):
        appendix = make_appendix(plan, no_progress)
        markup = Renderer(appendix, Figures(appendix), Loader(None)).text()
        self.markup = re.sub(r"<(style|pre)>.*?</\1>", "", markup, flags=re.S)
        self.plan, self.design, self.results = plan, plan.study.design, plan_record(plan)
        self.statement = statement(markup)
        self.page_one = words(self.markup.partition('<h2 id="design">')[0])
        self.primary = self.results["tests"][self.design.primary]
        self.by_formula = plan.formula_trusted and not plan.study.simulation.size


def read(text, pattern):
    """Return the numbers at each # of the pattern, or None if the text does not say it."""
    match = re.search(pattern.replace("#", NUMBER), text)
    return match and [float(n.replace(",", "").replace("−", "-")) for n in match.groups()]


def floored(power):
    return min(max(math.floor(round(power * 1000, 3)) / 10, 0.1), 99.9)


def leaves_no_gaps(report):
    for block in re.findall(
        r"<(p|li|td|th|caption|figcaption)\b[^>]*>(.*?)</\1>", report.markup, re.S
    ):
        text = words(block[1].replace("<sub>", "_"))
        found = re.search(GAPS, text)
        assert not found, text[max(found.start() - 60, 0) : found.end() + 40]
    for body in re.findall(r"<tbody>(.*?)</tbody>", report.markup, re.S):
        rows = [re.findall(r"<t[dh].*?</t[dh]>", row, re.S) for row in body.split("</tr>")[:-1]]
        assert rows, "a table has no rows"
        assert all(words("".join(row)) for row in rows), words(body)
        assert any(words("".join(row[1:] or row)).strip("– ") for row in rows), words(body)
    targets = set(re.findall(r'\bid="([^"]+)"', report.markup))
    assert set(re.findall(r'href="#([^"]+)"', report.markup)) <= targets


def counts_add_up(report):
    enrolment, design = report.results["enrolment"], report.design
    total, each, control = read(report.statement, r"enrol # [a-z ]+, # in [a-z ]+ and # in the")
    assert total == enrolment["networks"] == each * (design.arms - 1) + control
    assert read(report.page_one, "involve [a-z ]*# people") == [enrolment["participants"]]
    first, *_, last = re.search(r"randomised ([\d.:]*\d)", report.statement)[1].split(":")
    assert Fraction(first) / (Fraction(first) + Fraction(last)) == pytest.approx(design.allocation)
    if said := read(report.statement, "We expect about # events in all"):
        events = report.results["expected_events"]
        in_control = sum(count for group, count in events.items() if group.startswith("control"))
        expected = in_control + (sum(events.values()) - in_control) * (design.arms - 1)
        assert said == pytest.approx([expected], abs=0.51)


def power_is_as_calculated(report):
    text, design = report.statement, report.design
    shares = (design.arms - 1) * report.plan.study.primary_outcomes
    alpha = design.alpha / (shares if design.multiplicity == "bonferroni" else 1)
    assert read(text, "alpha of #") == pytest.approx([alpha], rel=5e-3)
    assert ("one-sided" in text) == (design.sides == 1 and design.primary != "joint")
    (target,) = read(report.page_one, "target of #%")
    assert target == pytest.approx(100 * design.power)
    (power,) = read(text, "ower (?:in each comparison )?is (?:at least )?#%")
    if report.by_formula:
        assert power == floored(report.primary["power"])
        assert ("Power falls short" in text) == (power < target)
    elif report.plan.check:
        simulated = report.results["simulation"]["tests"][design.primary]["power"]
        assert "Simulated power" in text
        assert power == pytest.approx(100 * simulated, abs=0.101)
    if said := read(report.page_one, "At an ICC of #, the [a-z]+ end [a-z ]+, power is #%"):
        worse = min(filter(lambda end: end["power"], report.results["icc_range"]), key=by_power)
        assert said == [worse["icc"], floored(worse["power"])]
        assert said[1] < power or power == 99.9
    if said := read(report.page_one, "smaller study, of # [a-z]+, would have a chance of only #%"):
        assert 0.6 <= said[0] / report.results["enrolment"]["networks"] <= 0.8
        assert said[1] < target
    for need, power, verdict in re.findall(
        rf"(?:indexes|members|networks) {NUMBER} {NUMBER}% (yes|no)\b", report.page_one
    ):
        assert (verdict == "yes") == (float(power) >= target)
        assert int(need.replace(",", "")) in [
            each["required_networks"] for each in report.results["tests"].values()
        ]


def by_power(end):
    return end["power"]


def effects_are_as_planned(report):
    for who, role in report.plan.inputs.roles.items():
        people = {"index": "indexes", "member": "members"}[who]
        if not role.difference:
            continue
        if risks := read(report.statement, f"in risk from #% to #% in {people}"):
            assert risks == pytest.approx([100 * role.control, 100 * role.treated], rel=5e-3)
            way = "fall" if risks[1] < risks[0] else "rise"
            assert re.search(rf"{way} in risk from \S+ to \S+ in {people}", report.statement)
        elif ratio := read(report.statement, f"ratio of # in {people}"):
            assert ratio == pytest.approx([role.treated / role.control], rel=5e-3)
        else:
            said = read(report.statement, rf"difference of #[a-z ]* \(# SD\) in {people}")
            assert said == pytest.approx([role.effect, role.written], rel=5e-3)


def says_what_is_never_cut(report):
    plan, text, page = report.plan, report.statement, report.page_one
    role = list(plan.inputs.roles.values())[-1]
    clustered = report.design.measured != "indexes"
    assert ANALYSES[role.type, role.analysis][not clustered] in text
    assert "standard errors" in text
    assert read(text, r"correlation within networks, [a-z ]+ \(ICC\) of #") == (
        [plan.study.outcome.icc] if clustered else None
    )
    if said := read(page, "would need # networks[a-z ]*, #% (?:more|fewer) than ours"):
        ours = report.primary["required_networks"]
        assert said[1] == pytest.approx(100 * abs(said[0] / ours - 1), abs=0.5)
        assert ("% more than ours" in page) == (said[0] > ours)
    assert ("marginal" in page) == plan.inputs.has_ratio
    assert ("What this size can detect" in page) == bool(report.design.networks)
    assert ("stop early" in text) == bool(plan.study.interim.looks)
    budget = plan.study.costs.budget
    assert ("exceeds the budget" in page) == bool(budget and plan.costing.planned.cost > budget)
    risk = read(page, "the type I error is #% for the [a-z]+ test and #% for")
    errors = plan.pooled_risk and [100 * e for e in plan.pooled_risk.type_1_error.values()]
    if errors and report.design.primary == "spillover":
        errors.reverse()
    assert risk == (pytest.approx(errors, abs=0.101) if report.design.model == "pooled" else None)
    assert 120 <= len(text.split()) <= 280


def names_only_what_the_design_has(report):
    text = words(re.sub(r"<code>.*?</code>", "", report.markup)).lower()
    text = re.sub(r"fang et al\. \[1\], which is for [^;.]*", "", text)  # Not this trial.
    untrue = [
        f"{test} test" for test in ("overall", "conjunctive") if test not in report.plan.tests
    ]
    if report.design.treated != "indexes":
        text = re.sub(r"(not a|no) spillover", "", text)
        untrue += ["spillover", "individual effect", "individual test", "never treated"]
    if report.design.treated == "members":
        untrue.append("(?<!un)treated index")
    if report.design.treated == "indexes":
        untrue.append("(?<!un)treated member")
    if len(report.plan.tests) < 5:
        untrue += ["five tests", "five hypotheses"]
    for phrase in untrue:
        found = re.search(f".{{0,60}}{phrase}.{{0,40}}", text)
        assert not found, found[0]


CLAIMS = (
    leaves_no_gaps,
    counts_add_up,
    power_is_as_calculated,
    effects_are_as_planned,
    says_what_is_never_cut,
    names_only_what_the_design_has,
)


@pytest.mark.parametrize("seed", range(2))
def test_the_prose_of_random_studies_is_true(seed):
    for plan in itertools.islice(plans(seed), 16):
        print(plan.study.source.text)  # Shown on a failure, whose study is the last.
        report = Report(plan)
        for claim in CLAIMS:
            claim(report)
