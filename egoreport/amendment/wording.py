"""An amendment as a record, as text and as a page. The sentences are in templates/amendment."""

import hashlib
import textwrap
from dataclasses import replace
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from egoreport.amendment.changes import Change, Value
from egoreport.amendment.walk import Amendment
from egoreport.files import templates_folder
from egoreport.planning.inputs.described import MarginInputs, describe
from egoreport.planning.inputs.scenarios import scenario_of
from egoreport.present import messages, numbers, terminal
from egoreport.present.key_figures import Standing
from egoreport.present.names import Names
from egoreport.present.records import Record, enrolment_record
from egoreport.present.terms import in_terms
from egoreport.report.document import Document
from egoreport.study.json_schema import choices, key_schema
from egoreport.study.nouns import Noun, capital
from egoreport.study.schema import Study
from egoreport.study.values import Steps
from egoreport.text import shorten
from egoreport.vocabulary import EFFECT_ON, FORMAT_VERSION, VERSION, Format


class Wording:
    """Tells one amendment."""

    def __init__(self, amendment: Amendment) -> None:
        self._amendment = amendment
        self._templates = Environment(
            loader=FileSystemLoader(templates_folder()),
            autoescape=select_autoescape(["html.j2"]),
            undefined=StrictUndefined,
        )
        self._templates.filters.update(
            count=numbers.count,
            counted=numbers.counted,
            listing=numbers.listing,
            shorten=shorten,
            capital=capital,
        )
        self._variables = _variables(amendment)
        self._paragraph = " ".join(self._render("paragraph.txt.j2").split())

    def record(self) -> Record:
        """Return what ``compare --json`` prints."""
        amendment, changes = self._amendment, []
        for number, step in enumerate(amendment.steps, start=1):
            enrolment, power = step.figures.enrolment, step.figures.power
            after: Record = {"networks": enrolment.networks, "participants": enrolment.participants}
            after |= {"power": power and numbers.stable(power), "step": number}
            changes += [
                {"key": c.key, "old": _plain(c.old, c.key), "new": _plain(c.new, c.key)} | after
                for c in step.changes
            ]
        return {
            "format": FORMAT_VERSION,
            "old": enrolment_record(amendment.old.enrolment),
            "new": enrolment_record(amendment.new.enrolment),
            "changes": changes,
            "paragraph": self._paragraph,
            "warnings": messages.warnings(amendment.plan),
            "notices": messages.notices(amendment.plan),
        }

    def text(self) -> str:
        """Return what ``compare`` prints."""
        before = self._variables["old"]
        rows = [
            ["Input", "Old", "New", "Change", capital(self._variables["network"].plural), "Power"]
        ]
        rows.append(["(as it stood)", "", "", "", numbers.count(before.networks), before.power])
        for step in sorted(self._variables["steps"], key=lambda step: step["is_wording"]):
            after = [step["signed"], numbers.count(step["after"].networks), step["after"].power]
            after = ["text", "", ""] if step["is_wording"] else after
            for change in step["changes"]:
                values = [_cell(change, side) for side in ("old", "new")]
                ends = after if change is step["changes"][-1] else ["with next", "", ""]
                rows.append([change["key"], *values, *ends])
        paragraph = textwrap.indent(
            textwrap.fill(self._paragraph, 94, break_on_hyphens=False), "  "
        )
        return terminal.paragraphs(terminal.table(rows) if len(rows) > 2 else "", paragraph)

    def page(self, medium: Format) -> Document:
        """Return the page that goes with the amendment."""
        study = self._amendment.new.study
        paper = study.report.paper
        html = self._render("page.html.j2", paragraph=self._paragraph, paper=paper, medium=medium)
        return Document(html, paper=paper, date=study.study.date)

    def _render(self, name: str, **more: object) -> str:
        return self._templates.get_template(f"amendment/{name}").render(self._variables | more)


def _cell(change: dict[str, Any], side: str) -> str:
    if change[side] is None:
        return "–"
    return shorten(change[side], 24) + " (implied)" * bool(change["implied"][side])


