"""A year's cycle in the browser: add a survey, and update it or any other data set, in few actions."""

import csv
import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from recruitment_core import list_datasets, load_dataset, stock_status, year_class_strength
from recruitment_core.data.datasets import store
from support import made_up_counts, xlsx
from tabs import at_rest

PLAN = ["--lake", "Lake Erie", "--recruits-from", "ages=Age-0", "--recruit-age", "0"]


def catches(years):
    """Laid out as Ohio's workbook is. July was fished in even years only, and Burbot were caught once.

    In August and September, young walleye average (year - 2000) + 2 per hectare.
    """
    rows = [["crn", "year", "month", "day", "siteno", "common_name", "ages", "fish_per_ha"]]
    for year in years:
        for month, site in ((month, site) for month in (7, 8, 9)[year % 2 :] for site in (1, 2, 3)):
            young = year - 2000 + site + 500 * (month == 7)
            fish = [("Walleye", "Age-0", young), ("Walleye", "Ages-2+", 2 * site + year % 3)]
            fish += [("Yellow Perch", "Age-0", 10 * young), ("Rainbow Smelt", "Age-0", 30 - site + year % 4)]
            fish += [("Burbot", "Age-0", 6)] * ((year, month, site) == (2003, 8, 1))
            rows += [[f"{year}{month}{site}", year, month, 15, site, *one] for one in fish]
    return rows


def as_text(rows):
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    return text.getvalue()


class User:
    """Counts each click as an action, and the choice of a file in the system's dialogue as another."""

    def __init__(self, page):
        self.page, self.actions = page, 0

    def press(self, role, name):
        self.page.get_by_role(role, name=name, exact=True).click()
        self.actions += 1

    def give(self, content, name):
        with self.page.expect_file_chooser() as chooser:
            self.page.locator("button.drop").click()
        chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})
        self.actions += 2


def own_stocks():
    return {one.info.species: one for one in list_datasets() if not store.is_bundled(one.id)}


@pytest.fixture
def ohio(own_dashboard, yearclass, write):
    first = write(as_text(catches(range(2001, 2011))))
    assert yearclass("survey", first, "--id", "ohio", *PLAN, "--months", "8,9").code == 0
    return own_dashboard


def test_a_workbook_becomes_the_lakes_report_in_ten_actions_at_most(own_dashboard, visit):
    user = User(page := visit(own_dashboard, "/data"))
    user.press("link", "Add a survey")
    user.give(xlsx(data=catches(range(2001, 2011))), "trawl.xlsx")
    expect(page.locator("#survey-status")).to_have_text("Before saving, choose the lake.")
    expect(page.locator(".stock-card img")).to_have_count(3)
    user.press("textbox", "Lake")
    user.press("option", "Lake Erie")
    user.press("checkbox", "Rainbow smelt")
    expect(page.locator("#survey-status")).to_have_text("This adds 2 stocks to Lake Erie.")
    assert not own_stocks()
    user.press("button", "Save")
    expect(page.locator("#finding")).to_contain_text("2010")
    expect(page).to_have_url(re.compile("/overview/stocks"))
    assert user.actions <= 10

    walleye, perch = (stocks := own_stocks())["Walleye"], stocks["Yellow perch"]
    assert len(stocks) == 2
    assert walleye.table["Recruits"].dropna().tolist() == pytest.approx(range(3, 13))
    assert walleye.keyed().loc[2002, "Spawners"] == pytest.approx(4)  # counted in 2001
    assert perch.info.roles.spawners is None


def test_a_survey_is_handed_over_and_asked_about_and_a_rare_species_can_be_ticked(own_dashboard, visit):
    head, *rows = catches(range(2001, 2011))
    rows = [[*head, "survey"], *([*row, "offshore" if row[4] == 3 else "nearshore"] for row in rows)]
    user = User(page := visit(own_dashboard, "/data/add"))
    user.give(as_text(rows).encode(), "trawl.csv")
    page.locator("#import-question").get_by_role("button", name="nearshore").click()
    page.locator("#survey-left-out summary").click()
    expect(page.locator("#survey-left-out")).to_contain_text("caught in only 1 of 10 years")
    user.press("checkbox", "Burbot")
    user.press("textbox", "Marked by")
    user.press("option", "Nothing: count all ages together")
    page.get_by_role("textbox", name="Lake", exact=True).fill("Lake Trial")
    page.keyboard.press("Escape")
    expect(page.locator("#survey-preview")).to_contain_text("They are fish of all ages, and no year classes.")
    expect(page.locator("#survey-status")).to_have_text("This adds 4 stocks to Lake Trial.")
    user.press("button", "Save")
    expect(page.locator("#link-message")).to_contain_text("Saved 4 stocks")
    assert own_stocks()["Walleye"].keyed().loc[2001, "Recruits"] == pytest.approx(2.5 + 3)


