"""Old house styles render as they did. The expected text is what release 0.2.0 itself printed."""

import pytest

import egoreport
from egoreport.compat.variables import VARIABLES
from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.plan import full_plan
from egoreport.report.figures import Figures
from egoreport.report.loader import MARK, Loader
from egoreport.report.rendering import Renderer, report_text
from egoreport.vocabulary import no_progress
from tests.helpers import DATA, study, words


@pytest.mark.parametrize("path", sorted(DATA.glob("frozen/*.toml")), ids=lambda path: path.stem)
def test_the_frozen_templates_print_what_release_0_2_0_printed(path):
    plan = full_plan(egoreport.read_study(path), no_progress)
    text = words(report_text(plan, frozen=True)).partition(" Reproduction This")[0]
    assert text.split(". ") == path.with_suffix(".txt").read_text("utf-8").strip().split(".\n")


def rendered(house, **files):
    for name, text in files.items():
        (house / f"{name}.html").write_text(text)
    appendix, loader = Appendix(full_plan(study(), no_progress), no_progress), Loader(house)
    return words(Renderer(appendix, Figures(appendix), loader).text()), loader


@pytest.mark.parametrize("mark", ["", MARK])
def test_every_documented_variable_and_macro_is_there_in_both_sets(tmp_path, mark):
    each = "".join(f"{{{{ {name} is defined }}}}" for name in VARIABLES)
    macros = """{% import "macros.html" as m with context %}
        {% import "phrases.html" as w with context %}
        {{ m.stated(none) }}, {{ m.test_name("joint") }}, {{ w.of(roles.member, "measure") }}"""
    text, loader = rendered(tmp_path, report=mark + each + macros)
    assert text == "True" * len(VARIABLES) + " not stated, Joint, difference in means"
    assert (loader.frozen, bool(loader.notices())) == (not mark, not mark)


def test_a_title_and_a_style_sheet_do_not_hold_the_report_back(tmp_path):
    (tmp_path / "report.css").write_text("h1 { color: red }")
    text, loader = rendered(tmp_path, title="Unit of {{ say.networks }}, {{ enrolment.control }}")
    assert "Unit of 196, 98" in text
    assert not loader.frozen


def test_an_old_variable_is_worked_out_only_if_a_template_names_it(tmp_path, monkeypatch):
    asked = []
    for name in ("walk", "tipping"):
        monkeypatch.setitem(VARIABLES, name, lambda appendix, name=name: asked.append(name) or "!")
    assert rendered(tmp_path, report="{{ walk }}{{ walk }}")[0] == "!!"
    assert asked == ["walk"]
