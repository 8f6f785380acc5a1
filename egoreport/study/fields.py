"""How a key is declared: its reader, the words and JSON Schema that forms show, and its uses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypedDict, Unpack

from pydantic import BaseModel, ConfigDict, Field, PlainValidator

from egoreport import outcomes
from egoreport.study import conditions, values
from egoreport.study.conditions import Condition
from egoreport.vocabulary import Limits


class Uses(TypedDict, total=False):
    """What a declaration may add to a key. ``Declaration`` explains each."""

    name: str
    keyword: bool
    axis: bool | Sequence[Condition]
    guess: bool
    is_share: bool
    listed: bool
    idle: float
    only_if: Sequence[Condition]


@dataclass(frozen=True)
class Declaration:
    """All that the package knows of a key, apart from its formula and its sentences."""

    title: str
    read: values.Reader
    # The least and the greatest value of a key that is one number.
    limits: Limits | None = None
    # Its name as an array function's keyword, an axis, a grid's column and a field of Scenario.
    name: str = ""
    # Whether the array functions take it, given that it has a name.
    keyword: bool = True
    # Whether [sensitivity] sweeps it; or the axis's conditions, where they are not the key's.
    axis: bool | Sequence[Condition] = False
    # Whether it cannot be known beforehand, and so has a tipping point if the study gives it.
    guess: bool = False
    # Whether it reads best as a percentage.
    is_share: bool = False
    # Whether `calc` and the appendix list it under its title, as they have no other words for it.
    listed: bool = False
    # The value at which an array function takes it as left out, so that it conflicts with nothing.
    idle: float | None = None
    # When it applies. Otherwise a file that has it is refused, and a form hides it.
    only_if: Sequence[Condition] = ()


class Table(BaseModel):
    """One table of the file."""

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True)
    # When the table applies.
    only_if: ClassVar[Sequence[Condition]] = ()

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        """Return each key's declaration."""
        return {
            name: next(each for each in field.metadata if isinstance(each, Declaration))
            for name, field in cls.model_fields.items()
        }

    def given(self) -> dict[str, Any]:
        """Return the keys that were set, with their values."""
        return {k: v for k, v in self if k in self.model_fields_set and v is not None}


def key(
    title: str, help: str, read: values.Reader, uses: Uses | None = None, **json_schema: Any
) -> Any:
    """Return the annotation of a key."""
    field: Any = Field(title=title, description=help, json_schema_extra=json_schema)
    limits = (json_schema["minimum"], json_schema["maximum"]) if "minimum" in json_schema else None
    field.metadata += [Declaration(title, read, limits, **uses or {}), PlainValidator(read)]
    return field


def text(title: str, help: str, **uses: Unpack[Uses]) -> Any:
    """Return a key of text."""
    return key(title, help, values.text, uses, type="string", maxLength=values.MAX_TEXT)


def number(title: str, help: str, limits: Limits, **uses: Unpack[Uses]) -> Any:
    """Return a key of one number."""
    return key(title, help, values.number(uses.get("name", ""), limits), uses, **_numeric(limits))


def whole(
    low: int, high: int, title: str, help: str, if_share: str = "", **uses: Unpack[Uses]
) -> Any:
    """Return a key of one whole number."""
    read = values.whole(low, high, if_share)
    return key(title, help, read, uses, type="integer", minimum=low, maximum=high)


def choice(
    options: tuple[str, ...],
    title: str,
    help: str,
    aliases: Mapping[str, str] | None = None,
    **uses: Unpack[Uses],
) -> Any:
    """Return a key of one of several words."""
    read = values.choice(options, aliases)
    return key(title, help, read, uses, type="string", enum=list(options))


def flag(title: str, help: str, **uses: Unpack[Uses]) -> Any:
    """Return a key of true or false."""
    return key(title, help, values.flag, uses, type="boolean")


def pair(limits: Limits) -> dict[str, Any]:
    """Return the JSON Schema of [low, high]."""
    return {"type": "array", "items": _numeric(limits), "minItems": 2, "maxItems": 2}


def declared(own: outcomes.Key) -> Any:
    """Return a key that a type of outcome declares."""
    uses: Uses = {"name": own.name, "keyword": own.keyword, "only_if": [conditions.of_type(own)]}
    if own.name in outcomes.AXES:
        uses["axis"] = [conditions.type_sweeps(own)]
    if own.qualifies:
        uses["only_if"] = [*uses["only_if"], conditions.beside(own.qualifies)]
    if own.idle is not None:
        uses["idle"] = own.idle
    if own.kind == "text":
        return text(own.title, own.help, **uses)
    if own.kind == "number":
        return number(own.title, own.help, own.limits, **uses)
    read = values.span(values.number(own.name, own.limits))
    return key(
        own.title, own.help, read, uses, anyOf=[_numeric(own.limits), pair((0, own.limits[1]))]
    )


def _numeric(limits: Limits) -> dict[str, Any]:
    return {"type": "number", "minimum": limits[0], "maximum": limits[1]}
