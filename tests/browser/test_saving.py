"""Two editors, and a network that fails: nothing is saved over, and nothing is lost without a word."""

import re

import pytest
from playwright.sync_api import expect

from recruitment_core import list_datasets, load_dataset
from recruitment_core.data.datasets import store
from tabs import answers_held, at_rest
from yearclass.view import agendas

TOWS = "Year,Tow,Catch\n2000,1,4\n2000,2,6\n2001,1,3\n"


@pytest.fixture
def site(own_dashboard, yearclass, write):
    """A server whose only stock is `c`. The command line plays the colleague."""
    yearclass("import", write("Year class,Recruits\n2000,1\n2001,2\n"), "--lake", "L", "--species", "S", "--id", "c")
    return own_dashboard


@pytest.fixture
def add_a_year(yearclass, write):
    return lambda: yearclass("import", write("Year class,Recruits\n2002,9\n"), "--id", "c")


def building(page):
    page.locator("#import-file input").set_input_files(
        {"name": "t.csv", "mimeType": "text/csv", "buffer": TOWS.encode()}
    )
    expect(page.locator("#build-status")).to_contain_text("(c)")
    at_rest(page)
    return page.get_by_role("button", name="Save"), page.get_by_role("textbox", name="Name", exact=True)


def test_typing_does_not_take_a_colleagues_save_as_seen(site, visit, add_a_year):
    page = visit(site, "/data/build?data=c")
    save, name = building(page)
    add_a_year()
    with answers_held(page):  # or the preview that typing starts would refuse first, and disable the button
        name.fill("Young")
        save.click()
    expect(page.get_by_role("alert").filter(has_text="has changed since you saw it").first).to_be_visible()
    expect(save).to_be_disabled()
    assert len(store.versions("c")) == 2
    page.get_by_role("button", name="Go on from the latest version").click()
    save.click()
    expect(page.locator("#link-message")).to_contain_text("Saved Young")
    assert load_dataset("c").keyed().fillna(0).to_dict("list") == {"Recruits": [1, 2, 9], "Young": [5, 3, 0]}


def test_an_objective_typed_before_a_colleagues_save_is_kept_and_can_be_changed(site, visit, add_a_year):
    page = visit(site, "/overview?data=c&open=objectives")
    new, stored = page.locator("#objectives-new"), page.locator("#objectives-0")
    save = page.get_by_role("button", name="Save", exact=True)
    at_rest(page)
    new.get_by_label("Name").fill("Floor")
    new.get_by_label("At least").fill("2")
    add_a_year()
    save.click()
    page.get_by_role("button", name="Make my changes as well").click()
    expect(page.locator("#overview-standing .verdict")).to_have_text("Met")
    stored.get_by_label("At least").fill("8")
    page.keyboard.press("Enter")
    expect(page.locator("#overview-standing .verdict")).to_have_text("Too close to call")
    expect(page.locator("#overview-objectives table")).to_contain_text("Too close to call")
    stored.get_by_label("Keep or remove").select_option("remove")
    save.click()
    expect(page.locator("#overview-standing")).to_be_hidden()


def test_a_series_for_a_deleted_stock_is_saved_nowhere(site, visit, yearclass):
    page = visit(site, "/data/build?data=c")
    save, name = building(page)
    yearclass("delete", "c")
    save.click()
    expect(page.locator("#link-message")).to_contain_text("c has been deleted")
    page.locator(".chips label").first.click()
    name.fill("Young")
    expect(page.locator("#link-message")).to_contain_text(re.compile("^The link's data set, “c”, is not available"))
    expect(page.locator("#build-preview")).to_contain_text("c has been deleted")
    expect(save).to_be_disabled()
    assert [dataset.id for dataset in list_datasets()] == store.bundled_ids()


