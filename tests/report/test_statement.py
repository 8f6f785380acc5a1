"""Page one says what the trial is, in its own words, with one verdict."""

from dataclasses import replace

import pypdfium2
import pytest

import egoreport
from egoreport.planning.cautions.simulation import about_simulation
from egoreport.planning.checks.verdict import NotRun
from egoreport.planning.plan import formula_plan, full_plan
from egoreport.report.document import Document
from egoreport.report.printed import printed_values
from egoreport.report.proof.sealing import make_pdf
from egoreport.report.rendering import report_text
from egoreport.report.statement import page_one
from egoreport.vocabulary import no_progress
from tests.helpers import BINARY, EVENT_TIME, INDEXES_ONLY, MEMBERS_ONLY, SAMPLES, UNLIKE, study
from tests.report.pages import TERMS, read

# Three contacts a household, 20% of whom have the outcome under control.
HOUSEHOLDS = TERMS | {
    "outcome": {"type": "binary", "variance": None, "control_risk": 0.2},
    "effects": {"individual": None, "spillover": 0.5, "scale": "efficacy"},
    "design": {"measured": "members", "treated": "members", "members": 3},
}
RATIO = {"analysis": {"scale": "risk_ratio"}}


def said(*bases, **tables):
    """Return page one's words, with no automatic check."""
    found = page_one(full_plan(study(*bases, **tables), no_progress))
    return " ".join([found["statement"], *found["notes"], found["plain_words"]])


def test_a_household_trial_reads_as_its_statistician_would_write_it():
    about = {
        "population": "households of outpatients with confirmed influenza",
        "intervention": "A single dose of antiviral",
        "control": "Placebo.",
    }
    outcome = {"name": "confirmed influenza by day 10", "icc_range": [0.05, 0.2]}
    outcome["source"] = "the placebo arm of an earlier household trial"
    why = {"rationale": "A smaller benefit would not change guidelines."}
    trial = study(
        HOUSEHOLDS, RATIO, study=about, outcome=outcome, effects=why, loss={"members": 0.1}
    )
    result = egoreport.statement(trial)
    who, effect, size = result["statement"].split("\n\n")
    assert who == (
        "We will randomise 172 households 1:1 to a single dose of antiviral or to placebo, 86 in "
        "each arm. The trial is among households of outpatients with confirmed influenza. Each "
        "household has an index patient and 3 contacts, which makes 688 people in all. The "
        "intervention is given only to the contacts. The outcome is measured in the 516 contacts, "
        "and we expect to obtain it for 464 of them."
    )
    assert effect.startswith(
        "The primary outcome is confirmed influenza by day 10. The trial has 80% power to detect a "
        "fall from 20% to 10% of contacts (risk ratio 0.50, an efficacy of 50%), at a two-sided "
        "alpha of 0.05. A smaller benefit would not change guidelines."
    )
    assert effect.endswith("come from the placebo arm of an earlier household trial.")
    # 393.72 × 1.17836 ÷ 0.9 ÷ 3 = 171.83, from explicit matrices.
    assert read(size, r"would need #. .* effect of # .* of #% .* # contacts in # households") == [
        *(394, 1.18, 10, 516, 172)
    ]
    assert read(size, "In # simulated trials, power was #%") == pytest.approx([4000, 80], abs=1)
    assert size.endswith("power is 73%.")
    assert "from 20 in 100 to 10 in 100" in result["plain_words"]
    # The few events are warned of, but the check has settled that for page one.
    assert "events" in result["warnings"][0]
    assert [note.partition(".")[0] for note in result["notes"]] == ["Verdict"]
    assert len(result["statement"].split()) < 250


def test_a_trial_that_simulation_finds_too_small_is_told_so_once_with_the_size_that_would_do():
    few = {"outcome": {"control_risk": 0.05, "icc": 0.3}, "effects": {"spillover": 0.75}}
    result = egoreport.statement(
        study(HOUSEHOLDS, RATIO, few, design={"members": 15, "power": 0.9})
    )
    statement, verdict = result["statement"], result["notes"][0]
    assert "randomise 274 households" in statement
    assert "has 86% simulated power" in statement
    assert "has 90% power" not in statement
    assert "short of the 90% target, which would take about 310 households" in statement
    assert "About 310 households" in verdict
    assert "simulation.size" in verdict
    assert "about an 86% chance" in result["plain_words"]
    assert "may be out" not in " ".join(result["notes"])


