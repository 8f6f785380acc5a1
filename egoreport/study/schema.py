"""A study: its tables, and the defaults that follow from other keys.

Every key is optional in its table, so that one pass finds all the bad values. ``rules`` says which
are required and which go together.
"""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from egoreport import outcomes
from egoreport.study.conditions import ever
from egoreport.study.fields import Declaration, Table
from egoreport.study.outcome_tables import (
    Covariates,
    Effects,
    Estimand,
    IndexOutcome,
    Measure,
    OtherOutcome,
    Outcome,
    Visits,
)
from egoreport.study.problems import Source
from egoreport.study.report_tables import About, Report, Simulation
from egoreport.study.sensitivity import Sensitivity, with_axes
from egoreport.study.terms import Terms
from egoreport.study.trial_tables import Adherence, Costs, Design, Interim, Loss, Recruitment
from egoreport.vocabulary import EFFECT_ON, ROLES, Role, Test, tests_of

TABLES: dict[str, type[Table]] = {
    "study": About,
    "terms": Terms,
    "outcome": Outcome,
    "index_outcome": IndexOutcome,
    "effects": Effects,
    "analysis": Estimand,
    "design": Design,
    "recruitment": Recruitment,
    "loss": Loss,
    "adherence": Adherence,
    "visits": Visits,
    "covariates": Covariates,
    "other_outcomes": OtherOutcome,
    "interim": Interim,
    "costs": Costs,
    "sensitivity": Sensitivity,
    "simulation": Simulation,
    "report": Report,
}
TABLES["sensitivity"] = with_axes(TABLES.values())
REPEATED = {"other_outcomes"}
# Each ``table.key``, apart from those of other outcomes, which are checked as studies of their own.
DECLARED = {
    f"{name}.{key}": declared
    for name, table in TABLES.items()
    if name not in REPEATED
    for key, declared in table.declarations().items()
}
# The key that each name stands for. A name that both roles' tables have is the members'.
NAMED = {declared.name: key for key, declared in reversed(DECLARED.items()) if declared.name}