def test_a_newer_file_updates_every_stock_from_the_report_in_four_actions_and_is_undone(ohio, visit):
    user = User(page := visit(ohio, "/overview/stocks?data=ohio-walleye"))
    user.press("button", "Update")
    user.give(as_text(catches([2011])).encode(), "2011.csv")
    expect(page.locator("#update-preview .finding")).to_contain_text("The 2011 year class is in for 3 stocks")
    user.press("button", "Save")
    expect(page.locator("#link-message")).to_contain_text("Updated 3 stocks")
    assert user.actions <= 4
    assert load_dataset("ohio-walleye").keyed().loc[2011, "Recruits"] == pytest.approx(13)

    page.goto(f"{ohio}/data?data=ohio-walleye&open=versions,deleted")
    user.press("button", "Undo the survey’s last update")
    expect(page.locator("#data-versions li")).to_have_count(3)
    assert {one.years[-1] for one in own_stocks().values()} == {2010}
    user.press("button", "Delete all 3 stocks of its survey (ohio)")
    expect(page.locator("#link-message")).to_contain_text("Deleted the 3 stocks")
    assert not own_stocks()
    user.press("button", "Recover them all")
    expect(page.locator("#link-message")).to_contain_text("Recovered")
    assert len(own_stocks()) == 3


def test_a_newer_file_given_as_a_new_survey_can_update_and_spares_a_colleagues_save(ohio, visit, yearclass, write):
    user = User(page := visit(ohio, "/data/survey"))
    user.give(as_text(catches([2012])).encode(), "2012.csv")
    user.press("button", "Update it")
    expect(page.locator("#update-status")).to_contain_text("the 3 stocks of Lake Erie’s survey")
    at_rest(page)
    yearclass("survey", write(as_text(catches([2011]))), "--id", "ohio")
    user.press("button", "Save")
    expect(page.locator("#link-message")).to_contain_text("since you saw it")
    assert load_dataset("ohio-walleye").years[-1] == 2011
    user.press("button", "Go on from the latest version")
    user.press("button", "Save")
    expect(page.locator("#link-message")).to_contain_text("Updated 3 stocks")
    assert load_dataset("ohio-walleye").years[-3:] == (2010, 2011, 2012)


def test_update_asks_only_if_two_recipes_suit(own_dashboard, visit, yearclass, write):
    yearclass("import", write("Year class,Recruits\n2000,1\n2001,2\n"), "--lake", "L", "--species", "S", "--id", "c")
    yearclass("join", "c", write("Year,Ice\n2000,5\n"))
    for name, catch in (("Spring", 4), ("Fall", 6)):
        yearclass("index", "trawl", write(f"Year,Tow,Catch\n2000,1,{catch}\n"), "--add-to", "c", "--name", name)
    user = User(page := visit(own_dashboard, "/data/update?data=c"))
    user.give(b"Year class,Recruits\n2002,9\n", "table.csv")
    expect(page.locator("#import-preview")).to_contain_text("Adds year class 2002.")
    user.give(b"Year,Ice\n2001,7\n", "ice.csv")
    expect(page.get_by_role("textbox", name="This file is for")).to_have_value("The joined table of Ice")
    expect(page.locator("#update-preview")).to_contain_text("in 2001")
    user.give(b"Year,Tow,Catch\n2001,1,8\n", "tows.csv")
    expect(page.locator("#update-question").get_by_role("button")).to_have_count(2)
    user.press("button", "Records for Fall")
    user.press("button", "Save")
    expect(page.locator("#link-message")).to_contain_text("Saved")
    saved = load_dataset("c").keyed().fillna(0).to_dict("list")
    assert saved == {"Recruits": [1, 2], "Ice": [5, 0], "Spring": [4, 0], "Fall": [6, 8]}


def test_a_surveys_stock_changes_to_strength_and_back_and_is_updated_either_way(own_dashboard, visit, yearclass, write):
    def survey(last):
        counts = made_up_counts(last).query("survey == survey.iloc[0]")
        tows = pd.concat(counts.assign(tow=counts["year"] * 10 + tow, species="Cisco") for tow in range(9))
        tows = tows.query("year != 2015 or tow < 20153")
        rows = tows.rename(columns={"catch": "fish_per_ha"})[["year", "tow", "species", "age", "fish_per_ha"]]
        plan = ["--lake", "Lake Trial", "--recruits-from", "age=1", "--recruit-age", 1] * (last == 2013)
        run = yearclass("survey", write(rows.to_csv(index=False), f"{last}.csv"), "--id", "fall", *plan)
        assert run.code == 0
        return run.out + run.err, counts

    def recruits():
        dataset = load_dataset("fall-cisco")
        return dataset.keyed()[dataset.info.roles.recruits].dropna()

    survey(2013)
    survey(2014)
    user = User(page := visit(own_dashboard, "/data?data=fall-cisco"))
    user.press("button", "Use year-class strength as the recruits")
    expect(page.locator("#link-message")).to_contain_text("Made year-class strength the recruits.")
    assert {one.within for one in stock_status(load_dataset("fall-cisco")).issued} == {None}
    said, counts = survey(2015)
    assert ("Cisco: revises the strength of" in said, "left as they are" in said) == (True, False)
    assert said.startswith("The 2014 year class is in for 1 stock (thin survey)")
    strength = year_class_strength(counts, recruit_age=1).table.set_index("year")["value"]
    assert recruits().tolist() == pytest.approx(strength[recruits().index].tolist())

    page.reload()
    user.press("button", "Use the count at age 1 as the recruits")
    expect(page.locator("#link-message")).to_contain_text("Made one count the recruits.")
    said, counts = survey(2016)
    assert "left as they are" not in said
    assert recruits().tolist() == pytest.approx(counts.query("age == 1")["catch"].tolist())
