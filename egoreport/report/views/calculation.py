"""The worked calculation: each step's symbols, with their values."""

from dataclasses import dataclass

from markupsafe import Markup

from egoreport.planning.appendix.ingredients import Group
from egoreport.planning.appendix.working import Part, Trial, Working
from egoreport.present import numbers as n
from egoreport.report.views.formulas import Formulas
from egoreport.report.views.outcomes import Effect, Outcome
from egoreport.report.views.size import real
from egoreport.vocabulary import EFFECT_ON, Role

Values = list[Markup]
_SYMBOLS: dict[Role, str] = {"index": "τ", "member": "δ"}


def value(symbol: str, number: float, below: str = "", above: str = "") -> Markup:
    """Return "x = 1.234" on one line, with enough figures to go on from."""
    letter = Markup("{}" if symbol in "ΣΔ" else "<i>{}</i>").format(symbol)
    marks = Markup("<sub>{}</sub>").format(below) * bool(below)
    marks += Markup("<sup>{}</sup>").format(above) * bool(above)
    return Markup("{}{}&nbsp;=&nbsp;{}").format(letter, marks, n.given(number))


@dataclass(frozen=True)
class GroupValues:
    """One role in one arm. ``name`` is a key for ``names.group``."""

    name: str
    effect: Effect
    group: Group
    tag: str
    values: Values


