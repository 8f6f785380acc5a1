"""The inputs that differ between two studies, by meaning and not by how they are written."""

import contextlib
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from egoreport.amendment.implied import implied_values
from egoreport.errors import InputError
from egoreport.study import reader
from egoreport.study.fields import Table
from egoreport.study.json_schema import is_text, key_schema
from egoreport.study.keys import position, split, tables
from egoreport.study.nouns import Noun
from egoreport.study.others import other_studies
from egoreport.study.schema import TABLES, Study
from egoreport.study.values import Steps

# Each value as written, under its full key. A table's own name stands for its header, as {}.
Settings = dict[str, Any]


@dataclass(frozen=True)
class Value:
    """One side of a change. ``read`` is None where the key is not given and has no default.

    ``in_force`` is the value that is used in its place, if that is another. It ``is_implied`` where
    other keys decide it, as a fractional mean decides the SD of sizes.
    """

    read: Any = None
    written: Any = None
    in_force: Any = None
    is_implied: bool = False


@dataclass(frozen=True)
class Change:
    """One input that differs. ``outcome`` names the further outcome that it belongs to."""

    key: str
    old: Value
    new: Value
    outcome: str | None = None
    whole_outcome: bool = False  # Whether that outcome is in one study only.

    @property
    def is_wording(self) -> bool:
        """Whether the key takes free text, which no calculation reads."""
        return is_text(key_schema(self.key))

    @property
    def place(self) -> str:
        """The table that holds the key, such as design or other_outcomes.2."""
        return split(self.key)[0]


def study_of(settings: Mapping[str, Any]) -> Study:
    """Return the study with these settings, or raise an InputError."""
    places: dict[str, dict[str, Any]] = {}
    for key, value in settings.items():
        place, name = split(key)
        places.setdefault(place, {}).update({name: value} if name else {})
    document: dict[str, Any] = {place: keys for place, keys in places.items() if place in TABLES}
    for place in sorted(places.keys() - document.keys(), key=position):
        document.setdefault(place.partition(".")[0], []).append(places[place])
    return reader.read_mapping(document)


def differences(old: Study, new: Study) -> tuple[Settings, list[Change]]:
    """Return the old settings, and the changes that make them the new, in the order of the keys."""
    before, after = (
        _Side(old, {place: (place, table) for place, table in tables(old)}),
        _Side(new, _aligned(old, new)),
    )
    _state_models(before, after)
    changes = []
    for place in sorted(before.places | after.places, key=position):
        both = [side.places[place][1] for side in (after, before) if place in side.places]
        named = None if place in TABLES else getattr(both[0], "name", None)
        for key in (place, *(f"{place}.{name}" for name in type(both[0]).model_fields)):
            if key in before.settings or key in after.settings:
                change = Change(key, before.value(key), after.value(key), named, len(both) == 1)
                changes += [change] * (_comparable(change.old.read) != _comparable(change.new.read))
    # A table's header is a change only where the table is empty, with no key to tell of it.
    one_sided = [change for change in changes if None in (change.old.read, change.new.read)]
    told = {change.place for change in one_sided if change.key != change.place}
    changes = [change for change in changes if change.key not in told]
    changed = {change.key for change in changes}
    shared = {key: value for key, value in after.settings.items() if key not in changed}
    headers = (before.settings.keys() ^ after.settings.keys()) & told
    return {k: v for k, v in (shared | before.settings).items() if k not in headers}, changes


def _state_models(*sides: "_Side") -> None:
    """Write out a separate model that other keys imply, so that it makes a step of its own.

    Otherwise a margin or adherence would be blamed for the networks that the model adds.
    """
    key, studies = "design.model", [side.study for side in sides]
    implies = any(study.why_separate for study in studies)
    comparable = all(len(study.roles) > 1 for study in studies)
    if implies and comparable and all(s.is_idle(key, s.study.design.model) for s in sides):
        for side in sides:
            side.settings[key] = side.study.design.model


class _Side:
    """One of the two studies. ``places`` has each table's name in the file, and its values."""

    def __init__(self, study: Study, places: dict[str, tuple[str, Table]]) -> None:
        self.study, self.places = study, places
        self.settings: Settings = {}
        self._implied = implied_values(study)
        for place, (own, table) in places.items():
            given = (name for name in type(table).model_fields if study.gives(f"{own}.{name}"))
            self.settings |= {place: {}} if study.gives(own) else {}
            self.settings |= {f"{place}.{k}": study.source.values[f"{own}.{k}"] for k in given}

    def value(self, key: str) -> Value:
        """Return a key's value. A default counts if writing it out would change nothing."""
        place, name = split(key)
        if place not in self.places:
            return Value()
        read = getattr(self.places[place][1], name) if name else {}
        used = self._implied.get(f"{self.places[place][0]}.{name}")
        is_implied = used is not None and used != read
        if key in self.settings:
            return Value(None if read == () else read, self.settings[key], used, is_implied)
        # What [index_outcome] leaves out is the members' value, whatever its own default.
        has_default = isinstance(read, str | int | float | dict) and place != "index_outcome"
        counts = isinstance(read, Noun) or (has_default and self.is_idle(key, read))
        return Value(read if counts else None, None, used, is_implied)

    def is_idle(self, key: str, value: Any) -> bool:
        """Return whether writing this value out would change nothing."""
        with contextlib.suppress(InputError):
            return _meaning(study_of(self.settings | {key: value})) == _meaning(self.study)
        return False


def _meaning(study: Study) -> object:
    """Return every value, each outcome's model, and what has a meaning by being given at all."""
    values = Counter((k, _comparable(v)) for _, table in tables(study) for k, v in table)
    models = Counter(other.study.design.model for other in other_studies(study))
    return values, models, study.knows_icc, study.gives("simulation")


def _comparable(read: Any) -> Any:
    return tuple(read[at] for at in range(len(read))) if isinstance(read, Steps) else read


def _aligned(old: Study, new: Study) -> dict[str, tuple[str, Table]]:
    """Return the new study's tables, each further outcome under the number that it had before."""
    places = {place: (place, table) for place, table in tables(new) if place in TABLES}
    free: dict[str, Any] = {place: table for place, table in tables(old) if place not in TABLES}
    waiting: dict[str, Any] = {own: table for own, table in tables(new) if own not in TABLES}
    likenesses: tuple[Callable[[Any, Any], bool], ...] = (
        lambda a, b: dict(a) == dict(b),
        lambda a, b: a.name == b.name,
        lambda a, b: dict(a, name=b.name) == dict(b),
    )
    for alike in likenesses:
        for own, table in list(waiting.items()):
            if place := next((at for at, other in free.items() if alike(other, table)), None):
                places[place] = own, waiting.pop(own)
                del free[place]
    for number, (own, table) in enumerate(waiting.items(), start=len(old.other_outcomes) + 1):
        places[f"other_outcomes.{number}"] = own, table
    return places
