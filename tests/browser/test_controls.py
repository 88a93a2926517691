"""A control shows the link's value, and changes the view only when someone changes it."""

import json
import re
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from playwright.sync_api import expect
from plotly.io.json import to_json_plotly

from tabs import answers_held, at_rest
from yearclass.pages import PAGES
from yearclass.view.links import read_view

BAR = {"data": "michigan-alewife", "predictors": "PRED", "from": "1975", "to": "1990", "without": "1981"}
SETTINGS = {
    "drivers": {"criterion": "bic", "averaging": "supported", "survey_cv": "0.2,0.4", "zeros": "0.5"},
    "change": {
        **{"ranking": "aicc", "trend_discount": "0.9", "regression_discount": "0.95", "variance_discount": "1"},
        **{"zeros": "0.5", "compare": "published:huron-alewife,michigan-alewife,deleted"},
    },
    "regional": {"scoring": "aicc-published", "recent": "3", "survey_cv": "0.2", "zeros": "0.5"},
    "forecast": {"zeros": "0.5", "age": "2", "band": "published", "ar": "1", "threshold": "1985", "zero_larvae": "2"},
    "what-if": {"age": "2", "survey_cv": "0.2"},
    "reliability": {"age": "2", "zeros": "0.5"},
    "drift": {
        **{"particles": "20", "feeding": "0.7", "settle_length": "25", "settle_depth": "30", "mortality": "0.01"},
        **{"diffusivity": "1", "start": "2001-06-05", "end": "2001-08-01", "seed": "3"},
    },
}
ROWS_OF_FIELDS = {
    "regional": {"targets": ("Lake-wide=77", "Lake-wide", "77")},
    "what-if": {
        "limit": ("33", "Your own limit", "33"),
        "horizon": ("7", "Years ahead", "7"),
        "level": ("12", "Level to pass", "12"),
        "set": ("PRED=123.5", "Slide Salmon and trout predation", "123.5"),
        "options": ("Less: PRED=-27%", "in place of", "-27"),
    },
    "meeting": {"agenda": ("Spring", "Agenda", "Spring")},
}