@dataclass(frozen=True)
class Calculation:
    """One outcome's formulas, and the numbers that go through them."""

    outcome: Outcome
    working: Working
    formulas: Formulas

    @classmethod
    def of(cls, working: Working, outcome: Outcome) -> "Calculation":
        """Pair an outcome with its working."""
        return cls(outcome, working, Formulas(working, outcome.is_clustered))

    @property
    def has_kappa(self) -> bool:
        """Whether the primary test's formula has κ."""
        return self.working.textbook is not None

    @property
    def has_size(self) -> bool:
        """Whether the formula has enough events to give a size."""
        return bool(self.working.outcome.primary.required_networks)

    @property
    def is_complete(self) -> bool:
        """Whether every network that is kept has the same people with an outcome."""
        return self.working.effective.complete

    @property
    def own_correlation(self) -> bool:
        """Whether an index's correlation with a member is not the ICC."""
        return self.working.outcome.study.index_outcome.correlation is not None

    @property
    def _members(self) -> float:
        return self.working.outcome.inputs.sizes.enrolled

    @property
    def solved(self) -> str:
        """K at one look, before any inflation."""
        return real(self.working.solved.networks)

    @property
    def unclustered(self) -> str:
        """The same for a z test of independent people."""
        return real(self.working.outcome.primary.unclustered_networks or 0)

    @property
    def corrected(self) -> str:
        """The networks in all arms, before rounding."""
        return self._in_all_arms(self.working.networks)

    @property
    def textbook(self) -> str:
        """The same at κ = 1."""
        return self._in_all_arms(self.working.textbook or 0)

    def _in_all_arms(self, networks: float) -> str:
        return real(networks * float(self.working.outcome.scenario.enrolled_per_compared))

    @property
    def looks_factor(self) -> Markup | None:
        """What interim looks multiply K by, unless they act through alpha."""
        return value("J", self.working.looks_factor) if self.working.looks_factor != 1 else None

    @property
    def mixed(self) -> Values:
        """The correlations once non-adherence has mixed the arms."""
        work = self.working
        if not (work.outcome.scenario.has_adherence and self.outcome.is_clustered):
            return []
        both = len(self.outcome.effects) == 2
        return [value("ρ", work.icc, "w")] + [value("c", work.index_correlation, "w")] * both

    @property
    def chances(self) -> dict[Role, str]:
        """Each role's chance of an outcome in a network that is kept, where that is under 1."""
        unobserved = self.working.effective.unobserved
        return {
            r: n.given(1 - share) for r, share in unobserved.items() if r in self.outcome.effects
        }

    @property
    def one_variance(self) -> Markup | None:
        """The variance of every group, if the effect does not change it."""
        first, *rest = self.working.groups
        alike = all(group.variance == first.variance for group in rest)
        return value("v", first.variance) if alike and first.events is None else None

    @property
    def size_shares(self) -> list[tuple[int, str]]:
        """The share of networks of each size, if the averages need them and they are few."""
        own = self.working.outcome
        sizes, listed = (
            own.inputs.sizes,
            range(own.inputs.sizes.smallest, own.inputs.sizes.largest + 1),
        )
        needed = "member" in own.study.roles and sizes.kind in ("counts", "mean_and_sd")
        fits = needed and len(listed) <= 30
        return [(size, n.decimals(sizes.shares[size], 5)) for size in listed] if fits else []

    @property
    def inputs(self) -> Values:
        """The design's values, and each effect on the scale of the analysis."""
        study, inputs = self.working.outcome.study, self.working.outcome.inputs
        uses_size = self.outcome.is_clustered and (
            self.is_complete or study.design.primary == "overall"
        )
        listed = [value("n", self._members)] * uses_size
        listed.append(value("p", study.design.allocation))
        listed += [value("ρ", inputs.icc or 0)] * self.outcome.has_icc
        if study.index_outcome.correlation is not None:
            listed.append(value("c", inputs.index_correlation))
        listed += [value("L", study.loss.networks)] * bool(
            study.loss.networks and self.outcome.is_clustered
        )
        for role, own in inputs.roles.items():
            log = "" if own.ratio is None else f" (ln\u00a0{n.given(own.ratio)})"
            listed.append(value(_SYMBOLS[role], own.effect) + log)
            listed += [value(_SYMBOLS[role], own.margin.effect, "0")] if own.margin else []
        return listed

    @property
    def visits(self) -> tuple[Values, Values] | None:
        """The visits' inputs, and what follows from them."""
        study, left = self.working.outcome.study, self.working.reduction
        if not self.working.outcome.inputs.has_visits:
            return None
        given = [value("m", study.visits.count), value("r", study.visits.correlation or 0)]
        if study.visits.missed:
            given += [value("q", study.visits.missed), value("U", left.reciprocal)]
        for key, symbol in (("baseline_correlation", ("r", "0")), ("cluster_autocorrelation", "f")):
            if study.gives(f"visits.{key}"):
                given.append(value(symbol[0], study.value(f"visits.{key}"), *symbol[1:]))
        return given, [
            value("F", left.visits),
            *self._correlations("m", left.icc, left.index_correlation),
        ]

    @property
    def covariates(self) -> tuple[Values, Values] | None:
        """The covariates' inputs, and what follows from them."""
        work, given = self.working, self.working.outcome.study.covariates
        if not work.outcome.inputs.has_covariates:
            return None
        left = (
            self._correlations("a", *work.reduction.adjusted) if self.outcome.is_clustered else []
        )
        shares = [value("e", given.r2_between, "b"), value("e", given.r2_within, "w")]
        return shares, [value("H", work.reduction.covariates), *left]

    def _correlations(self, mark: str, icc: float, with_index: float) -> Values:
        return [value("ρ", icc, mark)] * self.outcome.has_icc + [
            value("c", with_index, mark)
        ] * self.own_correlation

    @property
    def groups(self) -> list[GroupValues]:
        """Each group's variance. The pooled model has one control group."""
        pooled, listed = self.working.outcome.study.design.model == "pooled", []
        for group in self.working.groups:
            people = "indexes" if group.role == "index" else "members"
            name = f"{'treated' if group.intervention else 'control'}_{people}"
            if pooled and name == "control_indexes":
                continue
            tag = self.formulas.tag(group.role, group.intervention)
            values = [value("v", group.variance, tag)] + [
                value("g", group.slope, tag)
            ] * self.has_kappa
            name = "controls" if pooled and not group.intervention else name
            listed.append(GroupValues(name, self.outcome.effects[group.role], group, tag, values))
        return listed

    @property
    def averages(self) -> Values:
        """The expectations over sizes that the effective sizes are made from, if they are named."""
        own, effective = self.working.outcome, self.working.effective
        pooled, moments = own.study.design.model == "pooled", effective.moments
        if effective.complete or not self.outcome.is_clustered:
            return []
        if not own.scenario.member.independence:
            return [value("W", w, str(at)) for at, w in enumerate(moments, 1)] if pooled else []
        means = {"j": moments[1], "j(j − 1)": moments[3]}
        if pooled:
            means |= {
                "i + j": moments[0] + moments[1],
                "(i + j)(i + j − 1)": 2 * moments[2] + moments[3],
            }
        whole = Markup('<span class="whole">E[<i>{}</i>] = {}</span>')
        return [whole.format(of, n.given(mean)) for of, mean in means.items()]

    @property
    def effective_size(self) -> Values:
        """What one network is equivalent to."""
        study, size = self.working.outcome.study, self.working.effective
        listed = [value("A", size.indexes)] * ("index" in study.roles)
        listed += [value("B", size.members)] * ("member" in study.roles)
        listed += [value("N", size.controls)] * (study.design.model == "pooled")
        return listed + [value("C", size.cross)] * (len(study.roles) == 2)

    @property
    def variances(self) -> Values:
        """Σ, or as much of it as the primary test uses."""
        trial, listed = self.working.solved, []
        if len(self.outcome.tested) == 2:
            listed = _matrix(trial.sigma)
        for part in trial.parts if len(trial.parts) == 1 else ():
            if part.variance is not None and part.effect is not None:
                listed += [value("V", part.variance), value("Δ", part.effect)]
        return listed

    @property
    def kappa(self) -> Values:
        """The steps to κ, and the correlation of a conjunctive test's two statistics."""
        trial, both, listed = self.working.solved, len(self.outcome.tested) == 2, []
        if self.has_kappa:
            arms = zip(trial.parts[0].by_arm, "10", strict=True)
            listed = (
                _matrix(trial.by_arm[0], "1") if both else [value("V", v, arm) for v, arm in arms]
            )
        for part in trial.parts if self.has_kappa else ():
            for role, slopes in part.gradient.items():
                letter = role[0].upper() * both
                listed += [value("b", b, letter + arm) for b, arm in zip(slopes, "10", strict=True)]
            listed.append(value("κ", part.kappa, _letter(part, trial)))
        return listed + [value("R", trial.correlation)] * (len(trial.parts) == 2)

    @property
    def quantiles(self) -> Values:
        """The critical values of z tests, and the quantile that a closed form of K needs."""
        trial = self.working.solved
        if trial.parts[0].freedom or trial.parts[0].test == "joint":
            return []
        apart = len({part.critical for part in trial.parts}) > 1
        listed = [
            value("z", p.critical, _letter(p, trial) * apart) for p in trial.parts[: 1 + apart]
        ]
        return (
            listed + [value("z", self.working.target_quantile, "β")] * self.formulas.solves_directly
        )

    @property
    def signals(self) -> list[tuple[Markup, Part]]:
        """Each part's noncentrality where power equals the target."""
        trial = self.working.solved
        symbol = "λ" if trial.parts[0].test == "joint" else "s"
        return [(value(symbol, part.signal, _letter(part, trial)), part) for part in trial.parts]


def _matrix(entries: tuple[float, ...], above: str = "") -> Values:
    order = (("ττ", 0), ("δδ", 2), ("τδ", 1))
    return [value("Σ", entries[at], below, above) for below, at in order]


def _letter(part: Part, trial: Trial) -> str:
    """Return the subscript that tells a conjunctive test's two parts apart."""
    return ("I" if part.test == EFFECT_ON["index"] else "M") * (len(trial.parts) == 2)
