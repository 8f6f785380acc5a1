"""Warnings and notices in the page, each with buttons that lead to the inputs that it names."""

import re

from egoreport.api.previews import Preview
from egoreport.present.numbers import listing
from egoreport.study.json_schema import key_schema
from egoreport.web.editing.drafts import Draft
from egoreport.web.views import wording
from egoreport.web.views.fields import Fields, Record

# A key as a sentence names it: design.alpha, or alpha = 0.05 under [design].
_KEY = re.compile(r"\b([a-z_]+(?:\.\d+)?\.[a-z_]+)|\b([a-z_]+) = \S+ under \[([a-z_]+)\]")
# Every new study lacks these words, which is no fault in its figures.
TO_WRITE = {
    "study.intervention": "what the intervention is",
    "outcome.name": "what the outcome is",
    "outcome.source": "where your figures come from",
    "effects.rationale": "why you chose this effect",
}


def remarks(draft: Draft, preview: Preview) -> list[Record]:
    """Return the warnings and notices that stand, and last, as one remark, the words to write."""
    fields, found = Fields(draft), []
    lacking = [key for key in TO_WRITE if not draft.study.gives(key)]
    for kind in ("Warning", "Notice"):
        for text in preview.result[f"{kind.lower()}s"]:
            named = [whole or f"{table}.{name}" for whole, name, table in _KEY.findall(text)]
            if text not in preview.answered and not set(named) & set(lacking):
                said = wording.keys_as_labels(draft.study, text)
                found.append({"kind": kind, "text": said, "ways": _ways(fields, named)})
    if lacking:
        text = f"The appendix should say {listing([TO_WRITE[key] for key in lacking])}."
        way = fields.opener("Write them", lacking)
        found.append({"kind": "Still to write", "text": text, "ways": [way]})
    return found


def _ways(fields: Fields, named: list[str]) -> list[Record]:
    return [
        fields.opener(f"Go to “{wording.label(fields.study, key)}”", [key])
        for key in dict.fromkeys(filter(key_schema, named))
        if fields.applies(key)
    ]
