import json

import pytest

from calls import Caller, eventually
from providers import ice, ice_file
from recruitment_core import load_dataset
from recruitment_core.data.datasets import store
from support import dataset_of, larval_table, simulated_table
from yearclass.server.app import create_app

QUERY = "?data=perch"


@pytest.fixture
def page():
    return Caller(create_app().server.test_client())


def argument_of(action, drawn):
    """What the button for this action would send."""
    found = []
    json.loads(drawn, object_hook=found.append)
    return next(props["data-argument"] for props in found if props.get("data-action") == action)


def preview(page, series):
    return page.callback("condition-series", series, None, None, 0, "Erie", QUERY)


def test_a_condition_is_previewed_added_and_removed(perch, page):
    drawn = preview(page, "ice")
    assert "It costs 2 of the 23 year classes" in drawn
    choice = argument_of("add-condition", drawn)
    assert "Added maximum ice cover" in page.act("add-condition", choice, QUERY)
    assert "has it already" in preview(page, "ice")
    assert "has changed since you saw it" in page.act("add-condition", choice, QUERY)

    assert "still counts as tried" in page.act("remove-condition", "ice_max", QUERY)
    assert (load_dataset(perch).predictors, load_dataset(perch).info.conditions_tried) == ((), ("Maximum ice cover",))


def test_what_is_accepted_is_what_was_shown(perch, mirror, page, yearclass):
    yearclass("conditions", "--add-to", perch, "--series", "ice")

    def refreshed(last):
        (mirror / "current/AMIC.txt").write_text(ice_file(last))
        page.act("refresh-conditions", "Erie", QUERY)
        eventually(lambda: page.section("data/conditions/form", QUERY), "condition-body")
        return page.callback("condition-lake", "Erie", QUERY)

    first, second = refreshed(2011), refreshed(2012)
    assert "Water level was not refreshed" in first
    assert "nothing was saved" in page.act("accept-conditions", argument_of("accept-conditions", first), QUERY)
    assert len(store.versions(perch)) == 2
    page.act("accept-conditions", argument_of("accept-conditions", second), QUERY)
    assert load_dataset(perch).keyed()["ice_max"][2012] == ice(2012)


def test_a_lake_that_is_not_known_is_asked_for(page):
    store.save(dataset_of(simulated_table()), "Trial", {}, after=None)
    assert "If it is part of one, which" in page.section("data/conditions/form", "?data=trial")


def test_a_stock_with_no_spawners_has_an_outlook(page):
    store.save(dataset_of(larval_table(ahead=1), forecast={"larvae": "larvae"}), "Trial", {}, after=None)
    eventually(lambda: page.section("overview/outlook", "?data=trial"), "for the 2009")
    assert "/forecast?data=trial" in page.section("regional/answer", "?data=trial")


@pytest.mark.parametrize(("fall", "warned"), [(1, False), (0.1, True)])
def test_what_if_says_when_the_recent_year_classes_all_fell_short_of_the_model(page, fall, warned):
    table = simulated_table(30, 0, sigma=0.1)
    table.loc[25:, "spawners"], table.loc[25:, "recruits"] = (
        100,
        [80 * fall, 120 * fall, 90 * fall, 115 * fall, 95 * fall],
    )
    store.save(dataset_of(table), "Trial", {}, after=None)
    assert ("2005–2009 were all weaker" in page.section("what-if/sliders", "?data=trial")) == warned
