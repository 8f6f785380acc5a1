"""The fields and problems of one draft."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from egoreport.errors import Problem
from egoreport.study import entries, keys
from egoreport.study.applicability import inapplicable
from egoreport.study.json_schema import choices, forms, is_text, key_schema
from egoreport.study.nouns import capital
from egoreport.study.schema import Study
from egoreport.web.editing import meanings, options
from egoreport.web.editing.drafts import Draft, examine
from egoreport.web.views import samples, wording

Record = dict[str, Any]
_MOST_PROBLEMS = 100
_CONVENTIONS = ("design.alpha", "design.power", "design.allocation", "design.sides")
_ONE_UNIT = ("follow_up", "risk_time", "dropout_time")  # Times that are 1 unless they are given.
# A message that opens like this has its key for a subject.
_PREDICATES = ("is ", "must ", "does ", "has ", "turns ", "gives ", "says ", "seems ", "would ")
_SHORT_TEXTS = ("time_unit", "unit", "currency", "version", "date", "protocol_id")


class Fields:
    """Says which of a draft's keys have a field, and what each field holds."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.study = draft, draft.study
        found = [*examine(draft.text)[1], *meanings.unanswered(draft)]
        self.problems = problems(self.study, found)
        self._troubled = {problem["key"] for problem in self.problems}
        self._tables = dict(keys.tables(self.study))

    @cached_property
    def borrowed(self) -> list[str]:
        """The keys whose text is still that of the sample from which the study began."""
        return [key for key in samples.borrowed(self.study) if key not in self.draft.changes]

    def applies(self, key: str) -> bool:
        """Whether a key means something here. A choice of one value is no choice."""
        schema = key_schema(key)
        lone = choices(schema) and len(options.offered(self.study, key)) < 2
        return bool(schema) and key not in self.draft.inapplicable and not lone

    def in_view(self, key: str, *, usual: bool) -> bool:
        """Whether a key has a field. A ``usual`` one needs no adding, unless another stands in."""
        if self.study.gives(key):
            return self.applies(key) or key in self._troubled or not choices(key_schema(key))
        if not self.applies(key):
            return False
        group = options.alternatives(self.study, key)
        if opened := [each for each in group if self.draft.has(each) and self._usable(each)]:
            return key in opened
        wanted = usual or any(each in self._troubled for each in group)
        return wanted and key == next(filter(self.applies, group))

    def field(self, key: str) -> Record:
        """Return a key's field."""
        schema, study = key_schema(key), self.study
        value, default = self.value(key), self._default(key)
        tag = "convention" if key in _CONVENTIONS and not value else ""
        if choices(schema):
            tag = "" if value else "default"
            value = value or default
        offered = dict.fromkeys([*options.offered(study, key), value]) if choices(schema) else {}
        return {
            "id": key,
            "label": wording.label(study, key),
            "help": wording.help_for(study, key),
            "control": _control(key),
            "options": [{"value": v, "label": wording.choice(study, key, v)} for v in offered],
            "value": value,
            "placeholder": default,
            "tag": "the sample’s" if key in self.borrowed else tag,
            "borrowed": key in self.borrowed,
            "covers": options.alternatives(study, key),  # The keys whose problems it shows.
        }

    def opener(self, label: str, names: Iterable[str]) -> Record:
        """Return a button that opens these keys' fields, in place of any that stand in for them."""
        edit: dict[str, str | None] = {}
        for key in names:
            group = options.alternatives(self.study, key)
            edit |= {key: ""} | {each: None for each in group if each != key}
        return {"label": label, "edit": edit, "focus": next(iter(edit))}

    def value(self, key: str) -> str:
        """Return what stands in a key's field, which is blank if the key is not given."""
        if key not in self.study.source.values:
            return ""
        schema, (place, name) = key_schema(key), keys.split(key)
        # A choice is shown as it was read, whatever its spelling, unless it could not be read.
        if choices(schema) and key not in self._troubled:
            return entries.shown(getattr(self._tables[place], name), schema)
        return entries.shown(self.study.source.values[key], schema)

    def _usable(self, key: str) -> bool:
        return self.study.gives(key) or self.applies(key)

    def _default(self, key: str) -> str:
        place, name = keys.split(key)
        value = getattr(self._tables[place], name)
        if value is None and choices(key_schema(key)) and name.endswith("scale"):
            return options.offered(self.study, key)[0]
        # The keys of [index_outcome] default to the members'.
        inherited = place == "index_outcome" and name != "type"
        needed = self._troubled & {*options.alternatives(self.study, key)}
        if needed or inherited:
            return ""
        if isinstance(value, str | int | float):
            return entries.shown(value, {}).removesuffix(".0")
        if place == "terms":
            return str(value)
        return "1" if name in _ONE_UNIT else "optional" * (_control(key) == "number")


def problems(study: Study | None, found: Iterable[Problem]) -> list[Record]:
    """Return problems, each under its field's label, with its key and line."""
    listed = list(found)
    if study and listed:
        listed = study.source.refuse(listed).problems
    return [_problem(study, problem) for problem in listed[:_MOST_PROBLEMS]]


def _problem(study: Study | None, problem: Problem) -> Record:
    key, missing = problem.key, problem.cause.startswith("is missing")
    said = wording.keys_as_labels(study, problem.message) if study else problem.message
    said = "is needed." if missing else said
    said = f"this {said}" if said.startswith(_PREDICATES) else said
    beside = capital(said)
    if study is None:
        text = ": ".join(
            filter(None, [f"Line {problem.line}" * bool(problem.line), problem.message])
        )
    elif key_schema(key):
        named = options.alternatives(study, key)[0] if missing else key
        text = f"{wording.label(study, named)}: {said}"
    else:
        text = beside = study.source.say(problem)
    idle = study is not None and study.gives(key) and key in inapplicable(study)
    found = {"key": key, "line": problem.line, "text": text, "beside": beside, "missing": missing}
    return found | {"remove": {key: None} if idle else None}


def _control(key: str) -> str:
    schema = key_schema(key)
    if choices(schema):
        return "list"
    if is_text(schema):
        return "word" if key.startswith("terms.") or key.endswith(_SHORT_TEXTS) else "text"
    first = forms(schema)[0]
    is_long = first["type"] in ("array", "object") and first.get("maxItems") != 2
    return "values" if is_long else "number"
