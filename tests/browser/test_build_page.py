from playwright.sync_api import expect

from recruitment_core import load_dataset
from servers import running


def upload(text, name):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def test_records_become_a_data_set_and_next_years_file_is_one_step(visit, home):
    with running(home) as address:
        page = visit(address, "/data/build")
        tows = "Year,Fish,Swept (ha)\n2000,4,0.5\n2000,0,1\n2002,3,1\n"
        page.locator("input[type=file]").set_input_files(upload(tows, "tows.csv"))
        expect(page.locator("#build-preview")).to_contain_text("Which column of tows.csv is “catch”?")
        for box, option in (("Catch", "Fish"), ("Part", "Recruits of a new data set")):
            page.get_by_role("textbox", name=box, exact=True).click()
            page.get_by_role("option", name=option, exact=True).click()
        expect(page.locator("#build-preview")).to_contain_text("no records for 2001")
        page.get_by_label("Years after hatching").fill("1")
        for box, name in (("Lake", "Lake Trial"), ("Species", "Cisco")):
            page.locator("#build-stock").get_by_role("textbox", name=box).fill(name)
        expect(page.locator("#build-status")).to_contain_text("Lake Trial cisco")
        expect(page.locator("#build-changes")).to_contain_text("The value for 2002 goes to year class 2001.")
        page.get_by_role("button", name="Save").click()

        page.get_by_role("link", name="Build from survey records").click()
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Add a newer file").click()
        chooser.value.set_files(upload("Year,Fish,Swept (ha)\n2003,5,1\n", "2003.csv"))
        expect(page.locator("#link-message")).to_contain_text("Adds year class 2002.")
        page.close()
    assert load_dataset("trial-cisco").keyed()["Trawl index"].to_dict() == {1999: 4, 2001: 3, 2002: 5}
