"""Put a study's own terms into the titles and the help that its keys declare."""

import re

from egoreport.study.nouns import capital
from egoreport.study.schema import Study

_TERM = re.compile(
    r"(?i)(?:\b(an?) )?(?<![\w.\"\[-])"
    r"(network|index(?: participant)?|member)(e?s)?('s|')?(?![\w\"])"
)


def in_terms(text: str, study: Study) -> str:
    """Return a text of egoreport's own, with the study's words for networks and people."""

    def own(found: re.Match[str]) -> str:
        article, word, plural, possessive = found.groups()
        term = getattr(study.terms, word.lower().partition(" ")[0])
        said: str = term.plural if plural else term.a if article else term.singular
        said += ("'" if plural and said.endswith("s") else "'s") * bool(possessive)
        said = f"{article} {said}" if article and plural else said
        return capital(said) if found[0][0].isupper() else said

    return _TERM.sub(own, text)
