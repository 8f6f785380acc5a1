"""What a trial calls its networks and people. Every sentence, table and figure uses these."""

import re
from typing import Annotated, Any

from egoreport.study import fields, values
from egoreport.study.fields import Table
from egoreport.study.nouns import Noun, noun
from egoreport.vocabulary import Role

MAX_TERM = 60


def _read(value: Any) -> Noun:
    written = value if isinstance(value, list) else [value]
    forms = [values.text(form) if isinstance(form, str) else None for form in written]
    words = [re.sub(r"^(?:an?|An|[Tt]he) ", "", form) for form in forms if form]
    if len(words) != len(written) or len(words) not in (1, 2):
        raise ValueError(
            'must be a word, or its singular and plural. Write "household", or '
            '["index case", "index cases"].'
        )
    if max(map(len, words)) > MAX_TERM:
        raise ValueError(
            f"is longer than {MAX_TERM} characters, the limit for a term. Use a short name, and "
            "describe the people in study.population."
        )
    return Noun(*words) if len(words) == 2 else noun(words[0])


def _term(title: str, examples: str) -> Any:
    word = {"type": "string", "maxLength": MAX_TERM}
    both = {"type": "array", "items": word, "minItems": 1, "maxItems": 2}
    help = f"Such as {examples}. If its plural is unusual, give the singular and the plural."
    return fields.key(title, help, _read, anyOf=[word, both])


class Terms(Table):
    """What the trial calls its networks and the people in them."""

    network: Annotated[Noun, _term("word for a network", "household or couple")] = noun("network")
    index: Annotated[Noun, _term("word for an index", "index patient or peer educator")] = noun(
        "index participant"
    )
    member: Annotated[Noun, _term("word for a member", "contact or partner")] = noun("member")

    def of(self, role: Role) -> Noun:
        """Return the word for the people in a role."""
        return self.index if role == "index" else self.member
