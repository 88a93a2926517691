import re

from playwright.sync_api import expect

FIXED = "/forecast?data=example-pollock&temperature=sst:Dec&monthly=wind:May&threshold=1991&open=early"


def test_a_survey_moves_the_forecast_and_travels_in_the_link(visit, dashboard):
    page = visit(dashboard, FIXED)
    expect(page.locator("#early-finding")).to_contain_text("2009 year class")
    expect(page.locator("#early-finding")).to_contain_text("simple rule")
    expect(page.locator("#chart-outlook")).to_be_in_viewport(ratio=0.999)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Use a file of stations").click()
    stations = b"year,station,count,length\n2010,A,9000,12\n2010,B,7000,15\n"
    chooser.value.set_files({"name": "spring.csv", "mimeType": "text/csv", "buffer": stations})
    expect(page.locator("#survey-effect")).to_contain_text("Your survey moves the forecast for 2010")
    page.get_by_label("May wind speed").fill("12")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("wind:May=12"))
    colleague = visit(dashboard, page.url.removeprefix(dashboard))
    expect(colleague.locator("#early-finding")).to_contain_text("The 2010 year class is probably weak")


def test_the_search_on_noise_can_be_cancelled_while_the_forecast_stays(visit, dashboard, hold_jobs):
    hold_jobs(*(labels := ("Repeating the search on noise", "Testing the forecast on past years")))
    page = visit(dashboard, "/forecast?data=example-pollock&from=1980&open=early")  # years that no test has cached
    for label in labels:
        page.locator(".progress", has_text=label).get_by_role("button", name="Cancel").click()
        expect(page.get_by_text(f"{label} was cancelled")).to_be_visible()
    expect(page.locator("#early-finding")).to_contain_text("2009 year class")


def test_every_stock_has_an_outlook_and_no_folds_that_it_cannot_use(visit, dashboard):
    page = visit(dashboard, "/forecast")
    expect(page.locator("#finding")).to_contain_text("the 1999 year class")
    expect(page.locator("#chart-outlook")).to_be_in_viewport(ratio=0.999)
    expect(page.locator("#forecast-record")).to_contain_text("typically missed")
    expect(page.get_by_role("button", name="Bailey's model")).to_have_count(0)
    page.get_by_role("link", name="Options").click()
    expect(page.get_by_role("button", name="Maximum reproductive rate")).to_be_visible()
    expect(page.get_by_role("button", name="The outlook")).to_be_hidden()
    expect(visit(dashboard, "/what-if?open=forecast").locator("#chart-outlook")).to_be_visible()
