"""The templates' variables. docs/reference/template-results.md describes each."""

import hashlib
from collections.abc import Callable
from functools import cached_property, partial

from egoreport import outcomes
from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.inputs.described import RoleInputs
from egoreport.present.names import Names
from egoreport.present.reading import reading
from egoreport.present.records import plan_record
from egoreport.report import rounding
from egoreport.report.printed import marked, printed_values, role_values
from egoreport.report.scenario_tables import Scenarios, scenario_tables
from egoreport.report.views import sources, tables
from egoreport.report.views.calculation import Calculation, value
from egoreport.report.views.checklist import checklist_of
from egoreport.report.views.costs import Costs
from egoreport.report.views.hypotheses import Hypotheses
from egoreport.report.views.outcomes import Effect, Outcome
from egoreport.report.views.power import Judgement, Power, remarks, unchecked
from egoreport.report.views.size import Chain, Looks
from egoreport.report.views.tipping import Tipping
from egoreport.report.views.trial import Trial, randomised
from egoreport.study.schema import DECLARED
from egoreport.text import printable
from egoreport.vocabulary import VERSION

_TABLES = (
    *("study", "terms", "outcome", "index_outcome", "effects", "design", "recruitment", "loss"),
    *("adherence", "visits", "covariates", "costs", "simulation"),
)
_OF_THE_PLAN = ("check", "pooled_risk")
_OF_THE_APPENDIX = (
    *("allocations", "allowances", "compares_models", "has_gaps", "papers_joint_networks"),
)


def variables(
    appendix: Appendix, has_section: Callable[[str], bool]
) -> dict[str, Callable[[], object]]:
    """Return a function for each variable, so that only those that are used are worked out."""
    plan, study, shared = appendix.plan, appendix.plan.study, _Shared(appendix)

    def each_of(owner: object, names: tuple[str, ...]) -> dict[str, Callable[[], object]]:
        return {name: partial(getattr, owner, name) for name in names}

    return {
        **each_of(study, (*_TABLES, "gives")),
        **each_of(study.report, ("paper", "detail")),
        **each_of(study.terms, ("index", "member")),
        **each_of(plan, _OF_THE_PLAN),
        **each_of(appendix, _OF_THE_APPENDIX),
        **each_of(shared, ("say", "said", "main", "others", "setter", "power", "assumed_of")),
        **each_of(shared, ("tipping_points", "key_tables", "grid_tables", "power_if_fading")),
        "network": lambda: randomised(plan),
        "listed": study.listed,
        "names": lambda: Names.of(study),
        "trial": lambda: Trial.of(plan),
        "verdict": lambda: Judgement.of(plan, shared.power),
        "unchecked": lambda: unchecked(plan),
        "remarks": lambda: remarks(plan),
        "reading": lambda: reading(study),
        "sources": lambda: sources.sources_of(study),
        "conventions": lambda: sources.conventions_of(study),
        "chain": lambda: Chain.of(plan),
        "looks": lambda: Looks.of(plan),
        "test_rows": lambda: tables.rows_of_tests(plan, shared.main),
        "group_rows": lambda: tables.rows_of_groups(plan),
        "hypotheses": lambda: Hypotheses.of(plan),
        "varies_icc": lambda: appendix.varies_icc,
        "expense": lambda: Costs.of(plan),
        "work": lambda: Calculation.of(appendix.sizing_working or appendix.working, shared.setter),
        "value": lambda: value,
        "checklist": lambda: lambda: checklist_of(plan, has_section),
        "title_of": _titles,
        "results": lambda: plan_record(plan),
        "version": lambda: VERSION,
        "sha256": lambda: hashlib.sha256(study.source.data).hexdigest(),
        "text_sha256": lambda: study.source.text_sha256,
        "study_text": lambda: printable(study.source.text).rstrip(),
    }


def _titles() -> dict[str, str]:
    """Return what each input is called, by its name as an axis or a guess."""
    titles = {each.name: each.title for each in DECLARED.values() if each.name}
    return titles | {name: key.title for name, key in outcomes.KEYS.items()}


class _Shared:
    """The variables that others are made from, or that take more than a line."""

    def __init__(self, appendix: Appendix) -> None:
        self._appendix, self._plan = appendix, appendix.plan
        self._full = appendix.plan.study.report.detail == "full"

    @cached_property
    def _printed(self) -> dict[str, str]:
        return printed_values(self._plan)

    @cached_property
    def say(self) -> dict[str, str]:
        return marked(self._printed)

    def said(self, role: RoleInputs) -> dict[str, str]:
        """Return a role's numbers as printed, and marked if they are the main outcome's."""
        for who, own in self._plan.inputs.roles.items():
            if own is role:
                return marked(role_values(role), f"{who}.")
        return role_values(role)

    @cached_property
    def main(self) -> Outcome:
        return Outcome.of(self._plan, self._plan)

    @cached_property
    def others(self) -> list[Outcome]:
        return [Outcome.of(other, self._plan) for other in self._plan.other_outcomes]

    @property
    def setter(self) -> Outcome:
        return next(each for each in (self.main, *self.others) if each.sets_size)

    @cached_property
    def power(self) -> Power:
        return Power.of(self._plan, self._printed.get("smaller_chance"))

    @property
    def assumed_of(self) -> list[Effect]:
        """One effect of each type and analysis among the primary outcomes."""
        primaries = (each for each in (self.main, *self.others) if each.is_primary)
        effects = (effect for each in primaries for effect in each.effects.values())
        return list({(effect.type, effect.analysis): effect for effect in effects}.values())

    @property
    def tipping_points(self) -> list[Tipping]:
        pairs = zip(self._appendix.tolerances, (self.main, self.setter), strict=False)
        return [Tipping.of(found, outcome, every_level=self._full) for found, outcome in pairs]

    @property
    def _has_own_scenarios(self) -> bool:
        return self._full or bool(self._plan.study.sensitivity.axes())

    @property
    def key_tables(self) -> dict[str, tables.Crosstab]:
        return {} if self._has_own_scenarios else tables.key_tables(self._appendix, self.main)

    @property
    def grid_tables(self) -> Scenarios | None:
        return scenario_tables(self._appendix, rounding.power) if self._has_own_scenarios else None

    @property
    def power_if_fading(self) -> str | None:
        power, matters = self._plan.power_if_sharing_halves, self._appendix.varies_icc
        target = self._plan.study.design.power
        return rounding.power(power, target) if matters and power is not None else None