def test_a_name_typed_just_before_save_is_kept_and_numbers_that_were_not_previewed_are_not(site, visit):
    page = visit(site, "/data/build?data=c")
    save, name = building(page)
    with answers_held(page):  # or the new preview might come before the click, which would then rightly save it
        page.get_by_label("Only these rows").fill("Tow=1")
        save.click()
    expect(page.locator("#link-message")).to_contain_text("nothing was saved")
    expect(page.locator("#build-preview")).to_contain_text("Dropped 1 row")
    with answers_held(page):
        name.fill("First tows")
        save.click()
    expect(page.locator("#link-message")).to_contain_text("Saved First tows")
    assert load_dataset("c").table["First tows"].tolist() == [4, 3]


def test_a_save_during_a_network_cut_says_so_and_can_be_made_again(site, browser):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{site}/data/build?data=c")
        save, name = building(page)
        context.set_offline(True)
        name.fill("Young")
        save.click()
        expect(page.locator("#link-message")).to_contain_text("may not have been saved")
        context.set_offline(False)
        expect(page.locator(".offline")).to_have_count(0)
        expect(page.locator("#link-message")).to_contain_text("may not have been saved")
        save.click()
        expect(page.locator("#link-message")).to_contain_text("Saved Young")


def test_restore_undoes_no_version_that_the_page_has_not_shown(site, visit, yearclass, write, add_a_year):
    yearclass("join", "c", write("Year,Ice\n2000,5\n"))
    page = visit(site, "/data?data=c&open=versions")
    expect(page.locator("#data-versions li")).to_have_count(2)
    at_rest(page)
    add_a_year()
    page.get_by_role("button", name="Restore version 1").click()
    expect(page.locator("#link-message")).to_contain_text("version 3")
    expect(page.locator("#data-versions li")).to_have_count(3)
    assert load_dataset("c").years == (2000, 2001, 2002)
    page.get_by_role("button", name="Restore version 1").click()
    expect(page.locator("#link-message")).to_contain_text("Version 1 is current again")


def test_a_colleagues_new_year_is_announced_and_does_not_move_the_years(site, visit, add_a_year):
    page = visit(site, "/data?data=c")
    expect(page.locator("#years-button")).to_have_text("2000–2001")
    expect(page.locator("#finding")).to_be_visible()
    at_rest(page)
    add_a_year()
    page.get_by_role("button", name="Columns and credit").click()
    expect(page.locator("#link-message")).to_contain_text("These data have changed")
    expect(page.locator("#years-button")).to_have_text("2000–2002")
    expect(page).not_to_have_url(re.compile("to="))


def test_an_earlier_version_under_another_name_opens_as_itself(site, visit, yearclass, write):
    yearclass("import", write("Year class,Recruits\n2002,9\n"), "--id", "c", "--lake", "Lake Huron")
    page = visit(site, "/data?data=c&version=1")
    expect(page.locator("#finding")).to_contain_text("2000–2001")
    expect(page.get_by_role("textbox", name="Lake")).to_have_value("L")
    page.get_by_role("link", name="Open the latest").click()
    expect(page.get_by_role("textbox", name="Lake")).to_have_value("Lake Huron")
    page.go_back()
    expect(page.get_by_role("textbox", name="Lake")).to_have_value("L")
    expect(page.locator("#finding")).to_contain_text("2000–2001")
    assert page.url.endswith("/data?data=c&version=1")


def test_an_agenda_is_not_changed_unseen_and_a_removal_can_be_undone(site, visit):
    def pages():
        return [pin.page for pin in agendas.load("Next meeting").pins]

    pins = [agendas.Pin(page=name, query="?data=c") for name in ("overview", "drivers", "regional")]
    agendas.edit("Next meeting", lambda _: pins[:2])
    page = visit(site, "/meeting")
    expect(page.get_by_text("Every view is computed")).to_be_visible()
    at_rest(page)
    agendas.edit("Next meeting", lambda _: pins)
    page.get_by_role("button", name="Remove: What drives").click()
    expect(page.locator("#link-message")).to_contain_text("has changed since you saw it")
    expect(page.locator(".agenda li")).to_have_count(3)
    page.get_by_role("button", name="Remove: What drives").click()
    expect(page.locator(".agenda li")).to_have_count(2)
    assert pages() == ["overview", "regional"]
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".agenda li")).to_have_count(3)
    assert pages() == ["overview", "drivers", "regional"]
