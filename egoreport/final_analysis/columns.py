"""The names that the data file and the script share, made from the study's own terms."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from egoreport.final_analysis.protocol import Protocol
from egoreport.simulation.population import Population
from egoreport.vocabulary import Role

_LONGEST = 30
# The first would name two covariates alike, and the second is the long form of the default.
_AVOIDED = ("own", "index_participant")


@dataclass(frozen=True)
class Columns:
    """``roles`` has each role's code. ``covariates`` are in the order in which they are drawn."""

    network: str
    roles: dict[Role, str]
    covariates: tuple[str, ...]
    outcome: str
    visits: tuple[str, ...]
    has_time: bool

    @classmethod
    def of(cls, protocol: Protocol, population: Population[Any]) -> "Columns":
        """Return the columns of a trial that is drawn from this population."""
        study = protocol.plan.study
        network = _name(study.terms.network.singular, "network")
        roles = {role: _name(study.terms.of(role).singular, role) for role in study.roles}
        drawn = {
            f"{network}_covariate": population.between,
            "own_covariate": population.within,
            "baseline": population.baseline,
        }
        timed = [model.function == "coxph" for model in protocol.models]
        visits = range(1, population.visits + 1) if population.visits > 1 else ()
        return cls(
            f"{network}_id",
            roles if len(set(roles.values())) == len(roles) else {role: role for role in roles},
            tuple(name for name, is_drawn in drawn.items() if is_drawn),
            "event" if all(timed) else "outcome",
            tuple(f"visit_{visit}" for visit in visits),
            any(timed),
        )

    @property
    def single(self) -> list[str]:
        """The columns that the data must have, apart from those of the visits."""
        names = [self.network, "arm", *["role"] * (len(self.roles) > 1), *self.covariates]
        return names + ["time"] * self.has_time + [self.outcome] * (not self.visits)


def _name(term: str, default: str) -> str:
    """Return a term in letters that R takes in any locale. It is only ever part of a name."""
    letters = unicodedata.normalize("NFKD", term).casefold()
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    name = "_".join(re.findall(r"[^\W_]+", unaccented))
    usable = re.fullmatch(rf"[a-z][a-z0-9_]{{0,{_LONGEST}}}", name) and name not in _AVOIDED
    return name if usable else default
