"""An effect in the form in which the investigator typed it."""

from dataclasses import dataclass

from egoreport.planning.inputs.described import RoleInputs
from egoreport.present import numbers as n
from egoreport.report import rounding


@dataclass(frozen=True)
class Form:
    """A scale's ``name``, and how its values are printed. ``unit`` does not follow each value."""

    name: str
    factor: float = 1
    sign: str = ""
    unit: str | None = None
    is_ratio: bool = False

    @classmethod
    def of(cls, role: RoleInputs, is_share: bool) -> "Form":
        """Return the form of a role's effect. ``is_share`` says that it reads as a percentage."""
        unit = role.unit if role.events is None else n.per(role.time_unit)
        match role.scale:
            case "efficacy":
                return cls("efficacy", 100, "%")
            case "standardised":
                return cls("difference", unit="SD")
            case "difference" if role.is_share:
                return cls("difference", 100, unit="percentage points")
            case "difference":
                return cls("difference", unit=unit)
            case "treated" if is_share:
                return cls("intervention-arm percentage", 100, "%")
            case "treated":
                return cls(
                    f"intervention-arm {'mean' if role.events is None else 'rate'}", unit=unit
                )
            case ratio:
                return cls(ratio.replace("_", " "), is_ratio=True)

    @property
    def heading(self) -> str:
        """The name with its unit, for a table."""
        link = " " if (self.unit or "").startswith("per ") else " in "
        return f"{self.name}{link}{self.unit}" if self.unit else self.name

    def cell(self, written: float) -> str:
        """Return a value without its unit."""
        if self.is_ratio:
            return rounding.coefficient(written)
        return rounding.plain(written * self.factor) + self.sign

    def beyond(self, written: float, null: float) -> str:
        """Return a detectable value likewise, rounded away from the null so that it stays so."""
        return n.beyond(written * self.factor, null * self.factor) + self.sign

    def with_unit(self, cell: str) -> str:
        """Return a printed value with its unit."""
        single = self.unit == "percentage points" and cell.lstrip("−") == "1"
        return n.with_unit(cell, "percentage point" if single else self.unit)
