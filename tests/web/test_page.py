"""The page in Chromium: whole stories, as an investigator goes through them."""

import re
import tomllib

import docx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import egoreport
from tests.helpers import ROOT
from tests.web.helpers import STUDY

MARKUP = '</textarea></script><img src="x" onerror="document.title = 1"> {{ 7*7 }} & <b>b</b>'


def field(page, key):
    return page.locator(f'[id="{key}"]')


def press(page, name):
    page.get_by_role("button", name=name).click()


def answer(page, question, choice):
    group = page.get_by_role("radiogroup", name=question)
    group.get_by_role("radio", name=re.compile(f"^{choice}")).check()


def shows(page, value, figure="networks"):
    shown = page.locator(f'#headline[aria-busy="false"] [data-figure="{figure}"]')
    expect(shown).to_have_text(f"{value:,}" if isinstance(value, int) else value)


def networks(text):
    return egoreport.plan(egoreport.parse_study(text), simulation=False)["enrolment"]["networks"]


def save(page):
    press(page, "Save")
    expect(page.locator("#state")).to_have_text("Saved")


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path()


def finished(page):
    page.wait_for_selector('#findings[data-finished="true"]')


def is_accessible(page):
    found = Axe().run(page)
    assert found.violations_count == 0, found.generate_report()


def test_from_an_empty_folder_to_a_verified_pdf(page, served, blank_figures):
    page.goto(served.address)
    press(page, "Next")
    expect(field(page, "design.treated-problem")).to_have_text("Answer this to go on.")
    answer(page, "What is randomised", "Households")
    answer(page, "Who is given", "Contacts")
    answer(page, "Whose outcome", "Contacts")
    expect(page.locator("#diagram")).to_contain_text("Contacts are measured.")
    is_accessible(page)
    press(page, "Next")
    answer(page, "What kind of outcome", "Yes or no")
    page.get_by_label("what share of contacts have").fill("20%")
    page.keyboard.press("Enter")
    answer(page, "How do you state", "Efficacy")
    page.get_by_label("What efficacy").fill("50%")
    expect(page.locator("#said-back")).to_contain_text("With the intervention, 10 do")
    press(page, "Next")
    page.get_by_label("How many contacts").fill("3")
    page.get_by_label("How alike").fill("0.1")
    press(page, "Work out the size")
    shows(page, 158)  # 156.977, in two whole arms.
    expect(page.locator("#summary")).to_be_focused()
    for key in ("design.treated", "effects.spillover", "design.power"):
        expect(field(page, key)).to_be_in_viewport(ratio=1)
    expect(page.locator("#section-effect .reading")).to_contain_text("Of 100 contacts")

    page.get_by_label("Analysed as").select_option("risk_ratio")
    press(page, "Add losses")
    expect(field(page, "loss.members")).to_be_focused()
    page.get_by_label("Contacts lost").fill("10%")
    shows(page, 172)
    press(page, "Write them")
    page.keyboard.type("an antiviral")
    assert not served.path.exists()
    save(page)
    finished(page)
    is_accessible(page)
    report = download(page, "Download PDF")
    assert egoreport.verify_report(report)["complete"]
    assert egoreport.compare(report, served.path)["changes"] == []
    statement = " ".join(page.locator("#statement").inner_text().split())
    assert "172 households 1:1 to an antiviral" in statement
    assert statement == " ".join(egoreport.preview(served.path).statement()["statement"].split())
    assert list(served.path.parent.iterdir()) == [served.path]


@pytest.mark.long
def test_a_mistake_the_three_questions_and_two_designs_side_by_side(page, served, blank_figures):
    served.path.write_text(STUDY)
    page.goto(served.address)
    shows(page, 196)
    field(page, "outcome.icc").fill("20")
    expect(field(page, "outcome.icc-problem")).to_contain_text("This must be from 0 to")
    expect(page.locator("#headline")).to_have_attribute("aria-busy", "true")
    press(page, "Save")
    expect(page.locator("#messages")).to_contain_text("Not saved")
    press(page, "Dismiss")
    field(page, "outcome.icc").fill("0.10")
    shows(page, 196)

    field(page, "outcome.type").focus()
    field(page, "outcome.type").select_option("time_to_event")
    expect(field(page, "effects.spillover-problem")).to_have_text("This is needed.")
    expect(field(page, "outcome.type")).to_be_focused()
    press(page, "Undo")
    shows(page, 196)
    expect(field(page, "outcome.type")).to_be_focused()
    expect(page.locator("#toml")).to_have_value(STUDY)

    page.get_by_role("radio", name="What power do I have?").check()
    shows(page, re.compile(r"^80\.\d%$"), "power")
    field(page, "design.networks").fill("100")
    shows(page, re.compile(r"^4\d\.\d%$"), "power")
    page.get_by_role("radio", name="What can I detect?").check()
    # An effect of 0.35 needs 195 or 196 networks, so 100 detect one that is √1.96 = 1.4 times it.
    expect(page.locator('[data-figure="detectable"]')).to_have_text([re.compile(r"^−0\.4[89]")] * 2)
    page.get_by_role("radio", name="How many do I need?").check()
    shows(page, 196)

    press(page, "Compare with another design")
    field(page, "outcome.icc").fill("0,2")
    edited = STUDY.replace("0.10 ", "0.2 ")
    row = page.get_by_role("row", name="ICC: 0.1 → 0.2")
    expect(row).to_contain_text(f"+{networks(edited) - 196}")
    assert download(page, "Download TOML").read_text() == edited
    with download(page, "Download Word").open("rb") as word:
        paragraphs = [paragraph.text for paragraph in docx.Document(word).paragraphs]
    assert f"{networks(edited)} networks" in " ".join(" ".join(paragraphs).split())
    press(page, "Go back to the kept design")
    shows(page, 196)
    assert served.path.read_text() == STUDY


