"""The investigator's own text, and whether it can stand inside one of our sentences.

A key such as ``study.control`` may hold "placebo" or three sentences. A wrong guess that it is a
phrase breaks the grammar, so anything doubtful is set after a label, where all text fits.
"""

import re
from dataclasses import dataclass

from markupsafe import Markup

from egoreport.study.nouns import capital

_ABBREVIATION = re.compile(r"(?i)\b(e\.g|i\.e|et al|vs|etc|no|approx|cf|st|dr|[a-z])\.")
_VERB = re.compile(
    r"(?i)\b(is|are|was|were|will|shall|would|should|could|can|cannot|must|might|has|have|had|does"
    r"|receives?|gets?|attends?|takes?|took|gives|gave|found|showed|shows|saw|comes?|came|means"
    r"|consists?|comprises?|includes?|involves?|continues?|remains?|seems?|matters?|suggests?)\b"
)
# A verb after one of these belongs to a clause within the phrase.
_CLAUSE = re.compile(
    r"(?i)\b(who|whom|whose|that|which|whether|if|when|where|how|while|until|once|to)\b"
)
# No noun phrase opens with one of these.
_NO_NOUN = re.compile(
    r"(?i)(we|they|it|this|these|there|from|in|among|at|on|by|to|for|with|as|per|see|based|taken"
    r"|assumed|estimated|derived|chosen|given|not|none|nothing|n/a|illustrative|unknown|because)\b"
)
# A capital on one of these only marks the start of the text.
_COMMON = re.compile(
    r"(An?|The|Our|Its|Their|No|Any|All|One|Two|Three|Four|Five|Six|Eight|Ten|Twelve|Single|Usual"
    r"|Standard|Routine|Placebo|Daily|Weekly|Monthly|Adults?|People|Patients?|Participants?|Women"
    r"|Men|Children|Adolescents?|Households?|Families|Couples|Time|Number|Incidence|Change|Mean"
    r"|Whether|Confirmed|Pilot|Peer|Brief|Oral|Enhanced|Delayed|Waiting|Baseline|Total"
    r"|District|Clinic|Hospital|National|Local|Previous|Data|Community|Pregnant|Healthy|Older|Young"
    r"|Mothers|Infants|Students|Nurse|Home|Text|Group|Surveillance|Registry|Training|Counselling"
    r"|Screening|(?!Ital|Sicil|Jul|Alfr|Med)\w{3,}(ly|ed|tions?|ments?))\b"
)
# "A" is the name of an arm in "A" and in "A plus B".
_ARTICLE = re.compile(r"An? (?!(plus|and|or|with|without|then|alone|only|at|for|in)\b)\w")
_DETERMINER = re.compile(r"(?i)(an?|the|our|its|their|one|two|three|four|five|several|\d+) ")
_MOST_WORDS = 18
# Longer text between a capital and a full stop may be a sentence whose verb we do not know.
_MOST_WORDS_IF_PUNCTUATED = 2


@dataclass(frozen=True)
class Phrase:
    """Text as ``typed``; as it stands ``inline``, if it ``fits``; and ``whole``, with a full stop.

    It ``is_sentence`` if it can stand alone between our sentences. ``has_article`` tells "a pilot
    study" from "pilot study", which cannot follow "from".
    """

    typed: Markup
    inline: Markup
    whole: Markup
    fits: bool
    is_sentence: bool
    has_article: bool

    def __html__(self) -> str:
        return self.typed


def own_words(text: str) -> Markup:
    """Return the investigator's words, marked as not ours for `verify`."""
    return Markup("<span data-own>{}</span>").format(text)


def phrase(text: str | None, context: str = "", most_words: int = _MOST_WORDS) -> Phrase | None:
    """Judge a text. ``context`` is the rest of the study, which shows what is a proper noun."""
    if not text:
        return None
    bare = _ABBREVIATION.sub(r"\1", text)
    outside = re.sub(r"\([^()]*\)", "", bare)
    has_verb = bool(_VERB.search(_CLAUSE.split(outside)[0]))
    breaks = re.search(r"[.!?。]\s+\S|[!?;]|:\s", outside)
    ends = re.search(r"[.!?。][)\"”’']?$", text)
    if ends and text[0].isupper():
        most_words = _MOST_WORDS_IF_PUNCTUATED
    fits = not (has_verb or breaks or _NO_NOUN.match(text)) and len(text.split()) <= most_words
    is_sentence = has_verb or bool(
        ends and text[0].isupper() and (_VERB.search(outside) or re.match("(We|They|It) ", text))
    )
    inline = text.removesuffix(".") if bare.endswith(".") else text
    return Phrase(
        typed=own_words(text),
        inline=own_words(_uncapitalised(inline, context)),
        whole=own_words(capital(text) if is_sentence else text) + ("" if ends else "."),
        # The full stop of an abbreviation at the end would be doubled by ours.
        fits=fits and not inline.endswith("."),
        is_sentence=is_sentence,
        has_article=bool(_DETERMINER.match(text)),
    )


def _uncapitalised(text: str, context: str) -> str:
    """Lower a first capital, unless it may belong to a name or a title."""
    found = re.match(r"([A-Z][a-z]*)(?:$|[ ,-]+(\w*))", text)
    if not found or (re.fullmatch(r"[A-Z][a-z]+", found[2] or "") and found[1] not in "An The"):
        return text
    if found[1] in ("A", "An") and not _ARTICLE.match(text):
        return text
    lowered = found[1].lower()
    common = _COMMON.fullmatch(found[1]) or (lowered[1:] and re.search(rf"\b{lowered}\b", context))
    return lowered + text[len(lowered) :] if common else text
