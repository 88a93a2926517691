import re

import pytest
from playwright.sync_api import expect

from recruitment_core import load_dataset
from recruitment_core.data.datasets import store
from servers import running
from support import ALEWIFE_CSV, shared, simulated_table, xlsx


def upload(page, content, name="survey.csv"):
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content.encode()})


def pick(page, label, option):
    page.get_by_role("textbox", name=label, exact=True).click()
    page.get_by_role("option", name=option, exact=True).click()


def name_the_stock(page, lake="Lake Erie", species="Smelt"):
    page.locator("#import-lake").fill(lake)
    page.locator("#import-species").fill(species)
    page.keyboard.press("Escape")


def save(page):
    expect(page.locator("#import-status")).to_contain_text("then save")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#link-message")).to_contain_text("Saved")


def test_calendar_years_are_asked_about_paired_and_saved(own_dashboard, visit):
    page = visit(own_dashboard, "/data")
    page.get_by_role("link", name="Add your own data").click()
    table = simulated_table(20, 1).rename(columns={"x0": "<b>Ice</b>"})
    for _ in range(2):  # the same file again works
        upload(page, table.to_csv(index=False, sep=";", decimal=","))
        expect(page.locator("#import-status")).to_contain_text("say what each row is")
        expect(page.get_by_role("button", name="Save")).to_be_disabled()
        page.get_by_role("radio", name="A calendar year").check()
        page.locator("#import-lag").fill("2")
        expect(page.locator("#import-preview")).to_contain_text("18 pairs of spawners and recruits, 1980–1997")
    assert not store.user_folder().exists()
    page.get_by_role("textbox", name="Unit", exact=True).first.fill("fish/ha")
    pick(page, "If higher, expect", "Fewer recruits")
    name_the_stock(page, species="<img src=x onerror=alert(1)>")
    expect(page.locator("#grid-pairs")).to_contain_text("Recruits (fish/ha)")
    save(page)

    expect(page.locator("#chart-predictor-effects")).to_contain_text("<b>Ice</b>")
    expect(page.get_by_role("textbox", name="Species")).to_have_value("<img src=x onerror=alert(1)>")
    saved = load_dataset(re.search("data=([^&]+)", page.url)[1])
    assert saved.keyed().loc[1980, "recruits"] == table["recruits"][2]
    assert saved.column("<b>Ice</b>").expected_sign == "negative"


def test_pasted_cells_raise_a_question_that_the_form_answers(own_dashboard, visit):
    page = visit(own_dashboard, "/data/add")
    rows = [f"{2000 + i}\t{100 + 40 * i}\t{value}" for i, value in enumerate([50, 61, "<1", 47, 58, 66, 52, 49, 0])]
    page.get_by_label("Pasted cells").fill("\n".join(["Year class\tSpawners\tFish", *rows]))
    expect(page.locator("#import-question")).to_contain_text("No column of pasted cells is named as the recruits")
    page.get_by_role("button", name="Fish", exact=True).click()
    expect(page.locator("#import-question")).to_contain_text("Fish, row 4: “<1” is not a number")
    page.get_by_role("button", name="show the whole form").click()
    page.get_by_label("Special values").fill("<1=0.5")
    page.get_by_role("button", name="Leave out the recruits from 2008 on").click()
    expect(page.locator("#import-preview")).to_contain_text("8 pairs")


def test_a_workbooks_questions_come_alone_with_buttons_and_a_glimpse(own_dashboard, visit):
    page = visit(own_dashboard, "/data/add")
    rows = [["Year class", "Spawners", "Recruits"], *([2000 + i, 100 + 40 * i, 50 + i] for i in range(9))]
    book = xlsx(**{"North": rows, "<b>South": [*rows, [2009, 70, "lost"]]})
    page.locator("input[type=file]").set_input_files({"name": "a.xlsx", "mimeType": "text/csv", "buffer": book})
    question = page.locator("#import-question")
    expect(question.get_by_role("table")).to_have_count(2)
    expect(page.locator(".import-form:visible, [role=alert]")).to_have_count(0)
    question.get_by_role("button", name="<b>South").click()
    expect(question.get_by_role("cell", name="lost")).to_be_visible()
    expect(page.locator(".import-form")).to_be_hidden()
    question.get_by_role("button", name="It means missing").click()
    expect(page.locator("#import-preview")).to_contain_text("9 pairs")
    expect(page.get_by_label("Special values")).to_have_value("lost=missing")


