"""One edit: what the user changed, and what must change with it."""

from dataclasses import dataclass

from egoreport.study import keys
from egoreport.study.schema import TABLES
from egoreport.web.editing import meanings
from egoreport.web.editing.drafts import Changes, Draft, examine


@dataclass(frozen=True)
class Edited:
    """A draft before and after an edit. ``followed`` is what changed without being typed."""

    before: Draft
    after: Draft
    followed: Changes


def make(draft: Draft, edit: Changes) -> Edited:
    """Make an edit, then convert or take out each figure whose meaning it would have changed."""
    after, followed = _with(draft, edit), dict[str, str | None]()
    for rule in meanings.rules_for(edit):
        found = rule(draft.study, after.study)
        if found := {k: v for k, v in found.items() if k not in edit and k not in followed}:
            followed |= found
            after = _with(after, found)
    return Edited(draft, after, followed)


def _with(draft: Draft, edit: Changes) -> Draft:
    changes = dict(draft.changes)
    for key, typed in edit.items():
        place, name = keys.split(key)
        if name or typed:
            if typed is not None and changes.get(place, "") is None:
                del changes[place]  # The table was taken out, and is wanted again.
        elif place in TABLES:
            written = examine(draft.base)[0].source.values
            changes |= {k: None for k in (*written, *changes) if k.startswith(f"{place}.")}
        else:  # Those that follow a repeated table are renumbered, so start afresh without it.
            opened = {k: v for k, v in changes.items() if v == "" and keys.split(k)[0] in TABLES}
            return Draft.of(Draft.of(draft.text, {place: None}).text, opened)
        changes[key] = typed
    return Draft.of(draft.base, changes)
