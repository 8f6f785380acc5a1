"""A draft: the text of a study with the page's changes made to it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Item

from egoreport.errors import InputError, Problem
from egoreport.study import entries, keys, reader
from egoreport.study.applicability import inapplicable
from egoreport.study.editing import edit
from egoreport.study.json_schema import forms, key_schema
from egoreport.study.repairs import repair
from egoreport.study.schema import Study
from egoreport.text import shorten

# What was typed for each key. A blank takes the key out of the study and leaves its field in view,
# and None takes the field away too. Any text under a table's own name adds that table.
Changes = Mapping[str, str | None]
# What stands between the ends of a range, as in "1 to 3" or "0.05–0.15".
_RANGE = re.compile(r"(?<=[\d%]) *(?:to|[-–]) *(?=[\d.])")


@dataclass(frozen=True)
class Draft:
    """The changes are always made to ``base``, so one that is taken back leaves no trace.

    ``set_aside`` has the keys of ``base`` that the changes have left with nothing to apply to.
    """

    base: str
    changes: Changes
    text: str
    set_aside: tuple[str, ...] = ()

    @classmethod
    def of(cls, base: str, changes: Changes) -> "Draft":
        """Make the changes, or raise an InputError if the text cannot take them."""
        if not changes:
            return cls(base, changes, base)
        before, _ = examine(repair(base))
        edits = {key: _item(key, typed) for key, typed in changes.items()}
        text, after = _edited(before, edits)
        # A key that did not apply in the first place is a problem for the user to see.
        excused = set(filter(before.gives, inapplicable(before)))
        idle = [key for key in filter(after.gives, inapplicable(after)) if key not in excused]
        if idle:
            text, _ = _edited(before, edits | dict.fromkeys(idle))
        return cls(base, changes, text, tuple(key for key in idle if key in before.source.values))

    @property
    def study(self) -> Study:
        """As much of the study as can be read. It raises an InputError if none of it can be."""
        return examine(self.text)[0]

    @cached_property
    def inapplicable(self) -> Mapping[str, str]:
        """The keys and tables that mean nothing in this study."""
        return inapplicable(self.study)

    def has(self, key: str) -> bool:
        """Whether a key is in the study, or its field has been opened."""
        return self.study.gives(key) or self.changes.get(key) is not None


@lru_cache(maxsize=8)
def examine(text: str) -> tuple[Study, tuple[Problem, ...]]:
    """Return the study in a text, and its problems. One edit reads the same texts several times."""
    study, problems = reader.examine(text.encode(errors="replace"), "The study")
    return study, tuple(problems)


def _item(key: str, typed: str | None) -> Item | None:
    place, name = keys.split(key)
    if not reader.is_place(place) or (name and not key_schema(key)):
        raise InputError(f"{shorten(key)} is not a key. Change it in the file's text.")
    if not typed or not typed.strip():
        return None
    if not name:
        return tomlkit.table()
    schema = key_schema(key)
    if any(form.get("minItems") == form.get("maxItems") == 2 for form in forms(schema)):
        typed = _RANGE.sub(", ", typed)
    return entries.to_item(typed, schema)


def _edited(before: Study, edits: Mapping[str, Item | None]) -> tuple[str, Study]:
    """Return the edited text and its study, having checked that nothing else has changed."""
    awkward = InputError(
        "The form cannot change a file with this layout. Change it in the file's text."
    )
    try:
        text = edit(before.source.text, edits)
    except (TOMLKitError, TypeError, ValueError):
        raise awkward from None
    after, _ = examine(text)
    expected = dict(before.source.values)
    for key, item in edits.items():
        if item is None:
            expected = {k: v for k, v in expected.items() if not f"{k}.".startswith(f"{key}.")}
        elif keys.split(key)[1]:
            expected[key] = item.unwrap()
    if _content(expected) != _content(after.source.values):
        raise awkward
    return text, after


def _content(values: Mapping[str, Any]) -> list[tuple[str, str]]:
    # Without the numbers of repeated tables, which close up when one is taken out.
    return sorted((keys.unnumbered(key), repr(value)) for key, value in values.items())
