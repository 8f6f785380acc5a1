"""Whatever the study, the report's sentences agree with results.json and leave no gaps."""

import itertools
import math
import re
from fractions import Fraction

import pytest

import egoreport
from egoreport.present.records import plan_record
from tests.helpers import words
from tests.report.pages import Report, read
from tests.report.studies import plans

GAPS = r"\b(None|nan|inf|Undefined|True|False)\b|\{[{%#]|[%#}]\}|\(\s|\([,;)]|\s[,.;:)](\s|$)"
GAPS += r"|[,;][,;.]|\.\.|not included here|(?<![\d.,])\b1 (networks|members|carers|visits)"
GAPS += r"|\b(\w{2,}) \4\b(?<!\d)|[a-z][.,;][A-Z]"
ANALYSES = {
    ("continuous", "difference"): ("linear mixed model", "comparison of means|ANCOVA"),
    ("binary", "difference"): ("an identity link, an exchangeable", "an identity link and"),
    ("binary", "risk_ratio"): ("a log link, an exchangeable", "a log link and"),
    ("binary", "odds_ratio"): ("a logit link, an exchangeable", "a logit link and"),
    ("count", "rate_ratio"): ("a log link, an exchangeable", "Poisson regression"),
    ("time_to_event", "hazard_ratio"): ("errors clustered by", "Cox model"),
}


def floored(power):
    return min(max(math.floor(round(power * 100, 4)), 1), 99)


def leaves_no_gaps(report, _):
    blocks = re.findall(r"<(p|li|td|th|caption|figcaption)\b[^>]*>(.*?)</\1>", report.markup, re.S)
    for _, block in blocks:
        text = words(re.sub("<code.*?</code>", "code", block.replace("<sub>", "_")))
        found = re.search(GAPS, text)
        assert not found, text[max(found.start() - 60, 0) : found.end() + 40]
    for body in re.findall(r"<tbody>(.*?)</tbody>", report.markup, re.S):
        rows = [re.findall(r"<t[dh].*?</t[dh]>", row, re.S) for row in body.split("</tr>")[:-1]]
        assert rows, "a table has no rows"
        assert all(words("".join(row)) for row in rows), words(body)
        assert any(words("".join(row[1:] or row)).strip("– ") for row in rows), words(body)
    targets = set(re.findall(r'\bid="([^"]+)"', report.markup))
    assert set(re.findall(r'href="#([^"]+)"', report.markup)) <= targets


def counts_add_up(report, results):
    enrolment, design, text = results["enrolment"], report.design, report.statement
    (total,) = read(text, "randomise (?:up to )?# ")
    arms = read(text, r"with # in \w+ intervention arm and # in the control")
    each, control = arms or read(text, ", # in each arm") * 2
    assert total == enrolment["networks"] == each * (design.arms - 1) + control
    if people := read(text, "makes (?:about )?# people in all"):
        assert people == read(report.plain_words, "# people in") == [enrolment["participants"]]
    if ratio := re.search(r"^[^.]*? ([\d:]+:\d+) to ", text):
        first, *_, last = map(Fraction, ratio[1].split(":"))
        assert first / (first + last) == pytest.approx(design.allocation)
    said = read(text, "we expect (?:results|to obtain it) for #") or read(text, "outcome for #")
    assert (said or [enrolment["measured"]]) == pytest.approx([enrolment["analysed"]], abs=0.99)


def the_chain_multiplies_out(report, results):
    if "chain" not in report.labels("table"):
        assert not (report.plan.sized_by or report.plan).primary.required_networks
        return
    (_, _, first), *steps, (_, _, enrolled) = report.table("chain")
    (running,) = read(first, "#")
    assert read(report.statement, "(?:analysis would need|analysis needs|starts from) #") == [
        math.ceil(running)
    ]
    for _, operation, result in steps:
        (factor,), (printed,) = read(operation, "#"), read(result, "#")
        running *= factor if "×" in operation else 1 / factor
        assert running == pytest.approx(printed, abs=0.011, rel=2e-4)
    others = [each for each in results["other_outcomes"] or () if each["primary"]]
    needs = [each["tests"][report.design.primary] for each in (results, *others)]
    sizes = [each["required_networks_exact"] or 0 for each in needs]
    in_all = running / (1 + (report.design.arms - 2) * report.design.allocation)
    assert any(in_all == pytest.approx(size, abs=0.011, rel=2e-4) for size in sizes)
    assert read(enrolled, "#")[0] >= running - 0.011


def power_is_as_calculated(report, results):
    text, design, plan = report.statement, report.design, report.plan
    primary = results["tests"][design.primary]
    shares = (design.arms - 1) * plan.study.primary_outcomes
    alpha = design.alpha / (shares if design.multiplicity == "bonferroni" else 1)
    for sides, level in re.findall(r"at a (one|two)-sided alpha of ([\d.]*\d)", text):
        one_tail = alpha / (2 if design.primary == "joint" else design.sides)
        assert float(level) == pytest.approx(one_tail * (1 + (sides == "two")), rel=5e-3)
    assert "-sided alpha of" in text
    if said := read(text, "has (?:at least )?#% power to"):
        assert said == [floored(primary["power"])]
        assert ("Power falls short" in text) == (said[0] < 100 * design.power)
    else:
        simulated = results["simulation"]["tests"][design.primary]["power"]
        assert read(text, "power[a-z ]* was #%") == pytest.approx([100 * simulated], abs=1)
    if said := read(text, "If the ICC is #, at the end [a-z ]+, [a-z’ ]*power is #%"):
        ends = {end["icc"]: end["power"] for end in results["icc_range"] if end["power"]}
        assert ends[said[0]] == min(ends.values()) <= primary["power"]
        assert said[1] == floored(ends[said[0]])
    if said := read(report.plain_words, "with # [a-z ]+, the chance would be only #%"):
        assert 0.6 <= said[0] / results["enrolment"]["networks"] <= 0.8
        assert said[1] < 100 * design.power


