"""The whole answer to an edit: the text, its form or guide, and what else the edit changed."""

from collections.abc import Sequence

from egoreport.errors import InputError
from egoreport.present.terms import in_terms
from egoreport.study import syntax
from egoreport.study.json_schema import choices, key_schema
from egoreport.web.editing import edits
from egoreport.web.editing.drafts import Changes, Draft
from egoreport.web.views import form, guide, so_far, wording
from egoreport.web.views.fields import Fields, Record, problems

_MOST_NAMED = 6


def describe(
    text: str, changes: Changes, made: Sequence[Changes] = (), *, guided: bool = False
) -> Record:
    """Return the draft once ``changes``, and then each edit in turn, are made to a text.

    ``settled`` is the draft before the last edit. The page sends that back with the next edit, so
    that typing in one field, or stepping through one choice, counts as a single edit.
    """
    draft, last = Draft.of(text, changes), None
    for edit in made:
        last = edits.make(draft, edit)
        draft = last.after
    before = last.before if last else draft
    record: Record = {
        "text": draft.text,
        "settled": {"text": before.base, "changes": before.changes},
    }
    try:
        fields = Fields(draft)
    except InputError as error:
        return record | {"editable": False, "problems": problems(None, error.problems)}
    study = fields.study
    record |= {
        "editable": not (fields.problems and syntax.parse(draft.text).problems),
        "problems": fields.problems,
        "values": {key: fields.value(key) for key in study.source.values if key_schema(key)},
        "note": _note(last, made[-1]) if last else None,
        "borrowed": [{"key": key, "label": wording.label(study, key)} for key in fields.borrowed],
    }
    if guided:
        reading, refused = so_far.said_back(draft)
        fields.problems += problems(study, refused)
        steps, diagram = guide.guide(fields), so_far.diagram(study)
        return record | {"steps": steps, "diagram": diagram, "reading": reading}
    size = fields.field(form.SIZE) | {"label": in_terms("Networks in all", study)}
    return record | {"sections": form.form(fields), "size": size, "fixed": draft.has(form.SIZE)}


def _note(last: edits.Edited, edit: Changes) -> Record | None:
    """Say what an edit converted or took out. ``as_typed`` is the edit that unconverts."""
    given = last.before.study.source.values
    gone = [key for key in given if key_schema(key) and not last.after.study.gives(key)]
    gone = [key for key in gone if edit.get(key) != "" and key != form.SIZE]
    converted = [
        key for key, typed in last.followed.items() if typed and last.after.study.gives(key)
    ]
    if not (gone or converted) or set(edit.values()) == {""}:  # A field is being retyped.
        return None
    old, new = Fields(last.before), Fields(last.after)

    def was(key: str) -> str:
        value = old.value(key) or old.field(key)["placeholder"]
        value = wording.choice(old.study, key, value) if choices(key_schema(key)) else value
        return f"{wording.label(old.study, key)} ({value[:30]}{'…' * (len(value) > 30)})"

    changed = "; ".join(f"{was(key)} is now {new.value(key)}" for key in converted)
    listed = [
        *map(was, gone[:_MOST_NAMED]),
        *[f"and {len(gone) - _MOST_NAMED} more"] * (len(gone) > _MOST_NAMED),
    ]
    why = "Taken out, since they would not mean the same" if last.followed else "Taken out"
    text = " ".join(
        [f"Converted, so that the trial stays the same: {changed}."] * bool(converted)
        + [f"{why}: {'; '.join(listed)}."] * bool(gone)
    )
    if gone and last.followed and (new.study.outcome.source or new.study.effects.rationale):
        text += " Check that your source and rationale still hold."
    return {"text": text, "as_typed": {key: old.value(key) or None for key in converted} or None}