def _variables(amendment: Amendment) -> dict[str, Any]:
    steps, before, study = [], Standing.of(amendment.old), amendment.new.study
    for step in amendment.steps:
        after = Standing.of(step.figures)
        added = after.networks - before.networks
        steps.append(
            {
                "changes": [_told(change, study) for change in step.changes],
                "before": before,
                "after": after,
                "added": added,
                "signed": numbers.decimals(added, 0, signed=True),
                "whole_outcome": all(change.whole_outcome for change in step.changes),
                "is_wording": all(change.is_wording for change in step.changes),
            }
        )
        before = after
    sides = {"old": amendment.old, "new": amendment.new}
    studies = {side: figures.study for side, figures in sides.items()}
    return {side: Standing.of(figures) for side, figures in sides.items()} | {
        "steps": steps,
        "studies": studies,
        "network": study.terms.network,
        "terms": study.terms,
        "tests": {side: _test(own, study) for side, own in studies.items()},
        "claims": {side: _claim(own, study) for side, own in studies.items()},
        "forces_separate": amendment.old.study.design.model == "pooled"
        and len(study.roles) > 1
        and bool(study.why_separate),
        "hashes": {side: hashlib.sha256(s.source.data).hexdigest() for side, s in studies.items()},
        "signed": numbers.decimals(before.networks - amendment.old.enrolment.networks, 0, True),
        "checked": any(study.gives("simulation") for study in studies.values()),
        "several_outcomes": any(study.gives("other_outcomes") for study in studies.values()),
        "version": VERSION,
    }


def _test(own: Study, amended: Study) -> str:
    """Return the name of a version's primary test, in the amended version's terms."""
    return replace(Names.of(own), terms=amended.terms).test(own.design.primary)


def _claim(own: Study, amended: Study) -> str:
    """Return what a version's primary test is to show, in the amended version's terms."""
    claims = {
        role: _kind(inputs.margin)
        for role, inputs in describe(own, scenario_of(own)).roles.items()
        if own.design.primary in (EFFECT_ON[role], "conjunctive")
    }
    if len(set(claims.values())) < 2:
        return next(iter(claims.values()), _kind(None))
    return " and ".join(
        f"{kind} in {amended.terms.of(role).plural}" for role, kind in claims.items()
    )


def _kind(margin: MarginInputs | None) -> str:
    if margin is None:
        return "superiority"
    return "non-inferiority" if margin.non_inferiority else "superiority by a margin"


def _told(change: Change, study: Study) -> dict[str, Any]:
    schema, is_term = key_schema(change.key), change.place == "terms"
    title = schema.get("title", "") if is_term else in_terms(schema.get("title", ""), study)
    for test in EFFECT_ON.values():
        title = title.replace(f"{test} effect", Names.of(study).effect(test))
    old, new = (_shown(value, change.key, study) for value in (change.old, change.new))
    return {
        "key": change.key,
        "title": title,
        "table": change.key.partition(".")[0].replace("_", " "),
        "number": change.place.partition(".")[2],
        "outcome": change.outcome,
        "of_indexes": change.place == "index_outcome"
        and "index" not in schema.get("title", "index"),
        "is_wording": change.is_wording,
        "is_stated": change.new.written is not None,
        "old": old,
        "new": new,
        "implied": {"old": change.old.is_implied, "new": change.new.is_implied},
    }


def _shown(value: Value, key: str, study: Study) -> str | None:
    """Return a value in words. One that was worked out has no more figures than it deserves."""
    plain = _plain(value, key)
    if choice := choices(key_schema(key)).get(str(plain).lower()):
        return in_terms(choice, study)
    if value.is_implied and isinstance(plain, float):
        return numbers.derived(plain)
    return _printed(plain)


def _plain(value: Value, key: str) -> Any:
    """Return the value in force in the shape that a study file gives it, with only JSON's types."""
    if isinstance(value.in_force, float):
        return numbers.stable(value.in_force)
    read = value.read if value.in_force is None else value.in_force
    if isinstance(read, Noun):
        return list(read) if isinstance(value.written, list) else read.singular
    if isinstance(read, Steps):
        return {"from": read[0], "to": read[-1], "step": float(abs(read.step))}
    if isinstance(read, tuple) and key_schema(key).get("type") == "object":
        return {str(size): count for size, count in read}
    if isinstance(read, tuple) and isinstance(value.written, int):  # Such as a number of looks.
        return value.written
    return list(read) if isinstance(read, tuple) else read


def _printed(value: Any) -> str | None:
    """Return a value with all its figures, so that two that differ never look alike."""
    if isinstance(value, float):
        return numbers.figures(value, 12, trim=True)
    if isinstance(value, list):
        items = [str(_printed(item)) for item in value]
        return "; ".join(items) if isinstance(value[0], str) else f"[{', '.join(items)}]"
    if isinstance(value, dict):
        pairs = ", ".join(f"{key}: {_printed(item)}" for key, item in value.items())
        return f"{{{pairs}}}" if value else "included"
    return None if value is None else str(value)
