from playwright.sync_api import expect

from recruitment_core import load_dataset
from recruitment_core.data.datasets import store
from support import ROOT, made_up_counts, xlsx


def upload(text, name):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def pick(page, box, option):
    page.get_by_role("textbox", name=box, exact=True).click()
    page.get_by_role("option", name=option, exact=True).click()


def add_file(page, text, name):
    page.locator("#import-file input").set_input_files(upload(text, name))


def test_records_become_a_data_set_and_next_years_file_is_previewed(visit, own_dashboard):
    page = visit(own_dashboard, "/data")
    page.get_by_role("link", name="Build from survey records").click()
    tows = "Year,Fish,Swept (ha)\n2000,4,0.5\n2000,0,1\n2002,3,1\n"
    add_file(page, tows, "tows.csv")
    expect(page.locator("#build-preview")).to_contain_text("Which column of tows.csv is “catch”?")
    pick(page, "Catch", "Fish")
    expect(page.get_by_role("textbox", name="Part")).to_have_value("Recruits of a new data set")
    expect(page.locator("#build-preview")).to_contain_text("no records for 2001")
    page.get_by_label("Years after hatching").fill("1")
    for box, name in (("Lake", "Lake Trial"), ("Species", "Cisco")):
        page.locator("#build-stock").get_by_role("textbox", name=box).fill(name)
    expect(page.locator("#build-status")).to_contain_text("Lake Trial cisco")
    expect(page.locator("#build-changes")).to_contain_text("The value for 2002 goes to year class 2001.")
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="Update", exact=True).click()
    expect(page.locator("#import-intro")).to_contain_text("trial-cisco")
    add_file(page, "Year,Fish,Swept (ha)\n2003,5,1\n", "2003.csv")
    expect(page.locator("#changes")).to_contain_text("Adds year class 2002.")
    assert len(store.versions("trial-cisco")) == 1
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#link-message")).to_contain_text("Adds year class 2002.")
    assert load_dataset("trial-cisco").keyed()["Trawl index"].to_dict() == {1999: 4, 2001: 3, 2002: 5}


def test_the_page_takes_every_answer_for_a_first_file_and_a_newer_one(visit, own_dashboard, yearclass, write):
    yearclass("import", write("Year class,Recruits\n2000,1\n2001,2\n"), "--lake", "L", "--species", "S", "--id", "c")
    page = visit(own_dashboard, "/data/build?data=c")
    preview = page.locator("#build-preview")
    add_file(page, "Year,Tow,Length (zoll),N,Count\n2000,1,4,6,0\n2000,1,9,50,0\n2000,3,4,70,0\n", "fish.csv")
    expect(preview).to_contain_text("Choose from “N” or “Count”")
    pick(page, "Catch", "N")
    preview.get_by_role("button", name="It is in inches").click()
    page.get_by_label("Count lengths under").fill("140")
    expect(preview).to_contain_text("give the list of all tows with “List of all tows”")
    tows = "Year,Tow,Valid\n2000,1,Y\n2000,2,Y\n2000,3,N\n2001,1,Y\n"
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Add the list").click()
    chooser.value.set_files(upload(tows, "tows.csv"))
    expect(preview).to_contain_text("“Valid” divides the rows")
    page.get_by_label("Only these rows").fill("Valid=Y")
    expect(preview.locator(".account")).to_contain_text("Dropped 1 row with N in “Valid”")
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="Update", exact=True).click()
    expect(page.locator("#import-intro")).to_contain_text("(c)")
    preview = page.locator("#update-preview")
    add_file(page, "Year,Tow,Length (zoll),N,Species\n2001,1,4,5,Cisco\n2001,1,4,80,Smelt\n", "2001.csv")
    expect(preview).to_contain_text("more than one species")
    preview.get_by_role("button", name="Cisco").click()
    expect(page.locator("#changes")).to_contain_text("Revises 1 value, in 2001.")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#link-message")).to_contain_text("Revises 1 value")
    assert load_dataset("c").keyed()["Trawl index under 140 mm"].to_dict() == {2000: 3, 2001: 5}


def test_the_sheet_of_a_workbook_of_records_is_asked_alone(dashboard, visit):
    page = visit(dashboard, "/data/build")
    rows = [line.split(",") for line in (ROOT / "data/templates/tows.csv").read_text().splitlines()]
    book = {"name": "tows.xlsx", "mimeType": "text/csv", "buffer": xlsx(Spring=rows, Autumn=rows)}
    page.locator("#import-file input[type=file]").set_input_files(book)
    expect(page.locator("#import-question").get_by_role("table")).to_have_count(2)
    expect(page.locator(".import-form")).to_be_hidden()
    page.get_by_role("button", name="Autumn").click()
    expect(page.locator("#chart-built-series")).to_be_visible()


def test_catch_at_age_is_handed_here_from_the_forms_for_tables(visit, own_dashboard):
    page = visit(own_dashboard, "/data/add")
    counts = made_up_counts(2010).query("survey == 'Fall'")
    add_file(page, counts.query("year < 2010").to_csv(index=False), "ages.csv")
    for box, name in (("Lake", "Lake Trial"), ("Species", "Cisco")):
        page.locator("#build-stock").get_by_role("textbox", name=box).fill(name)
    expect(page.locator("#build-status")).to_contain_text("Lake Trial cisco")
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="Update", exact=True).click()
    expect(page.locator("#import-intro")).to_contain_text("trial-cisco")
    add_file(page, counts.query("year == 2010").to_csv(index=False), "2010.csv")
    expect(page.locator("#changes")).to_contain_text("Adds 4 counts at age, for 2010")


def test_every_species_can_be_searched_and_the_papers_fish_are_one_click(dashboard, visit):
    page = visit(dashboard, "/data/build")
    pick(page, "What to build", "Percent female")
    others = "".join(f"2000,Fish {n},200,F\n" for n in range(40))
    add_file(page, f"Year,Species,Length (mm),Sex\n{others}2000,Bloater,90,M\n2000,Bloater,200,F\n", "fish.csv")
    answers, result = page.locator(".many-answers").get_by_role("button"), page.locator("#build-preview .finding")
    expect(answers).to_have_count(41)
    expect(answers.first).to_have_text("Bloater 2 rows")
    page.get_by_label("Search the answers").fill("bloa")
    expect(answers).to_have_count(1)
    page.keyboard.press("Enter")
    expect(result).to_contain_text("It is of all fish. The latest, for 2000, is 50%.")
    expect(result).to_be_in_viewport()
    expect(page.get_by_text("Sex from “Sex”")).to_be_hidden()
    page.get_by_role("button", name="Use only fish of 180 mm and over").click()
    expect(result).to_contain_text("It is of fish of 180 mm and over. The latest, for 2000, is 100%.")
    page.get_by_text("How the file was read").click()
    expect(page.get_by_text("Sex from “Sex”")).to_be_visible()
    page.get_by_label("Only these rows").fill("Sex=F")
    expect(page.locator("#build-preview")).to_contain_text("with F from “Sex”")
    add_file(page, "Year,Species,Length (mm),Gender\n2001,Bloater,200,M\n2001,Cisco,200,F\n", "other.csv")
    expect(page.get_by_role("button", name="Cisco")).to_be_visible()
    expect(page.get_by_label("Only these rows")).to_have_value("")