@dataclass(frozen=True, repr=False)
class Study:
    """A study file that has been read and checked."""

    study: About
    terms: Terms
    outcome: Outcome
    index_outcome: IndexOutcome
    effects: Effects
    analysis: Estimand
    design: Design
    recruitment: Recruitment
    loss: Loss
    adherence: Adherence
    visits: Visits
    covariates: Covariates
    other_outcomes: tuple[OtherOutcome, ...]
    interim: Interim
    costs: Costs
    sensitivity: Sensitivity
    simulation: Simulation
    report: Report
    source: Source

    def __post_init__(self) -> None:
        self._imply("index_outcome", type=self.outcome.type)
        self._imply("effects", scale=self.type_of("member").scales[0].name)
        scale, own = self.effects.scale, [each.name for each in self.type_of("index").scales]
        inherits = not self.has_two_types or scale in own or self.gives("effects.scale")
        self._imply("effects", individual_scale=scale if inherits else own[0])
        if len(self.tests) == 1:
            self._imply("design", primary=self.tests[0])
        if self.why_separate:
            self._imply("design", model="separate")
        self._imply("adherence", by="person" if self.design.treated == "members" else "network")
        if self.visits.baseline_correlation is not None:
            self._imply("visits", correlation=self.visits.baseline_correlation)

    def gives(self, key: str) -> bool:
        """Whether the file has this table, or this ``table.key``."""
        return key in self.source.values or key in self.source.tables

    def value(self, key: str) -> Any:
        """Return the value in force for a ``table.key``."""
        return attrgetter(key)(self)

    def type_of(self, role: Role) -> type[outcomes.Outcome]:
        """Return the type of a role's outcome."""
        own = role == "index" and self.design.measured == "both"
        return outcomes.named(self.index_outcome.type if own else self.outcome.type)

    def figures_of(self, role: Role) -> dict[str, Any]:
        """Return the keys of its type that hold for a role: its own, and those that it shares."""
        shared, own = self.outcome.type_keys(), self.index_outcome.type_keys()
        if role == "member" or self.has_two_types:
            return shared if role == "member" else own
        replaced = {k for group in self.type_of(role).needs if own.keys() & group for k in group}
        return {name: value for name, value in shared.items() if name not in replaced} | own

    def margin_of(self, role: Role) -> Any:
        """Return the margin of the effect on a role as it is written, or None."""
        return self.value(f"effects.{EFFECT_ON[role]}_margin") if role in self.roles else None

    def listed(self) -> dict[str, Declaration]:
        """Return the keys that are declared as ``listed``, and that this study uses."""
        given = {key: each for key, each in DECLARED.items() if each.listed and self.gives(key)}
        return {key: each for key, each in given.items() if self.value(key) != each.idle}

    def effect_is_share(self, role: Role) -> bool:
        """Whether the effect on a role, as it is written, reads as a percentage."""
        of_shares = self.type_of(role).stated_as_share(self.figures_of(role))
        return self.scale_of(role).is_share(of_shares)

    def measure_of(self, role: Role) -> Measure:
        """Return the table that names a role's outcome and gives its unit."""
        return self.index_outcome if role == "index" and not self.has_one_outcome else self.outcome

    def scale_of(self, role: Role) -> outcomes.Scale:
        """Return the scale on which the effect on a role is written."""
        effects = self.effects
        return outcomes.SCALES[effects.individual_scale if role == "index" else effects.scale]

    def analysis_of(self, role: Role) -> str:
        """Return what the analysis of a role estimates."""
        return self.type_of(role).analysed_as(self.analysis.scale)

    @property
    def roles(self) -> tuple[Role, ...]:
        """The roles that are measured."""
        return ROLES[self.design.measured]

    @property
    def has_margin(self) -> bool:
        """Whether an effect is tested against a margin."""
        return any(self.margin_of(role) is not None for role in self.roles)

    @property
    def has_one_member(self) -> bool:
        """Whether no network has more than one member."""
        design = self.design
        if design.member_counts:
            return design.member_counts[-1][0] == 1
        return design.members is not None and not ever(design.members > 1)

    @property
    def knows_icc(self) -> bool:
        """Whether the study gives an ICC, or a design effect that implies one."""
        implied = self.gives("outcome.design_effect") and not self.has_one_member
        return implied or self.gives("outcome.icc")

    @property
    def can_vary_members(self) -> bool:
        """Whether the study says enough for another number of members to be tried."""
        return "member" in self.roles and self.knows_icc

    @property
    def why_separate(self) -> str | None:
        """Why indexes and members cannot be pooled, if they cannot."""
        if len(self.roles) == 1:
            return f'design.measured is "{self.design.measured}"'
        if self.gives("index_outcome"):
            return "the indexes' outcome has figures of its own"
        if self.gives("adherence"):
            return "under [adherence] they may differ even in the control arm"
        return "a margin compares each role with its own controls" if self.has_margin else None

    @property
    def has_ratio(self) -> bool:
        """Whether an effect is analysed as a ratio."""
        return any(self.type_of(r).analyses[self.analysis_of(r)].is_ratio for r in self.roles)

    @property
    def has_two_types(self) -> bool:
        """Whether the two roles' outcomes are of different types."""
        return self.type_of("index") is not self.type_of("member")

    @property
    def has_one_outcome(self) -> bool:
        """Whether both roles' outcomes have one type, name and unit."""
        own, shared = self.index_outcome, self.outcome
        renamed = own.name not in (None, shared.name) or own.unit not in (None, shared.unit)
        return not (self.has_two_types or renamed)

    @property
    def tests(self) -> tuple[Test, ...]:
        """The tests that the design has."""
        monitored = bool(self.interim.looks)
        return tests_of(
            self.design.measured,
            one_outcome=self.has_one_outcome,
            monitored=monitored,
            margin=self.has_margin,
        )

    @property
    def primary_outcomes(self) -> int:
        """The number of primary outcomes."""
        return 1 + sum(other.primary for other in self.other_outcomes)

    @property
    def alpha_per_test(self) -> float:
        """The alpha for one primary outcome in one comparison with control."""
        design = self.design
        shares = (design.arms - 1) * self.primary_outcomes
        return design.alpha / shares if design.multiplicity == "bonferroni" else design.alpha

    def _imply(self, name: str, **defaults: Any) -> None:
        table = getattr(self, name)
        unset = {key: value for key, value in defaults.items() if key not in table.model_fields_set}
        object.__setattr__(self, name, table.model_copy(update=unset))

    def __repr__(self) -> str:
        return f"<Study from {self.source.name!r}>"
