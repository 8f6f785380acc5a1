"""English nouns as a trial names its people: plurals, "a" or "an", and capitals.

The rules cover the words of trials, and a study can always give both forms. The ``inflect``
library knows more words, but it is slow to import and leaves "who injects" in the singular.
"""

import re
from typing import NamedTuple

_IRREGULAR = {
    "person": "people",
    "man": "men",
    "woman": "women",
    "child": "children",
    "wife": "wives",
    "calf": "calves",
    "mouse": "mice",
    "alumnus": "alumni",
    "hero": "heroes",
}
_SINGULAR = {plural: singular for singular, plural in _IRREGULAR.items()}
_UNCHANGED = re.compile(
    r"(?i:staff|personnel|offspring|kin|series|barracks|sheep|cattle)|MSM|PWID|PWUD|P?LW?H(IV|A)?|PWH"
)
_ONLY_LOOKS_IRREGULAR = re.compile(r"(?i)(hu|ger|ro|sha|cay|otto)man|(speci|abdo|regi)men")
# What follows the head of a phrase, as in "partner of a patient" or "woman living with HIV".
_AFTER_HEAD = re.compile(
    r"(?i)[ -](of|in|at|with|without|on|for|from|under|over|to)[ -]| (who|whose|whom|that|which) "
    r"| \w+(?<!e)ed (?=\d|(of|in|at|with|on|for|from|to|by|under|over) )"
    r"| (living|receiving|taking|using|injecting|attending|starting|seeking|sharing|working|born) "
    r"| \("
)
_VERB = re.compile(r"^( (?:who|that|which) (?:\w+ly |also |never )?)(\w+)(?: (or|and) (\w+))?")
_PLURAL_VERBS = {"is": "are", "has": "have", "was": "were", "does": "do", "goes": "go"}
_VOWEL_SOUND = re.compile(
    r"[AEFHILMNORSX](?![a-z])|8|1[18](?!\d)"
    r"|(?![A-Z](?![a-z]))(?i:hour|heir|hon[eo]|(?!eu|one\b|uni(?![mn]|de)|u[bcrst][aeiou]|ug[a])[aeiou])"
)


class Noun(NamedTuple):
    """A noun or noun phrase in both numbers. It prints as its singular."""

    singular: str
    plural: str

    def __str__(self) -> str:
        return self.singular

    @property
    def a(self) -> str:
        """The singular with its article: "a household", "an index patient"."""
        return with_article(self.singular)

    def form(self, count: float) -> str:
        """Return the form that follows this number."""
        return self.singular if count == 1 else self.plural


def with_article(phrase: str) -> str:
    """Return a phrase after "a" or "an", by how its first word is said."""
    return f"{'an' if _VOWEL_SOUND.match(phrase) else 'a'} {phrase}"


def capital(text: str) -> str:
    """Return text to open a sentence. A word such as mHealth keeps its own capitals."""
    return text if text[1:2].isupper() else text[:1].upper() + text[1:]


def noun(phrase: str) -> Noun:
    """Return both forms of a phrase that was written in either."""
    found = _AFTER_HEAD.search(phrase)
    front, rest = (phrase[: found.start()], phrase[found.start() :]) if found else (phrase, "")
    word = re.search(r"[^\W\d_]+$", front)
    if not word:
        return Noun(phrase, phrase + "s")
    before, head = front[: word.start()], word[0]
    if singular := _singular(head):
        if _VERB.match(rest):
            raise ValueError(
                'is a plural. Write the singular, as in "person who injects drugs", or give '
                "[singular, plural]."
            )
        return Noun(before + singular + rest, phrase)
    return Noun(phrase, before + _plural(head) + _VERB.sub(_plural_verbs, rest))


def _irregular(word: str, forms: dict[str, str]) -> str | None:
    """Return the other form of "child" or "Child", and of a compound such as "grandchild"."""
    ending = next((end for end in forms if word.lower().endswith(end)), None)
    if ending is None or _ONLY_LOOKS_IRREGULAR.fullmatch(word):
        return None
    first = len(word) - len(ending) + 1
    return word[:first] + forms[ending][1:]


def _plural(word: str) -> str:
    if _UNCHANGED.fullmatch(word):
        return word
    if irregular := _irregular(word, _IRREGULAR):
        return irregular
    if re.search(r"[^aeiou]y$", word):
        return word[:-1] + "ies"
    return word + ("es" if re.search(r"(s|x|z|sh|ch)$", word) else "s")


def _singular(word: str) -> str | None:
    """Return the singular of a word that is a plural."""
    if _UNCHANGED.fullmatch(word):
        return None
    if word == "indices":
        return "index"
    return _irregular(word, _SINGULAR) or _without_s(word)


def _without_s(word: str) -> str | None:
    if not re.search(r"[^sui]s$", word):
        return None
    if re.search(r"\w[^aeiou]ies$", word):
        return word[:-3] + "y"
    return word[:-2] if re.search(r"(ss|x|sh|ch|[^aeo]us)es$", word) else word[:-1]


def _plural_verbs(found: re.Match[str]) -> str:
    lead, first, conjunction, second = found.groups()
    verbs = [_PLURAL_VERBS.get(v) or _without_s(v) or v for v in (first, second) if v]
    return lead + f" {conjunction} ".join(verbs)