@pytest.mark.long
def test_pilot_data_go_into_the_study_and_are_not_kept(page, served):
    served.path.write_text(STUDY)
    page.goto(served.address)
    press(page, "Take figures from pilot data")
    page.get_by_label("Data file").set_input_files(served.path)
    expect(page.locator("#pilot .problem:visible")).to_contain_text("s.toml")
    page.get_by_label("Data file").set_input_files(ROOT / "tests/data/pilots/index_gap.csv")
    expect(field(page, "pilot-outcome")).to_have_value("score")
    expect(page.locator("#pilot-found")).to_contain_text("36 networks")
    is_accessible(page)
    page.get_by_role("checkbox", name="The sizes of networks").uncheck()
    press(page, "Take these into the study")
    expect(field(page, "outcome.icc")).to_have_value(re.compile(r"^0\.27"))
    expect(page.get_by_role("button", name="Take figures from pilot data")).to_be_focused()
    save(page)
    study = egoreport.read_study(served.path)
    assert (study.design.members, "SHA-256" in study.outcome.source) == (2, True)
    assert list(served.path.parent.iterdir()) == [served.path]


@pytest.mark.long
def test_a_sample_by_keyboard_on_a_phone_and_then_another_study(page, served, no_figures):
    no_figures["power_curve"] = "power"
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(served.address)

    def tab_to(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        raise AssertionError(f"Tab does not reach {selector}")

    expect(page.locator("#step h2")).to_be_visible()
    tab_to("#to-samples")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="HPTN 037").first.press("Enter")
    expect(field(page, "outcome.source-tag")).to_have_text("the sample’s")
    tab_to('[id="design.members"]')
    page.keyboard.type("3")
    expect(field(page, "design.members")).to_be_in_viewport()
    expect(page.locator("#headline")).to_be_in_viewport()
    press(page, "Clear them")
    expect(page.locator("#borrowed")).to_be_hidden()
    page.keyboard.press("Control+s")
    expect(page.locator("#state")).to_have_text("Saved")
    study = egoreport.read_study(served.path)
    assert (study.design.members, study.outcome.source, study.study.title) == (3, None, None)
    page.wait_for_function("() => [...document.fonts].some(font => font.status == 'loaded')")
    edges = "all => all.map(each => each.getBoundingClientRect().right)"
    picture, *labels = page.locator("#figure-power :is(svg, text)").evaluate_all(edges)
    assert max(labels) <= picture <= 360
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    press(page, "New study")
    expect(page.locator(".file b")).to_have_text("study.toml")
    expect(page.locator("#step h2")).to_have_text("The people")


@pytest.mark.long
def test_a_change_in_an_editor_refreshes_the_page_and_is_never_overwritten(page, served):
    served.path.write_text(STUDY)
    page.goto(served.address)
    field(page, "design.power").fill("0.9")
    expect(page.locator("#state")).to_have_text("Unsaved edits")
    theirs = STUDY.replace("members = 2", "members = 3")
    served.path.write_text(theirs)
    page.keyboard.press("Control+s")
    shows(page, networks(theirs))
    expect(field(page, "design.members")).to_have_value("3")
    assert served.path.read_text() == theirs
    assert "power = 0.9" in download(page, "Download my version").read_text()

    press(page, "Make them again")
    expect(page.locator("#state")).to_have_text("Unsaved edits")
    save(page)
    assert tomllib.loads(served.path.read_text())["design"] == {"members": 3, "power": 0.9}

    served.path.write_text(STUDY.replace("icc =", "icc:"))
    expect(page.locator("#problems")).to_contain_text("has a colon")
    page.locator("#toml").fill(STUDY)
    shows(page, 196)


@pytest.mark.long
def test_a_repaired_file_is_saved_repaired_and_its_text_stays_text(page, served):
    text = f"{STUDY}\n[study]\ncontrol = “usual care”\ntitle = '{MARKUP}'\n"
    text = text.replace("icc =", "name = '<b>x</b>'\nicc =") + "[terms]\nmember = '<i>peer'\n"
    served.path.write_bytes(text.replace("\n", "\r\n").encode("cp1252"))
    page.goto(served.address)
    expect(page.locator("#messages")).to_contain_text("curly quotes or decimal commas (line 16)")
    expect(field(page, "study.title")).to_have_value(MARKUP)
    expect(page.locator("#statement")).to_contain_text("<b>x</b>")
    expect(field(page, "effects.spillover-label")).to_have_text("Difference for <i>peers")
    field(page, "design.alpha").fill("<img src=x>")
    expect(page.locator("#problems")).to_contain_text("Alpha")
    assert page.locator("img[src=x], #statement b, #editor i").count() == 0
    field(page, "design.alpha").fill("")
    save(page)
    expect(page.locator("#messages")).to_contain_text("saved with its repairs")
    mended = text.replace("“", '"').replace("”", '"').replace("\n", "\r\n")
    assert served.path.read_bytes() == mended.encode()
