"""The field's own words as keys, as investigators of several kinds of trial would type them."""

import pytest

import egoreport
from egoreport.study import lexicon
from egoreport.study.keys import KEYS
from tests.helpers import BINARY, COUNT, EVENT_TIME, toml

# What the message must hold, and the names that should lead there from any table.
ANYWHERE = {
    'spillover = 0.7 there, with scale = "efficacy"': "efficacy vaccine_efficacy VE "
    "protective_efficacy relative_risk_reduction indirect_effectiveness percent_reduction",
    'individual = 0.7 there, with scale = "efficacy"': "direct_efficacy index_ve",
    '"risk_ratio"': "relative_risk RR risk_ratio prevalence_ratio",
    '"odds_ratio"': "odds_ratio OR",
    '"hazard_ratio"': "hazard_ratio HR",
    '"rate_ratio"': "IRR incidence_rate_ratio",
    '"treated"': "treated_risk intervention_risk risk_treatment p1 vaccine_attack_rate "
    "intervention_mean",
    '"difference"': "risk_difference ARR absolute_risk_reduction mean_difference",
    '"standardised"': "cohens_d effect_size SMD",
    "effects.spillover ": "indirect delta partner_effect spillover_effect mcid",
    "effects.individual ": "direct tau direct_effect patient_effect actor_effect",
    "effects.spillover_margin": "margin ni_margin non_inferiority noninferiority_margin null_value",
    "effects.individual_margin": "index_margin",
    "outcome.design_effect": "deff DE VIF variance_inflation_factor",
    "outcome.icc ": "rho intraclass_correlation intracluster_correlation household_icc "
    "dyadic_correlation nonindependence within_couple_correlation",
    "outcome.icc_range": "icc_upper icc_ci",
    "outcome.control_risk": "baseline_risk attack_rate secondary_attack_rate SAR p0 prevalence "
    "placebo_risk control_proportion event_rate incidence",
    "outcome.sd": "sigma standard_deviation stdev pooled_sd",
    "outcome.control_mean": "baseline_mean mean_control",
    "design.members ": "cluster_size household_size n m contacts_per_index "
    "mean_cluster_size n_partners ring_size",
    "design.members_sd": "members_cv cv cluster_size_sd coefficient_of_variation",
    "design.members_max": "max_cluster_size max_contacts",
    "design.networks": "k n_clusters n_couples number_of_dyads sample_size",
    "design.allocation": "allocation_ratio randomisation_ratio p",
    "design.alpha": "significance sig_level type_1_error confidence_level",
    "design.power": "beta target_power",
    "design.sides": "two_sided tails",
    "design.arms": "n_arms groups",
    "design.inflation": "inflation_factor",
    "loss.members": "attrition loss_to_follow_up ltfu dropout dropout_rate retention "
    "partner_attrition",
    "loss.networks": "household_attrition couple_dropout excluded_households",
    "loss.indexes": "index_loss patient_withdrawal",
    "recruitment.members": "consent consent_rate refusal participation partner_enrolment_rate",
    "recruitment.indexes": "index_consent",
    "adherence.intervention": "compliance non_adherence coverage",
    "adherence.contamination": "crossover drop_in",
    "visits.count": "waves timepoints n_visits repeated_measures",
    "visits.correlation": "test_retest_reliability autocorrelation within_person_correlation",
    "visits.baseline_correlation": "pre_post_correlation",
    "visits.cluster_autocorrelation": "CAC",
    "interim.looks": "interim_analyses n_looks",
    "interim.spending": "alpha_spending",
    "covariates.r2_within": "r_squared",
    "costs.per_member": "cost_per_contact",
    "does not plan for": "stratification futility equivalence_margin",
}


def said(table, name, *bases):
    value = "text" if table == "terms" or name == "alpha_spending" else 70
    text = (
        toml(*bases, **{table: {name: value}}) if table else f"{name} = {value!r}\n{toml(*bases)}"
    )
    with pytest.raises(egoreport.InputError) as caught:
        egoreport.parse_study(text)
    [problem] = caught.value.problems
    return problem.message


@pytest.mark.parametrize("expected", ANYWHERE)
def test_a_word_of_the_field_leads_to_its_key_from_any_table(expected):
    tables = ("", "outcome", "effects", "design", "assumptions")
    found = {(t, name): said(t, name, BINARY) for name in ANYWHERE[expected].split() for t in tables
             if f"{t}.{name}" not in KEYS}  # fmt: skip
    assert {place: text for place, text in found.items() if expected not in text} == {}


@pytest.mark.parametrize(
    ("table", "name", "base", "expected"),
    [
        ("outcome", "k", COUNT, "outcome.dispersion"),
        ("outcome", "incidence", COUNT, "outcome.control_rate"),
        ("effects", "rr", COUNT, '"rate_ratio"'),
        ("design", "attrition", EVENT_TIME, "outcome.dropout "),
        ("design", "duration", EVENT_TIME, "outcome.follow_up"),
        ("outcome", "risk_period", EVENT_TIME, "outcome.risk_time"),
        ("outcome", "median_survival", EVENT_TIME, "0.693"),
        ("loss", "contacts", {}, "loss.members"),
        ("loss", "households", {}, "loss.networks"),
        ("loss", "rate", {}, "loss.members"),
        ("consent", "contacts", {}, "recruitment.members"),
        ("effects", "partner", {}, "effects.spillover"),
        ("effects", "index", {}, "effects.individual"),
        ("terms", "cluster", {}, "terms.network"),
        ("terms", "members", {}, "terms.member"),
        ("index_outcome", "rho", {}, "index_outcome.correlation"),
        ("index_outcome", "attack_rate", BINARY, "index_outcome.control_risk"),
        ("outcome", "index_risk", BINARY, "index_outcome.control_risk"),
        ("sensitivity", "attrition", {}, "sensitivity.member_loss"),
        ("sensitivity", "cluster_size", {}, "sensitivity.members"),
        ("design", "contacts", {}, "design.members "),
        ("design", "households", {}, "design.networks"),
        ("effects", "members", {}, "effects.spillover"),
        ("effects", "treated", BINARY, 'scale = "treated"'),
        ("effects", "power", {}, "design.power"),
        ("outcome", "control", BINARY, "outcome.control_risk"),
        ("outcome", "correlation", {}, "outcome.icc"),
        ("design", "follow_up", BINARY, "outcome.name"),
        ("visits", "rho", {"visits": {"correlation": 0.5}}, "visits.correlation"),
        ("interim", "n", {}, "interim.looks"),
        ("adherence", "control", {}, "adherence.contamination"),
        ("household", "size", {}, "without its index"),
        ("design", "members_mx", {}, "design.members_max"),
        ("design", "colour", {}, "[design] takes"),
    ],
)
def test_the_table_and_the_type_of_outcome_decide_between_meanings(table, name, base, expected):
    assert expected in said(table, name, base)


def test_every_kind_leads_to_a_real_key():
    words = {"effect": "spillover", "people": "members", "whom": "members"}
    assert {kind.key.format(**words) for kind in lexicon._KINDS if kind.key} - set(KEYS) == set()