def link_of(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def bound_keys(page):
    return set(re.findall(r'"view":"(\w+)"', to_json_plotly(page.layout(read_view({})[0])))) - {"open"}


def shown_by(page, key):
    """A box shows its text, a list has it in a hidden box, and a group of radio buttons has no id."""
    return page.evaluate(
        """(id) => {
          const control = document.getElementById(id);
          const list = control?.closest(".mantine-MultiSelect-root");
          if (list) return [list.parentElement.querySelector("input[type=hidden]").value];
          return [...(control ? [control] : document.querySelectorAll("[type=radio]:checked"))].map((one) => one.value);
        }""",
        json.dumps({"view": key}, separators=(",", ":")),
    )


def not_shown(page, link):
    return {key: shown for key, text in link.items() if text not in (shown := shown_by(page, key))}


@pytest.mark.parametrize("own", [page for page in PAGES if "/" not in page.name], ids=lambda page: page.name)
def test_every_control_shows_the_link_and_a_tour_by_keyboard_leaves_it_as_it_was(visit, dashboard, own):
    settings, fields = SETTINGS.get(own.name, {}), ROWS_OF_FIELDS.get(own.name, {})
    assert bound_keys(own) == set(settings)
    folds = [section.name for section in own.sections if section.title and section.controls]
    link = BAR | settings | {key: text for key, (text, _, _) in fields.items()} | {"open": ",".join(folds)}
    page = visit(dashboard, f"{own.path}?{urlencode(link)}")
    expect(page.locator("h1")).to_be_visible()
    at_rest(page)
    before, history = page.url, page.evaluate("history.length")
    assert not_shown(page, settings) == {}
    for _, label, value in fields.values():
        expect(page.locator("main input").and_(page.get_by_label(label)).first).to_have_value(value)

    for box in page.locator("input:visible, select:visible").all():
        box.focus()
        if box.get_attribute("aria-haspopup"):
            box.click()
        page.keyboard.press("Escape")
        page.keyboard.press("Tab")
    if own.uses_bar:
        page.locator("#years-button").click()
        expect(page.get_by_label("From year")).to_be_focused()
        assert not_shown(page, {key: BAR[key] for key in ("from", "to", "without")}) == {}
        for key in ("Tab", "Tab", "Tab", "Escape"):
            page.keyboard.press(key)
        expect(page.get_by_label("From year")).to_be_hidden()
    at_rest(page)
    assert (page.url, page.evaluate("history.length")) == (before, history)


def test_the_years_follow_back_and_a_new_stock_while_their_boxes_are_closed(visit, dashboard):
    page = visit(dashboard, f"/drivers?{urlencode(BAR)}")
    first = page.get_by_label("From year")
    page.locator("#years-button").click()
    first.fill("1970")
    page.keyboard.press("Escape")
    expect(page).to_have_url(re.compile("from=1970"))
    page.go_back()
    expect(page.locator("#years-button")).to_have_text("1975–1990, 1 out")
    page.locator("#years-button").click()
    expect(first).to_have_value("1975")
    page.keyboard.press("Escape")
    page.get_by_role("textbox", name="Lake").click()
    page.get_by_role("option", name="Simulated data").click()
    expect(page.locator("#finding")).to_contain_text("simulated")
    page.locator("#years-button").click()
    expect(first).to_have_value(page.locator("#years-button").text_content()[:4])
    page.keyboard.press("Escape")
    at_rest(page)
    assert link_of(page).keys() == {"data", "predictors"}


def test_a_setting_typed_just_before_a_click_goes_with_it_and_one_click_takes_it_back(visit, dashboard):
    page = visit(dashboard, "/regional?open=settings")
    expect(page.locator("#finding")).to_be_visible()
    with answers_held(page):
        page.get_by_label("Survey error (CV)").fill("0.2")
        page.get_by_role("link", name="Overview").click()
    expect(page.locator("#overview-limit")).to_contain_text("Trial with your survey error")
    expect(page.locator("#overview-drivers .tile")).not_to_contain_text("Trial")
    page.get_by_role("button", name="Back to the stored data").click()
    expect(page.locator("#overview-limit")).not_to_contain_text("Trial")
    expect(page.locator("#trials")).to_be_empty()


def test_a_touched_slider_gives_the_keyboard_back_while_presenting(visit, dashboard):
    page = visit(dashboard, "/what-if?options=Less:+PRED%3D-25%25")
    at_rest(page)
    for key in "pc":
        page.keyboard.press(key)
    slider, place = page.get_by_role("slider", name="in place of"), page.locator("#stage-place")
    slider.click()
    expect(page).not_to_have_url(re.compile("-25"))
    at_rest(page)
    touched = page.url
    page.keyboard.press("ArrowRight")
    expect(place).to_contain_text("screen 2")
    slider.focus()
    page.keyboard.press("PageUp")
    expect(place).to_contain_text("screen 1")
    slider.press("PageDown")
    expect(place).to_contain_text("screen 2")
    page.get_by_role("textbox", name="Lake").click()
    page.keyboard.press("PageUp")
    expect(place).to_contain_text("screen 1")
    slider.press("Escape")
    expect(page.get_by_role("navigation")).to_be_visible()
    assert page.url == touched


def test_quick_presses_wait_for_an_item_that_has_not_loaded(visit, dashboard):
    page = visit(dashboard, "/overview")
    expect(page.locator("#chart-history")).to_be_visible()
    at_rest(page)
    with answers_held(page):
        for key in ("p", *["PageDown"] * 5):
            page.keyboard.press(key)
    expect(page.locator(".chart[data-staged]:visible")).to_have_id("chart-summed-weights")
    expect(page.locator("#stage-place")).to_contain_text("Part 3 of 9, screen 3")
