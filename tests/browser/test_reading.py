"""Reading unaided: on a phone, with the guide and its terms, and where a page cannot run."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tabs import at_rest
from yearclass.pages import DRIVERS, MEETING, PROJECTION, REGIONAL

OVERLAPS = """() => [...document.querySelectorAll(".js-plotly-plot")].flatMap((plot) => {
    const all = [...plot.querySelectorAll(".annotation-text, .xtick text")];
    const labels = all.filter((label) => label.textContent !== "IDEALISED");
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const shared = (a, b, from, to) => Math.min(a[to], b[to]) - Math.max(a[from], b[from]) > 4;
    const meet = (a, b) => shared(a, b, "left", "right") && shared(a, b, "top", "bottom");
    return labels.filter((_, i) => boxes.slice(i + 1).some((box) => meet(boxes[i], box))).map((one) => one.textContent);
})"""


def test_every_analysis_page_reads_on_a_phone(visit, dashboard):
    page = visit(dashboard, "/overview", 390, 844)
    for shown in MEETING.pages:
        page.get_by_role("navigation").get_by_role("link", name=shown.label).click()
        expect(page.locator("h1")).to_have_text(shown.question)
        at_rest(page)
        expect(page.locator("#finding")).to_be_in_viewport(ratio=0.999)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        assert page.evaluate(OVERLAPS) == []
        if shown.label == "Outlook":
            strong = page.locator('td[data-label="Strong"]').first.bounding_box()
            assert strong["x"] + strong["width"] <= 390


def test_a_term_gives_its_meaning_the_lesser_cautions_fold_away_and_the_guide_leads_back(visit, dashboard):
    page = visit(dashboard, "/drivers?predictors=PRED")
    at_rest(page)
    page.locator("#finding .term", has_text="Year classes").focus()
    expect(page.locator(".definition")).to_have_text("The fish hatched in one year.")

    expect(page.locator("#notes li:visible")).to_have_count(3)
    page.locator("#notes summary").click()
    expect(page.locator("#notes li:visible")).to_have_count(page.locator("#notes li").count())

    page.get_by_role("link", name="Guide to this page").click()
    expect(page.get_by_role("heading", name="Drivers")).to_be_in_viewport()
    assert [found["id"] for found in Axe().run(page).response["violations"]] == []
    page.get_by_role("link", name="Back to Yearclass").click()
    expect(page.locator(".in-words")).to_contain_text("Salmon and trout predation has a summed weight of")


def test_a_page_that_cannot_run_shows_only_what_it_needs(visit, dashboard):
    page = visit(dashboard, "/drivers?data=example-pollock")
    for shown in (DRIVERS, REGIONAL, PROJECTION):
        page.get_by_role("navigation").get_by_role("link", name=shown.label).click()
        expect(page.locator("h1")).to_have_text(shown.question)
        expect(page.locator("main")).to_contain_text("This page needs spawners")
        expect(page.locator("main button:visible")).to_have_count(0)
        expect(page.get_by_role("link", name="See this page on")).to_be_visible()
    page.get_by_role("link", name="See this page on").click()
    expect(page.get_by_role("button", name="About these data")).to_be_visible()
