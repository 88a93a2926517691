from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from recruitment_core import Dataset, DatasetInfo, YearclassError, load_dataset, year_class_strength
from recruitment_core.data.datasets.changes import compare_versions
from recruitment_core.data.importing.at_age import after_change_of_recruits, with_counts
from recruitment_core.data.importing.draft import Draft
from support import made_up_counts

COUNTS = made_up_counts(2012).assign(month=9)


def stock(recruits):
    at_age = {"recruits": recruits, "survey": "Fall"}
    info = DatasetInfo(lake="L", species="S", roles={"year": "y", "recruits": "r"}, recruit_age=2, at_age=at_age)
    blank = Dataset("s", info, pd.DataFrame({"y": [2000], "r": [1.0]}), {"ages": COUNTS[:1].assign(se=np.nan, plus=0)})
    return with_counts(blank, COUNTS)


def one(year, age, catch):
    return pd.DataFrame({"survey": ["Fall"], "year": year, "age": age, "catch": catch})


def test_strength_stops_at_the_last_year_class_of_recruit_age_and_is_revised_by_a_new_count():
    old = stock("strength")
    expected = year_class_strength(COUNTS, recruit_age=2, survey="Fall").table.set_index("year").loc[:2010]
    np.testing.assert_allclose(old.keyed()[["r", old.info.roles.recruits_se]], expected[["value", "se"]])
    said = compare_versions(old, with_counts(old, one(2013, 2, 50))).sentences
    assert said[:2] == ["Adds 1 count at age, for 2013 (Fall).", "Adds year class 2011."]
    assert said[2].startswith("Revises the strength of")


def test_a_count_replaces_its_own_cell_and_a_zero_is_kept():
    new = with_counts(old := stock("count"), pd.concat([one(2012, 2, 7), one(2013, 2, 0)]))
    assert new.keyed()["r"].loc[2009:].tolist() == [old.keyed()["r"][2009], 7, 0]
    assert (len(new.companions["ages"]), set(new.companions["ages"]["month"])) == (len(COUNTS) + 1, {9})


def test_a_stock_with_its_own_recruits_keeps_them():
    assert stock(None).table.to_numpy().tolist() == [[2000, 1]]


def test_recruits_that_are_edited_no_longer_claim_to_come_from_the_counts():
    old = stock("count")
    draft = after_change_of_recruits(Draft(replace(old, table=old.table.assign(r=1.0)), (), ()), old)
    assert (draft.dataset.info.at_age.recruits, len(draft.dataset.companions["ages"])) == (None, len(COUNTS))
    assert "no longer worked out" in draft.notes[0]


def test_a_data_set_of_several_units_is_refused():
    with pytest.raises(YearclassError, match="a data set for each unit"):
        with_counts(load_dataset("example-cisco-regions"), COUNTS)
