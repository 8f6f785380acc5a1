"""The script, and egoreport's own fit as a record and as text. The R is in templates/analysis."""

import math
import re
import textwrap
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from egoreport.files import templates_folder
from egoreport.final_analysis.example import Example
from egoreport.final_analysis.protocol import Effect, Protocol
from egoreport.present import numbers, terminal
from egoreport.present.names import Names
from egoreport.present.records import Record, rounded
from egoreport.study.nouns import Noun, capital
from egoreport.text import shorten
from egoreport.vocabulary import EFFECT_ON, FORMAT_VERSION, VERSION

SCRIPT, DATA = "analysis.R", "simulated_trial.csv"
_WIDTH = 80


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(templates_folder() / "analysis"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(string=r_string, number="{:.10g}".format, listing=numbers.listing)
    return templates


def script(protocol: Protocol, example: Example) -> str:
    """Return the R script."""
    text = _templates().get_template("script.R.j2").render(_variables(protocol, example))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(map(_wrapped, text.split("\n")))).strip() + "\n"


def r_string(text: str) -> str:
    """Return text as an R string that means the same in any locale."""

    def escaped(found: re.Match[str]) -> str:
        code = ord(found[0])
        return f"\\{found[0]}" if found[0] in '"\\' else f"\\U{{{code:x}}}"

    return '"' + re.sub(r'["\\]|[^ -~]', escaped, text) + '"'


def record(protocol: Protocol, example: Example, folder: Path) -> Record:
    """Return what ``analysis --json`` prints."""
    effects: Record = dict.fromkeys(("individual", "spillover", "overall"))
    for effect in protocol.effects:
        fitted = example.estimates[effect.test]
        ratio = math.exp(fitted.estimate) if effect.is_ratio else None
        effects[effect.test] = asdict(fitted) | {"scale": effect.analysis, "ratio": ratio}
    return rounded(
        {
            "format": FORMAT_VERSION,
            "folder": str(folder),
            "files": [SCRIPT, DATA],
            "simulated": True,
            "primary": protocol.plan.study.design.primary,
            "significant": example.significant,
            "confidence": protocol.confidence,
            **effects,
            "joint_p": example.joint_p,
            "warnings": [],
            "notices": _notices(protocol, example),
        }
    )


def text(protocol: Protocol, example: Example, folder: Path) -> str:
    """Return what ``analysis`` prints."""
    study = protocol.plan.study
    names, level = Names.of(study), numbers.percent(protocol.confidence, 4)
    rows = [["", "Estimate", f"{level} interval", "SE"]]
    for effect in protocol.effects:
        fitted = example.estimates[effect.test]
        values = (fitted.estimate, *fitted.interval)
        estimate, low, high = (
            numbers.figures(math.exp(min(value, 700)) if effect.is_ratio else value)
            for value in values
        )
        se = numbers.figures(fitted.se) + " (of the log)" * effect.is_ratio
        rows.append([_label(effect, names), estimate, f"{low} to {high}", se])
    networks = numbers.counted(example.people.networks, _plain(study.terms.network))
    decision = "significant" if example.significant else "not significant"
    return terminal.paragraphs(
        terminal.prose([f"This is egoreport's fit of one simulated trial of {networks}."]),
        terminal.table(rows),
        terminal.prose(
            [f"The primary {_one_line(names.test(study.design.primary))} is {decision}."]
        ),
        f"  Wrote {SCRIPT} and {DATA} in {folder}\n"
        f"  To run the script: Rscript {_quoted(str(folder / SCRIPT))}",
    )


def _notices(protocol: Protocol, example: Example) -> list[str]:
    notices = []
    if protocol.plan.other_outcomes:
        notices.append(
            "The script analyses the main outcome alone. For a further outcome, write a study file "
            "that has it under [outcome], with the same alpha for each test."
        )
    if example.passed_over:
        notices.append(
            f"{numbers.counted(example.passed_over, 'simulated trial')} could not be fitted "
            "before the one that was written. `egoreport simulate` shows how often a fit fails."
        )
    return notices


def _variables(protocol: Protocol, example: Example) -> dict[str, Any]:
    """Return what the template can see. Each piece of the user's text in it is one line."""
    plan, study = protocol.plan, protocol.plan.study
    names, design, models = Names.of(study), study.design, protocol.models
    outcomes = (role.name for role in plan.inputs.roles.values() if role.name)
    joined = design.primary in ("overall", "joint")
    return {
        "version": VERSION,
        "script_file": SCRIPT,
        "data_file": DATA,
        "title": _one_line(study.study.title or ""),
        "outcomes": [_one_line(name) for name in dict.fromkeys(outcomes)],
        "network": _plain(study.terms.network),
        "people": {role: _plain(study.terms.of(role)) for role in study.roles},
        "measured": _plain(names.measured),
        "time_unit": _one_line(next(iter(plan.inputs.roles.values())).time_unit),
        "columns": example.columns,
        "models": models,
        "functions": {model.function for model in models},
        "effect_on": EFFECT_ON,
        "effects": [_effect(effect, names) for effect in protocol.effects],
        "primary": design.primary,
        "primary_name": _one_line(names.test(design.primary)),
        "alpha": float(f"{protocol.alpha:.6g}"),
        "whole_alpha": design.alpha,
        "is_divided": study.alpha_per_test != design.alpha,
        "sides": design.sides,
        "arms": design.arms,
        "last_critical_value": plan.interim and f"{plan.interim.critical_values[-1]:.4f}",
        "small_sample": design.small_sample,
        "joined": joined,
        "by_influence": any(model.has_sandwich for model in models)
        and (design.small_sample or (joined and len(models) > 1)),
    }


def _effect(effect: Effect, names: Names) -> dict[str, Any]:
    hypothesis, null = effect.hypothesis, float(effect.hypothesis.null)
    one_sided = "less" if hypothesis.direction < 0 else "greater"
    return {
        "test": effect.test,
        "label": _label(effect, names),
        "is_ratio": effect.is_ratio,
        "weights": [float(weight) for weight in hypothesis.weights],
        "margin": (math.exp(null) if effect.is_ratio else null) if null else None,
        "alternative": "two.sided" if hypothesis.tails == 2 else one_sided,
    }


def _label(effect: Effect, names: Names) -> str:
    difference = "risk difference" if effect.is_share else "difference in means"
    scale = effect.analysis.replace("_", " ") if effect.is_ratio else difference
    return f"{capital(_one_line(names.effect(effect.test)))} ({scale})"


def _one_line(own: str) -> str:
    return shorten(own, 300)


def _plain(noun: Noun) -> Noun:
    return Noun(*map(_one_line, noun))


def _quoted(path: str) -> str:
    return f'"{path}"' if " " in path else path


def _wrapped(line: str) -> str:
    """Return a long comment as several. An indented one is an entry in a list, and hangs."""
    if not (comment := re.match(r"# ( {2}\S+ {2,})?", line)) or len(line) <= _WIDTH:
        return line
    hanging = "#".ljust(comment.end())
    return textwrap.fill(line, _WIDTH, subsequent_indent=hanging, break_on_hyphens=False)
