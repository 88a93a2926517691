import re

import numpy as np
from playwright.sync_api import expect

from recruitment_core.data.datasets import store
from support import dataset_of, simulated_table

HIDE_OR_SHOW = """value => {
    Object.defineProperty(document, "visibilityState", {value, configurable: true});
    document.dispatchEvent(new Event("visibilitychange"));
}"""


def test_paths_settings_and_models_follow_the_link(visit, dashboard):
    page = visit(dashboard, "/drivers?data=example-bloater")
    page.get_by_role("navigation").get_by_role("link", name="Change over time").click()
    paths = page.locator("#chart-effect-paths")
    expect(paths).to_contain_text("SIMULATED")
    expect(page.locator("#chart-level figcaption")).to_be_in_viewport(ratio=0.999)
    expect(page.get_by_role("textbox", name="Lake")).to_have_value("Simulated data")
    page.get_by_role("button", name="As known at the time").click()
    expect(paths.locator("h2")).to_contain_text("as known at the time")

    page.get_by_role("button", name="Analyst's settings").click()
    page.get_by_label("Effects", exact=True).fill("1")
    page.keyboard.press("Enter")
    expect(page.locator("#finding")).to_contain_text("hold every effect constant")
    page.get_by_role("radio", name="AICc as published").check()
    expect(page.locator(".origin")).to_contain_text("bends most")
    page.get_by_label("Scatter", exact=True).fill("7")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_be_in_viewport()

    page.get_by_role("button", name="All the models").click()
    page.locator("#grid-models").scroll_into_view_if_needed()
    page.locator(".ag-row[row-index='1'] .ag-cell").first.click()
    expect(paths.locator("h2")).to_contain_text("model 2 alone")
    expect(page).to_have_url(re.compile("ranking=aicc&regression_discount=1&paths=filtered&path_model=trend,EGG"))


def test_published_weights_stand_beside_ours(visit, dashboard):
    page = visit(dashboard, "/change?open=compare")
    chart = page.locator("#chart-stocks-side-by-side")
    for text in ("Our fit", "As published", "0.69"):
        expect(chart).to_contain_text(text)
    expect(chart).not_to_contain_text("Huron")
    page.get_by_role("textbox", name="Stocks to compare").click()
    page.get_by_role("option", name="Lake Huron alewife (as published)").click()
    expect(chart).to_contain_text("Huron")


def test_runs_in_the_residuals_point_to_this_page(visit, own_dashboard):
    table = simulated_table(40, 1)
    store.save(
        dataset_of(table.assign(recruits=table["recruits"] * np.exp(np.sin(table["year"] / 4)))),
        "Trial",
        {},
        after=None,
    )
    page = visit(own_dashboard, "/drivers?data=trial")
    page.locator(".origin").get_by_role("link", name="Change over time").click()
    expect(page.locator("#chart-effect-paths")).to_be_visible()


def test_a_large_search_shows_progress_and_can_be_cancelled(visit, own_dashboard, hold_jobs):
    store.save(dataset_of(simulated_table(200, 10)), "Trial", {}, after=None)
    page = visit(own_dashboard, "/change?data=trial&predictors=x0")
    expect(page.locator("#chart-effect-paths")).to_be_visible()
    hold_jobs("Searching for each model's discounts")
    page.locator(".chips label").evaluate_all("chips => chips.slice(1).forEach(chip => chip.click())")
    expect(page).to_have_url(re.compile("x9"))
    expect(page.get_by_role("progressbar")).to_have_attribute("value", re.compile(r"0\.\d"))
    expect(page.locator("#chart-effect-paths")).to_be_visible()
    for state in ("hidden", "visible"):
        with page.expect_request(lambda request, state=state: request.headers.get("yearclass-page") == state):
            page.evaluate(HIDE_OR_SHOW, state)
    page.get_by_role("button", name="Cancel").click()
    page.get_by_role("button", name="Start it again").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    hold_jobs()
    page.goto(f"{own_dashboard}/change?data=trial&predictors=x0,x1,x2,x3,x4,x5")
    expect(page.locator(".origin")).to_contain_text("65 models")
