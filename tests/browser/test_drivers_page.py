import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from servers import DASHBOARD, free_port, running
from support import expected
from tabs import answers_held, at_rest

R_LM = expected("ricker_michigan_alewife.json")
LOADED = "performance.getEntriesByType('resource').map(({ name }) => name).join()"


def chip(page, name):
    return page.locator(".chips label", has_text=name)


def weights(page):
    return page.locator("#chart-summed-weights")


def has_a_predictor(call):
    controls = (one for part in call.request.post_data_json["inputs"] if isinstance(part, list) for one in part)
    return any(one["id"] == {"view": "predictors"} and one["value"] for one in controls)


def download(page, button):
    with page.expect_download() as started:
        button.click()
    return started.value


@pytest.mark.parametrize(("width", "height"), [(1280, 720), (1920, 1080)])
def test_the_answer_and_main_charts_fit_on_one_screen(visit, dashboard, width, height):
    page = visit(dashboard, "/drivers", width, height)
    expect(page.locator("#finding")).to_contain_text("salmon and trout predation")
    expect(page.get_by_role("textbox", name="Lake")).to_have_value("Lake Michigan")
    expect(weights(page)).to_contain_text("0.99")
    expect(weights(page)).to_contain_text("black tick")
    for chart in (weights(page), page.locator("#chart-fitted-over-time")):
        expect(chart).to_be_in_viewport(ratio=0.999)


