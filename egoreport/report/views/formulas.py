"""The LaTeX of one outcome's formulas. Those of its type are in ``templates/types/``."""

from dataclasses import dataclass

from egoreport.planning.appendix.working import Working
from egoreport.study.schema import Study
from egoreport.vocabulary import ONE_EFFECT_TESTS, Role

_ROOT = r"\sqrt{\Sigma_{\tau\tau}\Sigma_{\delta\delta}}"
_CORRELATION = r"R = \frac{\Sigma_{\tau\delta}}{" + _ROOT + "}"
_CORRELATION_OF_RATIOS = (
    r"R = \frac{b_{I1}\,b_{M1}\,\Sigma^1_{\tau\delta} + b_{I0}\,b_{M0}\,\Sigma^0_{\tau\delta}}"
    r"{\kappa_I\,\kappa_M\," + _ROOT + "}"
)
_NONCENTRALITY = (
    r"\lambda = K\,\frac{\tau^2\Sigma_{\delta\delta} - 2\tau\delta\,\Sigma_{\tau\delta}"
    r" + \delta^2\Sigma_{\tau\tau}}{\Sigma_{\tau\tau}\Sigma_{\delta\delta} - \Sigma_{\tau\delta}^2}"
)
_KAPPA = (
    r"b_1 = 1 - \frac{\Delta\,g_1 V_1}{2V}",
    r"b_0 = 1 + \frac{\Delta\,g_0 V_0}{2V}",
    r"\kappa = \sqrt{\frac{b_1^2\,V_1 + b_0^2\,V_0}{V}}",
)
_KAPPA_OVERALL = (
    r"b_{x1} = w_x \left(1 - \frac{\Delta\,g_{x1}\,(\Sigma^1 w)_x}{2V}\right)",
    r"b_{x0} = w_x \left(1 + \frac{\Delta\,g_{x0}\,(\Sigma^0 w)_x}{2V}\right)",
    r"\kappa = \sqrt{\frac{b_1^{\mathrm{T}} \Sigma^1 b_1 + b_0^{\mathrm{T}} \Sigma^0 b_0}{V}}",
)