def test_update_join_restore_delete_and_recover(own_dashboard, visit, yearclass):
    yearclass("import", ALEWIFE_CSV, "--lake", "Lake Erie", "--species", "Alewife")
    page = visit(own_dashboard, "/data/update?data=erie-alewife")
    upload(page, ALEWIFE_CSV.read_text().replace("32.4", "33.4") + "1999,5,20,180,3000,-7000,6\n", "newer.csv")
    expect(page.locator("#changes")).to_contain_text("Adds year class 1999.Revises 1 value, in 1998.")
    save(page)
    expect(page.locator(".origin")).to_contain_text("35 year classes")

    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_role("link", name="Join predictors").click()
    upload(page, "year,Ice\n" + "".join(f"{year},{year % 7}\n" for year in range(1960, 2001)))
    expect(page.locator("#changes")).to_contain_text("Adds Ice.")
    save(page)
    expect(page.locator("#chart-summed-weights")).to_contain_text("Ice")

    page.goto(f"{own_dashboard}/data/edit?data=erie-alewife")
    page.get_by_label("Name of Ice").fill("Ice cover")
    expect(page.locator("#grid-pairs .ag-header-cell", has_text="Year class")).to_be_visible()
    page.locator("#import-title").fill("West basin")
    expect(page.locator("#import-preview")).to_contain_text("West basin")
    save(page)
    expect(page.locator(".chips")).to_contain_text("Ice cover")

    page.goto(f"{own_dashboard}/data?data=erie-alewife&open=versions,deleted")
    page.get_by_role("button", name="Restore version 1").click()
    expect(page.locator("#finding")).to_contain_text("34 pairs")
    page.get_by_role("button", name="Delete Lake Erie alewife").click()
    expect(page.get_by_role("textbox", name="Lake")).to_have_value("Lake Michigan")
    page.get_by_role("button", name="Recover erie-alewife").click()
    expect(page.get_by_role("textbox", name="Lake")).to_have_value("Lake Erie")


def test_a_file_too_large_is_refused_in_the_browser(dashboard, visit, tmp_path):
    (large := tmp_path / "large.csv").write_bytes(b"1" * (50 * 2**20 + 1))
    page = visit(dashboard, "/data/add")
    page.locator("input[type=file]").set_input_files(large)
    expect(page.get_by_role("alert")).to_contain_text("limit of 50 MB")


def test_a_failed_fetch_is_shown_beside_its_data_set(own_dashboard, visit):
    page = visit(own_dashboard, "/data/public")
    page.get_by_role("button", name="Get Escanaba Lake walleye").click()
    expect(page.get_by_role("alert")).to_contain_text("has no WalleyeEL.csv")


@pytest.mark.usefixtures("shared_results", "no_warming")
def test_one_click_brings_more_lakes_that_fill_the_pickers_and_a_few_more_add_a_condition(home, visit):
    with running(home, YEARCLASS_MIRROR=str(shared("data/public"))) as address:
        page = visit(address, "/")
        expect(page.locator(".invitation")).to_be_in_viewport(ratio=0.999)
        invitation = page.get_by_role("button", name="Get the public data")
        request = {name: invitation.get_attribute(name) for name in ("data-action", "data-argument")}
        pick(page, "Lake", "Get public data for more lakes…")
        for name, value in request.items():
            expect(page.get_by_role("button", name="Get them all")).to_have_attribute(name, value)
        page.go_back()
        invitation.click()
        page.get_by_role("row", name="Lake Erie walleye").get_by_role("link", name="Open").click()
        expect(page.locator("#finding")).to_contain_text("2021 year class")
        page.get_by_role("button", name="Add lake conditions").click()
        page.get_by_role("radio", name="Maumee River flow").check()
        expect(page.get_by_label("Months")).to_have_value("March–May")
        page.get_by_role("button", name="Its first summer").click()
        expect(page.locator("#chart-built-series")).to_contain_text("Maumee flow in summer")
        page.get_by_role("button", name="Add it").click()
        expect(page.locator(".chips")).to_contain_text("Maumee flow in summer")

        page.goto(f"{address}/data/public")
        expect(page.get_by_text("All the public data are here")).to_be_visible()
        page.get_by_role("link", name="Drivers").click()
        for picker, option, source in (
            ("Lake", "Lake Superior", "Lake Superior"),
            ("Species", "Lake trout", "Lake Superior lake trout"),
            ("Unit", "MI5", "MI5"),
        ):
            pick(page, picker, option)
            expect(page.locator(".chart-source").first).to_contain_text(source)
        pick(page, "Data set", "Gull Island Shoal")
        expect(page.locator("#bar-unit")).to_be_hidden()
        page.get_by_role("textbox", name="Species", exact=True).click()
        for species in ("Bloater", "Cisco", "Whitefish", "Yellow perch"):
            expect(page.get_by_role("option", name=species, exact=True)).to_be_visible()
        page.keyboard.press("Escape")
        pick(page, "Lake", "Gulf of Alaska")
        expect(page.locator("main")).to_contain_text("They can be followed on Change over time")
        page.get_by_role("link", name="See this page on Lake Michigan alewife").click()
        expect(page.locator("#finding")).to_contain_text("predation")
        page.close()