def test_trials_that_could_not_be_analysed_are_not_counted_and_confirm_nothing():
    rare = {"outcome": {"control_risk": 0.05}, "effects": {"spillover": 0.95}}
    result = egoreport.statement(study(HOUSEHOLDS, rare, simulation={"trials": 400}))
    (fitted,) = read(result["statement"], "In the # of 400 simulated trials that could be analysed")
    assert 100 < fitted < 200  # With 0.5 events expected, about 40% of intervention arms have any.
    assert "could not be analysed for the rest to confirm" in result["notes"][0]


def test_too_many_false_positives_come_with_their_remedy():
    tiny = {"effects": {"spillover": 2}, "design": {"networks": 4}}
    text = said(MEMBERS_ONLY, tiny, simulation={"trials": 2000})
    (rate,) = read(text, "but the type I error was #%, above the nominal 5%")
    assert rate > 7
    assert "design.small_sample = true" in text
    assert "large-sample tests tend" not in text


def test_a_caution_stays_where_the_check_could_not_run():
    plan = formula_plan(study(HOUSEHOLDS, RATIO, design={"networks": 100}))
    notes = " ".join(page_one(replace(plan, verdict=NotRun(True, "too_large")))["notes"])
    assert "only 15 events are expected among contacts in the intervention arm" in notes
    assert "Verdict" not in notes


def test_failed_fits_are_reported_beside_the_verdict():
    plan = full_plan(study(HOUSEHOLDS, RATIO, simulation={"trials": 100}), no_progress)
    check = replace(plan.check, failed_fits=20)
    plan = replace(plan, check=check, cautions=tuple(about_simulation(check)))
    expected = "failed in 20.0% of the simulated trials, which count as not significant"
    assert expected in " ".join(page_one(plan)["notes"])


CASES = [
    ([{}], ["No allowance is made for loss", "with 156 networks"], ["short of", "Verdict"]),
    ([{}], ["20.0% for the individual effect and 10.4% for the spillover"], ["κ", "marginal"]),
    ([{"design": {"networks": 400}}], ["196 networks would give the 80%"], ["would be only"]),
    (
        [{"design": {"networks": 194}}],
        ["has 79% power", "which would take 196"],
        ["has 80% power t"],
    ),
    ([{"design": {"networks": 5000}}], [">99% power"], ["100%"]),
    ([{"design": {"networks": 20}}], ["Caution. With so few networks"], []),
    ([{"design": {"allocation": 0.6667}}], ["networks 2:1 to"], ["66.67"]),
    ([{"design": {"sides": 1, "primary": "joint"}}], ["two-sided alpha"], ["one-sided alpha"]),
    ([{"outcome": {"icc_range": [0.05, 0.1]}}], ["no lower at either end"], ["If the ICC"]),
    ([BINARY], ["from 30% to 15% of index participants (15 percentage points)"], ["SD)"]),
    (
        [BINARY, MEMBERS_ONLY, {"effects": {"spillover": 0.1, "scale": "difference"}}],
        ["a rise from 30% to 40% of members", "will raise the number"],
        ["risk"],
    ),
    (
        [MEMBERS_ONLY, TERMS, {"design": {"members": 1}, "outcome": {"icc": None}}],
        ["and a contact,", "a comparison of means", "normal approximation"],
        ["ICC", "mixed model", "design effect", "t test"],
    ),
    (
        [
            INDEXES_ONLY,
            {"visits": {"baseline": True, "correlation": 0.5}},
            {"design": {"small_sample": True}},
        ],
        ["by ANCOVA", "a t test"],
        ["network", "normal approximation"],
    ),
    (
        [HOUSEHOLDS, {"design": {"arms": 3}, "study": {"intervention": ["drug A", "drug B"]}}],
        [
            "1:1:1 to drug A, to drug B or to control",
            "0.025 (0.05 divided among two",
            "each comparison",
        ],
        [],
    ),
    # The published boundaries are 3.7103, 2.5114 and 1.9930.
    (
        [EVENT_TIME, MEMBERS_ONLY, {"interim": {"looks": 3}}],
        [
            "events among members",
            "is 0.000207 and 0.012 at those",
            "0.0462 at the final",
            "to harm",
        ],
        [],
    ),
    (
        [
            HOUSEHOLDS,
            {"effects": {"spillover": 0, "spillover_margin": 0.05, "scale": "difference"}},
        ],
        ["804 households", "non-inferiority", "one-sided alpha of 0.025", "fewer than 25 in 100"],
        ["to detect"],
    ),
    (
        [HOUSEHOLDS, RATIO, {"effects": {"spillover": 0.7, "spillover_margin": 0.3}}],
        ["150 households", "rule out an efficacy of 30% or below", "wholly above"],
        ["non-inferiority"],
    ),
    # Each arm is a mixture: 0.2 − 0.8 × 0.1 and 0.2 − 0.1 × 0.1.
    (
        [HOUSEHOLDS, {"adherence": {"intervention": 0.8, "contamination": 0.1}}],
        ["80% of contacts in the intervention arm", "a fall from 19% to 12% of contacts"],
        [],
    ),
    (
        [HOUSEHOLDS, {"recruitment": {"members": 0.4, "indexes": 0.5}, "loss": {"members": 0.1}}],
        ["randomise 390 households", "approach about 780", "40% of the contacts to enrol"],
        [],
    ),
    (
        [HOUSEHOLDS, {"outcome": {"icc": None, "design_effect": 1.5}}],
        ["design effect of 1.50 at enrolment", "(ICC) of 0.25"],
        [],
    ),
    (
        [HOUSEHOLDS, {"design": {"inflation": 1.2, "inflation_reason": "Clinics will differ."}}],
        ["randomise 190 households", "an inflation of 1.20", "Clinics will differ."],
        [],
    ),
    (
        [MEMBERS_ONLY, {"outcome": {"variance": None}, "effects": {"scale": "standardised"}}],
        ["a fall of 0.35 SD in the mean"],
        ["standard deviation (SD) of"],
    ),
]