def effects_are_as_planned(report, _):
    text, plan = report.statement, report.plan
    for who, role in plan.inputs.roles.items():
        people = plan.study.terms.of(who).plural
        if not role.difference or report.design.primary in {"individual", "spillover"} - {
            {"index": "individual", "member": "spillover"}[who]
        }:
            continue
        way = "fall" if role.difference < 0 else "rise"
        if role.type == "binary":
            shares = read(text, f"{way} from #% to #% of {people}")
            assert shares == pytest.approx([100 * role.control, 100 * role.treated], rel=5e-3)
        elif role.type == "continuous":
            said = read(text, rf"{way} of (?:[^()]*\()?# SD\)? in the mean among {people}")
            sd = role.values.get("sd", 1)
            assert said == pytest.approx([abs(role.difference) / sd], rel=5e-3)
        else:
            ratios = re.findall(r"(?:rate ratio|hazard ratio of) ([\d.]*\d)", text)
            assert pytest.approx(role.treated / role.control, rel=5e-3) in map(float, ratios)


def drops_no_fact(report, _):
    plan, text, study = report.plan, report.statement, report.plan.study
    who = "index" if study.design.primary == "individual" else study.roles[-1]
    role, pooled = plan.inputs.roles[who], study.design.model == "pooled"
    clustered = pooled or (who == "member" and plan.inputs.sizes.largest > 1)
    assert re.search(ANALYSES[role.type, role.analysis][not clustered], text)
    assert "standard errors" in text
    assert bool(re.search(r"\b[tF] tests?\b", text)) == study.design.small_sample
    if len(study.roles) == 2 or clustered:
        assert read(text, r"\(ICC\) of #") == pytest.approx([plan.inputs.icc], rel=5e-3)
    elif not plan.inputs.has_covariates and study.report.detail != "full":
        assert not re.search("ICC|mixed model|design effect", report.text, re.I)
    said = {
        "interim analys": bool(study.interim.looks),
        "full adherence": study.gives("adherence"),
        "inflation": study.gives("design.inflation"),
        "Bonferroni": study.alpha_per_test < study.design.alpha,
        "cluster autocorrelation": study.gives("visits.cluster_autocorrelation")
        and (study.visits.count > 1 or study.visits.baseline or study.visits.missed > 0),
    }
    assert {phrase: phrase in text for phrase in said} == said
    for given in (study.study.population, study.outcome.source, study.effects.rationale):
        assert (given or "").lower().rstrip(".") in text.lower()
    budget = study.costs.budget
    noted = {
        "What this size can detect": bool(study.design.networks),
        "exceeds the budget": bool(budget and plan.costing.planned.cost > budget),
        "alike under control": pooled,
    }
    assert {phrase: phrase in report.notes for phrase in noted} == noted
    assert 3 <= len(re.findall(r"\.(?: |$)", report.plain_words)) <= 4


def names_only_what_the_design_has(report, _):
    text = words(re.sub(r"<code.*?</code>", "", report.markup)).lower()
    untrue = [f"{t} test" for t in ("overall", "conjunctive") if t not in report.plan.tests]
    if report.design.treated != "indexes":
        untrue += ["spillover", "individual effect", "individual test"]
    for phrase in untrue:
        found = re.search(f".{{0,60}}{phrase}.{{0,40}}", text)
        assert not found, found[0]


def uses_the_studys_terms(report, _):
    if report.plan.study.gives("terms"):
        outside = report.markup.replace(report.section("methods"), "")
        seen = words(outside) + " ".join(re.findall(r'alt="(.*?)"', outside))
        found = re.search(r".{0,60}\b(network|index|member).{0,40}", seen, re.I)
        assert not found, found[0]


CLAIMS = (
    leaves_no_gaps,
    counts_add_up,
    the_chain_multiplies_out,
    power_is_as_calculated,
    effects_are_as_planned,
    drops_no_fact,
    names_only_what_the_design_has,
    uses_the_studys_terms,
)


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.long)])
def test_the_prose_of_random_studies_is_true(seed):
    for plan in itertools.islice(plans(seed), 16):
        print(plan.study.source.text)  # Shown on a failure, whose study is the last.
        report, results = Report(plan), plan_record(plan)
        for claim in CLAIMS:
            claim(report, results)


@pytest.mark.long
def test_the_pdfs_of_random_studies_verify(tmp_path, blank_figures):
    for number, plan in enumerate(itertools.islice(plans(7), 0, 15, 5)):
        print(plan.study.source.text)
        egoreport.build_report(plan.study, folder := tmp_path / str(number), formats="pdf")
        verdict = egoreport.verify_report(folder / "report.pdf")
        assert verdict["matches"], verdict["differences"]
        assert verdict["complete"], verdict["unchecked"]