def test_a_second_editor_is_told_and_undoes_nothing(own_dashboard, visit, yearclass):
    yearclass("import", ALEWIFE_CSV, "--lake", "Lake Erie", "--species", "Alewife")
    first, *others = (visit(own_dashboard, f"/data/{task}?data=erie-alewife") for task in ("edit", "edit", "update"))
    upload(others[1], ALEWIFE_CSV.read_text().replace("32.4", "33.4"))
    for page in others:
        expect(page.get_by_label("Name of PRED")).to_have_value("PRED")
        expect(page.get_by_role("button", name="Save")).to_be_enabled()
    first.get_by_label("Name of PRED").fill("Predation")
    save(first)
    for page in others:
        page.get_by_role("button", name="Save").click()
        expect(page.locator("#link-message")).to_contain_text("since you saw it here (version 2: Edited names)")
        page.get_by_label("Name of SUMMER").fill("Warmth")
        expect(page.get_by_role("button", name="Save")).to_be_disabled()
    assert load_dataset("erie-alewife").column("PRED").name == "Predation"
    for page in others:
        page.get_by_role("button", name="Go on from the latest version").click()
        expect(page.get_by_label("Name of PRED")).to_have_value("Predation")
        expect(page.get_by_label("Name of SUMMER")).to_have_value("Warmth")
        expect(page.get_by_role("button", name="Save")).to_be_enabled()
    save(others[1])
    saved = load_dataset("erie-alewife")
    assert [saved.column(code).name for code in ("PRED", "SUMMER")] == ["Predation", "Warmth"]


def test_repeated_years_and_species_are_answered_with_buttons_and_an_update_remembers(own_dashboard, visit):
    def rows(years):
        cells = ((kind, year, age) for kind in ("Cisco", "Kiyi") for year in years for age in (4, 5))
        lines = (f"{kind},{year},{year - 1900},{age},{age * len(kind)}" for kind, year, age in cells)
        return "\n".join(["Species,Brood year,Spawners,Age,Recruits", *lines])

    page = visit(own_dashboard, "/data/add")
    upload(page, rows(range(2001, 2005)))
    page.get_by_role("button", name="Cisco").click()
    expect(page.locator("#import-question")).to_contain_text("“Age” tells them apart")
    page.get_by_role("button", name="Add them up").click()
    expect(page.locator("#import-preview")).to_contain_text("4 pairs")
    name_the_stock(page)
    save(page)

    page = visit(own_dashboard, "/data/update?data=erie-smelt")
    upload(page, rows([2005]))
    expect(page.get_by_label("Only these rows")).to_have_value("Species=Cisco")
    save(page)
    assert load_dataset("erie-smelt").table["Recruits"].tolist() == [45] * 5

    page = visit(own_dashboard, "/data/join?data=erie-smelt")
    upload(page, "Year,Species,Kg\n2001,Cisco,40\n2002,Cisco,50\n2001,Burbot,4\n2002,Burbot,6\n")
    page.get_by_role("button", name="A column for each species").click()
    page.get_by_role("button", name="Burbot", exact=True).click()
    save(page)
    assert load_dataset("erie-smelt").table["Burbot"].tolist()[:2] == [4, 6]


def test_one_click_chooses_a_stock_and_another_sets_its_assumed_recruits_aside(own_dashboard, visit):
    page = visit(own_dashboard, "/data/add")
    north = [410, 760, 690, 520, 640, 880, 470, 587.3, 587.3, 587.3]
    rows = [
        f"{2001 + i}\t{100 + 70 * i}\t{value}\t{900 - 30 * i}\t{300 + i % 4 * 111}" for i, value in enumerate(north)
    ]
    names = "Year class\tNorth SSB\tNorth recruits\tSouth SSB\tSouth recruits"
    page.get_by_label("Pasted cells").fill("\n".join([names, *rows]))
    page.get_by_role("button", name="North", exact=True).click()
    expect(page.locator("#import-preview")).to_contain_text("Recruits in 2008–2010 repeat one value")
    page.get_by_role("button", name="Leave out the incomplete or assumed recruits").click()
    expect(page.locator("#import-preview")).to_contain_text("7 pairs of spawners and recruits")
