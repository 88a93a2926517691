import pandas as pd
from playwright.sync_api import expect

EXAMPLE = "/regional?data=example-cisco-regions"
UNITS = ["MINN", "WI-1", "WI-2", "WKEW", "MI-4", "MISS", "WFBY", "ECAN", "NIPB", "BLKB", "THBY"]


def test_a_typed_target_is_evaluated_and_the_table_downloads(visit, dashboard):
    page = visit(dashboard, EXAMPLE)
    expect(page.locator("#finding")).to_contain_text("in 2 of 4 regions")
    for chart in ("targets", "map"):
        expect(page.locator(f"#chart-{chart}")).to_be_in_viewport(ratio=0.999)
    box = page.locator("#form-targets").get_by_label("South")
    box.fill("lots")
    box.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("South: “lots” cannot be used")
    box.fill("20")
    box.press("Enter")
    expect(page.get_by_role("row", name="South Your target")).to_contain_text("Probably above")
    assert "targets=South=20" in page.url
    with page.expect_download() as download:
        page.get_by_role("link", name="Download this table").click()
    assert list(pd.read_csv(download.value.path())["region"]) == ["West", "South", "East", "North"]


def test_a_named_grouping_goes_into_the_link(visit, dashboard):
    page = visit(dashboard, f"{EXAMPLE}&open=groupings")
    form = page.locator("#form-grouping")
    form.get_by_label("Name of this grouping").fill("Two; nations")
    for unit in UNITS[:-1]:
        form.get_by_label(unit, exact=True).fill("Canada" if UNITS.index(unit) > 6 else "<b>US</b>")
    form.get_by_role("button").click()
    expect(page.get_by_role("alert")).to_contain_text("THBY has no region")
    form.get_by_label("THBY").fill("canada")
    form.get_by_role("button").click()
    expect(page.locator("#chart-targets")).to_contain_text("<b>US</b>")
    colleague = visit(dashboard, page.url.removeprefix(dashboard))
    expect(colleague.locator(".origin")).to_contain_text("Two; nations")
    page.get_by_role("button", name="Remove Two; nations").click()
    expect(page.locator(".origin")).to_contain_text("Rook's four regions")


def test_a_searched_grouping_stays_marked_post_hoc_and_a_link_to_another_stocks_paper_opens(visit, dashboard):
    page = visit(dashboard, f"{EXAMPLE}&open=search,published")
    expect(page.locator("#regional-search")).to_contain_text("Of 2,037 ways")
    expect(page.get_by_role("button", name="Published targets")).to_have_count(0)
    page.get_by_role("button", name="A line").click()
    expect(page.locator("#regional-search")).to_contain_text("Of 1,024 ways")
    page.locator("#grid-search .ag-row[row-index='0'] .ag-cell").first.click()
    expect(page.locator(".origin")).to_contain_text("Post hoc")


def test_habitat_areas_change_the_units_and_a_typed_target_is_never_read_in_others(visit, dashboard):
    page = visit(dashboard, f"{EXAMPLE}&open=habitat")
    for unit in UNITS:
        page.locator("#form-habitat").get_by_label(unit, exact=True).fill("1,000")
    page.get_by_role("button", name="Use these areas").click()
    expect(page.locator("#chart-targets")).to_contain_text("fish/ha × area")

    page.locator("#form-targets").get_by_label("West").fill("5")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row", name="West Your target")).to_be_visible()
    west, message = page.locator("#form-targets").get_by_label("West"), page.locator("#link-message")
    first_area = page.locator("#form-habitat").get_by_label(UNITS[0], exact=True)
    for change in (
        page.get_by_text("Totals: divide by area").click,
        page.get_by_role("button", name="Back to the stored data").click,
        lambda: (first_area.fill("11"), first_area.press("Enter")),
    ):
        expect(west).to_have_value("5")
        change()
        expect(message).to_contain_text("Your own targets were in the old units")
        expect(west).to_have_value("")
        page.go_back()
    expect(west).to_have_value("5")


def test_a_typed_target_stays_with_its_units_and_a_grouping_is_never_lost_or_replaced(visit, dashboard):
    def add(name, regions):
        page.locator("#form-grouping").get_by_label("Name of this grouping").fill(name)
        for unit, region in zip(UNITS, regions, strict=True):
            page.locator("#form-grouping").get_by_label(unit, exact=True).fill(region)
        page.keyboard.press("Enter")

    page = visit(dashboard, f"{EXAMPLE}&open=groupings&targets=West=5")
    west, message = page.locator("#form-targets").get_by_label("West"), page.locator("#link-message")
    expect(west).to_have_value("5")
    add("Halves", ["West"] * 6 + ["East"] * 5)
    expect(page.locator("#regional-own")).to_contain_text("Kept for other groupings:5 for MINN")
    expect(west).to_have_value("")
    west.fill("7")
    west.press("Enter")
    expect(page.get_by_role("row", name="West Your target")).to_contain_text("7.00")

    add("halves", ["West"] * 2 + ["East"] * 9)
    expect(message).to_contain_text("Another grouping is called halves")
    add("All one", ["Lake"] * 11)
    expect(message).to_contain_text("compared already, as “One curve for the lake”")
    assert "All" not in page.url
    page.get_by_role("button", name="Draw the best").click()
    expect(west).to_have_value("5")
    expect(page.locator("#regional-own")).to_contain_text("Kept for other groupings:7 for MINN")
