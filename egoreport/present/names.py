"""The one name of each test, effect and group, in a study's own terms."""

from dataclasses import dataclass

from egoreport.study.nouns import Noun
from egoreport.study.schema import Study
from egoreport.study.terms import Terms
from egoreport.vocabulary import EFFECT_ON, Role, Test, Treated

_ROLE_OF: dict[str, Role] = {"indexes": "index", "members": "member"}
_ROLE_OF |= {test: role for role, test in EFFECT_ON.items()}


@dataclass(frozen=True)
class Names:
    """An effect is "individual" or "spillover" only where the indexes alone are treated."""

    terms: Terms
    treated: Treated
    roles: tuple[Role, ...]

    @classmethod
    def of(cls, study: Study) -> "Names":
        """Return the names that a study uses."""
        return cls(study.terms, study.design.treated, study.roles)

    @property
    def measured(self) -> Noun:
        """Those who give an outcome: "contacts", or "people" where both roles do."""
        return self.terms.of(self.roles[0]) if len(self.roles) == 1 else Noun("person", "people")

    def label(self, test: Test) -> str:
        """Return a test's name for a row or a legend: "spillover", or else "contacts"."""
        return self._whom(test) or test

    def effect(self, test: Test) -> str:
        """Return "spillover effect", or else "effect on contacts"."""
        return f"effect on {whom}" if (whom := self._whom(test)) else f"{test} effect"

    def test(self, test: Test) -> str:
        """Return "spillover test", or else "test of the effect on contacts"."""
        return f"test of the {self.effect(test)}" if self._whom(test) else f"{test} test"

    def group(self, group: str) -> str:
        """Return a group of a plan's expected events: "contacts in the control arm"."""
        arm, _, people = group.partition("_")
        whom = self.terms.of(_ROLE_OF[people]) if people else self.measured
        return (
            f"{whom.plural} in the {'control' if arm.startswith('control') else 'intervention'} arm"
        )

    def _whom(self, test: Test) -> str | None:
        by_role = self.treated != "indexes" and test in _ROLE_OF
        return self.terms.of(_ROLE_OF[test]).plural if by_role else None
