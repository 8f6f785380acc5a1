"""The investigator's text goes inside a sentence only where it reads as part of one."""

import pytest

from egoreport.report.views.phrases import phrase


@pytest.mark.parametrize(
    ("typed", "inline"),
    [
        ("placebo", "placebo"),
        ("Usual care.", "usual care"),
        ("A leaflet", "a leaflet"),
        *((name, name) for name in ("A", "A plus B", "An-Najah standard care")),
        ("Levofloxacin for six months", "levofloxacin for six months"),
        ("Zambian women who are pregnant", "Zambian women who are pregnant"),
        ("HIV self-testing (2 kits; oral)", "HIV self-testing (2 kits; oral)"),
        ("Standard Days Method", "Standard Days Method"),
        ("whether the contact is infected", "whether the contact is infected"),
        ("the trial of Smith et al. (2020)", "the trial of Smith et al. (2020)"),
        ("2.5 mg daily", "2.5 mg daily"),
    ],
)
def test_a_phrase_fits_and_loses_only_a_capital_that_names_nothing(typed, inline):
    found = phrase(typed, 'name = "resistance to levofloxacin"')
    assert (found.fits, found.inline.striptags()) == (True, inline)


@pytest.mark.parametrize(
    ("typed", "whole", "is_sentence"),
    [
        ("participants receive a leaflet", "Participants receive a leaflet.", True),
        ("Two visits. Each lasts an hour.", "Two visits. Each lasts an hour.", False),
        ("Nurses coach carers.", "Nurses coach carers.", False),
        ("We guessed these.", "We guessed these.", True),
        ("based on our pilot", "based on our pilot.", False),
        ("none", "none.", False),
        ("Smith et al.", "Smith et al.", False),
        ("Is it enough?", "Is it enough?", True),
    ],
)
def test_other_text_stands_after_a_colon_with_one_full_stop(typed, whole, is_sentence):
    found = phrase(typed)
    assert (found.fits, found.whole.striptags(), found.is_sentence) == (False, whole, is_sentence)