def test_nothing_overflows_at_1024_and_no_text_is_under_14_px(visit, dashboard):
    page = visit(dashboard, "/drivers?open=models,estimates,residuals,published,about,settings", 1024, 768)
    expect(page.locator("#drivers-residuals .js-plotly-plot .xtitle")).to_have_count(6)
    expect(page.locator("#drivers-published")).to_contain_text("all 16 models")
    at_rest(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 1024
    smallest = """Math.min(...[...document.querySelectorAll("header *, main *")]
        .filter((e) => [...e.childNodes].some((n) => n.nodeType === 3 && n.data.trim()) && e.checkVisibility())
        .map((e) => parseFloat(getComputedStyle(e).fontSize)))"""
    assert page.evaluate(smallest) >= 14


def test_predictors_follow_clicks_links_back_and_forward(visit, dashboard):
    page = visit(dashboard)
    expect(weights(page)).to_contain_text("Salmon and trout predation")
    chip(page, "Salmon and trout predation").click()
    expect(weights(page)).not_to_contain_text("Salmon")
    expect(page.locator("#finding")).to_contain_text("No predictor has a clear or probable link")
    assert page.url.endswith("/drivers?data=michigan-alewife&predictors=SUMMER,WINTER,TP")

    expect(page.locator("#chart-stock-recruit-curve")).to_contain_text("No target")
    at_rest(page)  # the finding is not final until its chance level is known
    colleague = visit(dashboard, page.url.removeprefix(dashboard))
    expect(colleague.locator("#finding")).to_have_text(page.locator("#finding").inner_text())
    page.go_back()
    expect(page.get_by_role("checkbox", name="Salmon and trout predation")).to_be_checked()
    expect(weights(page)).to_contain_text("0.99")
    expect(weights(colleague)).not_to_contain_text("Salmon")
    page.go_forward()
    expect(weights(page)).not_to_contain_text("Salmon")


def test_the_long_tables_library_comes_with_the_table_whose_rows_draw_their_models(visit, dashboard):
    page = visit(dashboard)
    expect(page.locator("#chart-fitted-over-time .xtitle")).to_be_visible()
    assert "ag_grid" not in page.evaluate(LOADED)
    page.get_by_role("button", name="All the models").click()
    page.locator("#grid-models").scroll_into_view_if_needed()
    page.locator(".ag-row[row-index='1'] .ag-cell").first.click()
    expect(page.locator("#chart-fitted-over-time h2")).to_contain_text("model 2 alone")
    expect(page.locator("#chart-predictor-effects")).not_to_contain_text("Summer warmth")
    assert "&model=PRED&" in page.url
    assert "ag_grid" in page.evaluate(LOADED)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#chart-models-fitted-over-time h2")).to_contain_text("model 3 alone")
    page.get_by_role("button", name="Draw the average").last.click()
    expect(page.locator("#chart-fitted-over-time h2")).to_have_text("Fitted and observed recruitment")


def test_settings_and_the_axis_go_into_the_link(visit, dashboard):
    page = visit(dashboard, "/drivers?open=settings")
    page.get_by_role("button", name="Linear").click()
    expect(page.get_by_role("button", name="Linear")).to_have_attribute("aria-pressed", "true")
    page.get_by_role("radio", name="AICc as published").check()
    expect(page.locator("#notes")).to_contain_text("scored on the arithmetic one")
    expect(page).to_have_url(re.compile("axis=linear&criterion=aicc-arithmetic"))


def test_a_stale_link_gives_a_usable_page_and_a_message(visit, dashboard):
    page = visit(dashboard, "/driver?data=<img src=x>&criterion=best")
    for part in ("no page at “/driver”", "“<img src=x>”, is not available", "“best” for criterion"):
        expect(page.get_by_role("alert")).to_contain_text(part)
    chip(page, "Summer warmth").click()
    expect(page).to_have_url(re.compile(r"/overview\?data=michigan-alewife&predictors=PRED,WINTER,TP$"))
    expect(page.locator("#overview-outlook .tile")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_refusal_offers_the_way_back_and_years_can_be_left_out(visit, dashboard):
    page = visit(dashboard, "/drivers?from=1994")
    expect(page.get_by_role("alert")).to_contain_text("Only 3 year classes")
    page.get_by_role("button", name="Reset my choices").click()
    expect(page.locator(".origin")).to_contain_text("34 year classes")

    page.get_by_role("button", name="1963–1998").click()
    page.get_by_role("textbox", name="Leave out").press_sequentially("1998", delay=100)
    expect(page.locator("[data-combobox-selected]:visible")).to_have_text("1998")
    page.keyboard.press("Enter")
    expect(page.locator("#notes")).to_contain_text("Left out 1998: you chose")
    expect(page.locator(".origin")).to_contain_text("33 year classes")
    page.get_by_label("From year").fill("1970")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("from=1970&without=1998"))


def test_downloads_hold_the_numbers_and_name_the_source_and_quick_clicks_are_all_kept(visit, dashboard):
    chart = (page := visit(dashboard)).locator("#chart-fitted-over-time")
    expect(chart).to_contain_text("95% prediction")
    at_rest(page)
    numbers = download(page, chart.get_by_text("CSV"))
    assert numbers.suggested_filename == "michigan-alewife-fitted-over-time.csv"
    assert list(pd.read_csv(numbers.path())["Fitted median"]) == pytest.approx(
        R_LM["averaged_median_recruits"], rel=1e-8
    )
    picture = download(page, chart.get_by_text("SVG")).path().read_text(encoding="utf-8")
    assert "Madenjian" in picture
    assert "Fitted and observed recruitment" in picture
    assert download(page, chart.get_by_text("PNG")).path().read_bytes().startswith(b"\x89PNG")

    slow = []  # the answers to the first three clicks come after the last one's
    page.route(re.compile("-update-"), lambda call: slow.append(call) if has_a_predictor(call) else call.continue_())
    with answers_held(page):
        for name in ("Salmon", "Summer", "Winter", "Spring"):
            chip(page, name).click()
    expect(page).to_have_url(re.compile("predictors=$"))
    assert slow
    for call in slow:
        call.continue_()
    at_rest(page)
    page.unroute_all()
    assert page.url.endswith("predictors=")
    expect(page.locator("#finding")).to_contain_text("No predictors are chosen")


@pytest.mark.usefixtures("shared_results", "no_warming")
def test_a_stopped_server_is_announced_and_the_page_catches_up(browser, home):
    page, command = browser.new_page(), (*DASHBOARD, "--port", str(free_port()))
    with running(home, command) as address:
        page.goto(f"{address}/overview")
        expect(page.locator("#overview-outlook .tile")).to_be_visible()
        at_rest(page)
    page.get_by_role("link", name="Drivers", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("not answering")
    with running(home, command):
        expect(weights(page)).to_contain_text("0.99")
        expect(page.get_by_role("alert")).to_have_count(0)
        page.close()