@pytest.mark.parametrize(("bases", "present", "absent"), CASES)
def test_page_one_changes_with_the_study(bases, present, absent):
    text = said(*bases)
    assert [phrase for phrase in present if phrase not in text] == []
    assert [phrase for phrase in absent if phrase in text] == []


@pytest.mark.parametrize("path", SAMPLES + UNLIKE, ids=lambda path: path.stem)
def test_a_statement_is_two_to_four_paragraphs_of_a_length_to_paste(path):
    read = egoreport.read_study(path)
    statement = page_one(formula_plan(read))["statement"]
    about, outcome = read.study, read.outcome
    own = (about.population, *about.interventions, about.control, outcome.name, outcome.source)
    theirs = " ".join(filter(None, (*own, read.effects.rationale)))
    assert 2 <= len(statement.split("\n\n")) <= 4
    assert len(statement.split()) - len(theirs.split()) < 360


def test_the_longest_text_loses_no_fact_and_a_long_word_stays_on_the_page():
    long, word = ("Wordy " * 333).strip(), "W" * 120
    others = {"name": word, "source": word, "sd": 1, "icc": 0.1, "spillover": 0.2}
    tables = {
        "study": dict.fromkeys(["title", "protocol_id", "authors", "control"], long),
        "outcome": {"name": long, "unit": word, "sd": 1, "icc": 0.1, "source": long},
        "effects": {"spillover": 0.3, "rationale": long},
        "design": {"measured": "members", "members": 3, "arms": 10, "networks": 200},
        "loss": {"networks": 0.1, "members": 0.1},
        "other_outcomes": [others],
    }
    plan = formula_plan(egoreport.read_study(tables))
    statement = page_one(plan)["statement"]
    kept = ["linear mixed model", "(ICC) of 0.10", "Bonferroni", "falls short", "10% of networks"]
    assert [phrase for phrase in kept if phrase not in statement] == []
    assert statement.count(long) == 4
    pdf, remarks = make_pdf(Document(report_text(plan)), b"", b"", printed_values(plan))
    assert remarks.notices == []
    for page in pypdfium2.PdfDocument(pdf):
        text = page.get_textpage()
        right = max(text.get_rect(at)[2] for at in range(text.count_rects()))
        assert right < page.get_width() - 55