@dataclass(frozen=True)
class Formulas:
    """Each property is the equations of one step, or none if the design skips it."""

    working: Working
    clustered: bool

    @property
    def _study(self) -> Study:
        return self.working.outcome.study

    @property
    def _both(self) -> bool:
        return len(self._study.roles) == 2

    @property
    def _pooled(self) -> bool:
        return self._study.design.model == "pooled"

    @property
    def _own_correlation(self) -> bool:
        return self._study.index_outcome.correlation is not None

    def tag(self, role: Role, intervention: bool) -> str:
        """Return a group's subscript: I or M where there are two roles, then 1 or 0 for its arm."""
        by_role = self._both and (intervention or not self._pooled)
        return role[0].upper() * by_role + str(int(intervention))

    def predictor(self, role: Role) -> str:
        """Return the right-hand side of a role's model."""
        if self._pooled:
            return r"\gamma + \tau Z + \delta G"
        intercept = r"\gamma" + f"_{role[0].upper()}" * self._both
        return intercept + (r" + \tau Z" if role == "index" else r" + \delta G")

    def scaled(self, variance: str) -> str:
        """Return one person's variance, times what visits and covariates leave of it."""
        inputs = self.working.outcome.inputs
        factors = r"F\," * inputs.has_visits + r"H\," * inputs.has_covariates
        return "v = " + (
            factors + variance
            if factors
            else variance.replace(r"\left(", "").replace(r"\right)", "")
        )

    @property
    def visits(self) -> list[str]:
        """What a person's mean over visits does to the variance and the correlations."""
        visits, inputs = self._study.visits, self.working.outcome.inputs
        if not inputs.has_visits:
            return []
        slope = "r_0" if self._study.gives("visits.baseline_correlation") else "r"
        mean = r"(1 - r)\,U" if visits.missed else r"\frac{1 - r}{m}"
        kept = rf"\,(1 - {slope})^2" * visits.baseline
        if self._study.gives("visits.cluster_autocorrelation"):
            adjusted = rf" - 2{slope}\,f + {slope}^2" * visits.baseline
            kept = rf"\left(\frac{{1 + (m - 1)f}}{{m}}{adjusted}\right)"
        lines = [f"F = r + {mean}" + f" - {slope}^2" * visits.baseline]
        lines += [rf"\rho_m = \frac{{\rho{kept}}}{{F}}"] * (self.clustered or inputs.has_covariates)
        return lines + [rf"c_m = \frac{{c{kept}}}{{F}}"] * self._own_correlation

    @property
    def covariates(self) -> list[str]:
        """What covariates do to them."""
        inputs = self.working.outcome.inputs
        if not inputs.has_covariates:
            return []
        rho, c = (r"\rho_m", "c_m") if inputs.has_visits else (r"\rho", "c")
        lines = [rf"H = {rho}\,(1 - e_b) + (1 - {rho})(1 - e_w)"]
        lines += [rf"\rho_a = \frac{{{rho}\,(1 - e_b)}}{{H}}"] * self.clustered
        return lines + [rf"c_a = \frac{{{c}\,(1 - e_b)}}{{H}}"] * self._own_correlation

    @property
    def effective_size(self) -> list[str]:
        """The independent people that a network is equivalent to."""
        if not self.clustered:
            return []
        inputs, roles = self.working.outcome.inputs, self._study.roles
        mark = "_a" if inputs.has_covariates else "_m" if inputs.has_visits else ""
        mark = "_w" if self.working.outcome.scenario.has_adherence else mark
        rho, lost = r"\rho" + mark, bool(self._study.loss.networks)
        c = "c" + mark if self._own_correlation or mark == "_w" else rho
        kept, independence = "(1 - L)" * lost, self.working.outcome.scenario.member.independence
        if self.working.effective.complete:
            sizes = {
                "A": "1 - L" if lost else "1",
                "B": rf"\frac{{{kept}n}}{{1 + (n - 1){rho}}}",
                "N": rf"\frac{{{kept + '(n + 1)' if lost else 'n + 1'}}}{{1 + n{rho}}}",
            }
        elif self._pooled and not independence:
            return _pooled_sizes(rho)
        else:
            sizes = {
                "A": r"\mathrm{E}[i]",
                "B": _by_independence("j", rho)
                if independence
                else rf"\mathrm{{E}}\left[\frac{{j}}{{1 + (j - 1){rho}}}\right]",
                "N": _by_independence("i + j", rho),
            }
        sizes["C"] = rf"\frac{{{c}}}{{1 - L}}" if lost else c
        used = {"A": "index" in roles, "B": "member" in roles, "C": self._both, "N": self._pooled}
        return [f"{name} = {sizes[name]}" for name, applies in used.items() if applies]

    @property
    def variances(self) -> list[str]:
        """K times the variance of each estimate, and their covariance."""
        if not self._both:
            return ["V = " + self._variance(self._study.roles[0])]
        treated, control = r"\sqrt{v_{I1}\,v_{M1}}", r"\sqrt{v_{I0}\,v_{M0}}"
        cross = rf"C\left(\frac{{{treated}}}{{p}} + \frac{{{control}}}{{1 - p}}\right)"
        if self._pooled:
            cross = rf"\frac{{C\,{treated}}}{{p}} + \frac{{v_0}}{{(1 - p)\,N}}"
        return [
            r"\Sigma_{\tau\tau} = " + self._variance("index"),
            r"\Sigma_{\delta\delta} = " + self._variance("member"),
            r"\Sigma_{\tau\delta} = " + cross,
        ]

    def _variance(self, role: Role) -> str:
        size, treated, control = (
            "AB"[role == "member"],
            *(self.tag(role, arm) for arm in (True, False)),
        )
        if self._pooled:
            return rf"\frac{{v_{{{treated}}}}}{{p\,{size}}} + \frac{{v_0}}{{(1 - p)\,N}}"
        arms = rf"\frac{{v_{{{treated}}}}}{{p}} + \frac{{v_{{{control}}}}}{{1 - p}}"
        return rf"\frac{{1}}{{{size}}}\left({arms}\right)"

    @property
    def solves_directly(self) -> bool:
        """Whether K has a closed form."""
        design = self._study.design
        return design.primary in ONE_EFFECT_TESTS and not design.small_sample

    def power(self, two_tails: bool) -> list[str]:
        """Return the power of a test of one effect, and its K where that has a closed form."""
        has_kappa = self.working.textbook is not None
        if self._study.design.small_sample and has_kappa:
            power = r"T_d\left(\frac{s\sqrt{d/(d + 2)} - z}{\kappa}\right)"
        elif self._study.design.small_sample:
            power = "P(T > z)" + " + P(T < -z)" * two_tails
        else:
            tail = r"\Phi\left(\frac{%s - z}{\kappa}\right)" if has_kappa else r"\Phi(%s - z)"
            power = " + ".join(tail % shift for shift in ("s", "-s")[: 1 + two_tails])
        quantiles = r"(z + " + r"\kappa\," * has_kappa + r"z_\beta)^2"
        direct = [rf"K = \frac{{V\,{quantiles}}}{{\Delta^2}}"] * self.solves_directly
        return [r"s = \sqrt{K\Delta^2 / V}", r"\text{power} = " + power, *direct]

    @property
    def kappa(self) -> list[str]:
        """The SD of a ratio's test statistic."""
        if self.working.textbook is None:
            return []
        return list(_KAPPA_OVERALL if self._study.design.primary == "overall" else _KAPPA)

    @property
    def both_effects(self) -> list[str]:
        """What the primary test needs beyond those, if it is about both effects."""
        has_ratio = self.working.outcome.inputs.has_ratio
        correlation = _CORRELATION_OF_RATIOS if has_ratio else _CORRELATION
        needed = {"conjunctive": [correlation], "joint": [_NONCENTRALITY]}
        return needed.get(self._study.design.primary, [])


def _by_independence(count: str, rho: str) -> str:
    """Return the effective size under working independence."""
    factor = f"({count})" if "+" in count else count
    mean, pairs = rf"\mathrm{{E}}[{count}]", rf"\mathrm{{E}}[{factor}({count} - 1)]"
    return rf"\frac{{{mean}^2}}{{{mean} + {rho}\,{pairs}}}"


def _pooled_sizes(rho: str) -> list[str]:
    def mean(count: str) -> str:
        return rf"\mathrm{{E}}\left[\frac{{{count}}}{{1 + (i + j - 1){rho}}}\right]"

    return [
        "W_1 = " + mean("i"),
        "W_2 = " + mean("j"),
        rf"W_3 = \frac{{{rho}}}{{1 - {rho}}}\," + mean(r"i\,j"),
        r"A = W_1 + \frac{W_2 W_3}{W_2 + W_3}",
        r"B = W_2 + \frac{W_1 W_3}{W_1 + W_3}",
        r"C = \frac{W_3}{A\,(W_2 + W_3)}",
        "N = W_1 + W_2",
    ]
