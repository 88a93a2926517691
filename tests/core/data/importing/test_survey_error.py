"""Standard errors stay beside the values that they are of."""

import numpy as np
import pytest

from recruitment_core import YearclassError, load_dataset
from recruitment_core.data.datasets import store
from support import read

NEW = ("--id", "trial", "--lake", "Erie", "--species", "Perch")


def errors(dataset, fish="recruits"):
    code = getattr(dataset.info.roles, f"{fish}_se")
    return dataset.keyed()[code].dropna().to_dict() if code else None


def table(heading, *values):
    return f"Year class,Recruits,SSB,{heading}\n" + "".join(
        f"{2000 + i},{100 * (i + 1)},50,{v}\n" for i, v in enumerate(values)
    )


def stored_format():
    return (store.versions("trial")[-1].folder / "dataset.toml").read_text().splitlines()[0]


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Recruits SE", (20, 60)),
        ("se_rec", (20, 60)),
        ("Recruits (SE)", (20, 60)),
        ("Standard error of recruits", (20, 60)),
        ("RecruitsCV", (0.2, 0.3)),
        ("Recruits CV (%)", (20, 30)),
        ("Recruits CV", ("20%", "30%")),
        ("Recruits CV", (20, 30)),
    ],
)
def test_a_plainly_named_column_is_taken_and_is_no_predictor(heading, values):
    draft = read(table(heading, *values))
    assert errors(draft.dataset) == pytest.approx({2000: 20, 2001: 60})
    assert (draft.dataset.predictors, errors(draft.dataset, "spawners")) == ((), None)
    assert f"of recruits from “{heading}”" in draft.account[0]


@pytest.mark.parametrize("heading", ["SE", "CV", "SSB SD", "SE log SSB"])
def test_a_column_that_could_mean_two_things_is_pointed_out_and_can_be_named(heading):
    draft = read(table(heading, 0.2, 0.4))
    assert not draft.dataset.info.roles.errors
    assert any(f"Not taken as survey error: “{heading}”" in note for note in draft.notes)
    assert errors(read(table(heading, 0.2, 0.4), stock_cv=heading).dataset, "spawners") == {2000: 10, 2001: 20}


def test_a_predictor_that_is_a_cv_stays_a_predictor():
    draft = read(table("May temperature CV", 0.2, 0.4))
    assert (draft.dataset.predictors, draft.notes) == (("May temperature CV",), ())


@pytest.mark.parametrize(
    ("heading", "values", "cause"),
    [
        ("Recruits SE", (20, -1), "row 3: an error cannot be negative"),
        ("Recruits SE", (9000, 9000, 9000), "unlike a standard error"),
        ("Recruits CV", (3, 4), "a percentage or a fraction"),
    ],
)
def test_a_faulty_column_is_refused_if_named_and_otherwise_costs_only_itself(heading, values, cause):
    draft = read(table(heading, *values))
    assert (errors(draft.dataset), any(cause in note for note in draft.notes)) == (None, True)
    with pytest.raises(YearclassError, match=cause):
        read(table(heading, *values), **{heading.lower().replace(" ", "_"): heading})


@pytest.mark.parametrize("heading", ["SSB SE (log)", "SSB SE (%)", "SSB SE %"])
def test_a_relative_error_is_never_read_as_a_number_of_fish(heading):
    draft = read(table(heading, 3, 4))
    assert (draft.dataset.info.roles.errors, any("Name it as a CV" in note for note in draft.notes)) == ([], True)


def test_errors_do_not_follow_a_role_to_another_column(write, yearclass):
    file = write("Year class,Age1,Age1 SE,Age2\n2000,100,10,30\n2001,200,20,70\n")
    yearclass("import", file, *NEW, "--recruits", "Age1")
    assert errors(load_dataset("trial")) == {2000: 10, 2001: 20}
    assert yearclass("import", file, "--id", "trial", "--recruits", "Age2").code == 0
    assert errors(load_dataset("trial")) is None


def test_an_error_of_logarithms_or_in_another_unit_is_not_guessed():
    assert errors(read(table("Recruits SE", 0.2, 0.3)).dataset) is None
    draft = read("Year class,Recruits (kt),Recruits SE (t)\n2000,900,400\n2001,800,300\n")
    assert (errors(draft.dataset), any("Give both in one unit" in note for note in draft.notes)) == (None, True)


def test_errors_move_with_their_recruits_to_the_year_class():
    text = "Year,Recruits,Recruits SE,SSB,SSB SE\n2000,10,1,50,5\n2001,20,2,60,6\n2002,30,3,70,7\n"
    dataset = read(text, lag=1, incomplete_from=2001).dataset
    assert (errors(dataset), errors(dataset, "spawners")) == ({1999: 1, 2000: 2}, {2000: 5, 2001: 6, 2002: 7})


def test_an_update_keeps_an_error_only_while_its_value_stands(write, yearclass):
    yearclass("import", write(table("e", 10, 20, 30)), *NEW, "--recruits-se", "e")
    assert stored_format() == "format = 5"
    yearclass("import", write(table("e", 10, 20, 30, 40)), "--id", "trial")
    assert errors(load_dataset("trial")) == {2000: 10, 2001: 20, 2002: 30, 2003: 40}
    yearclass("import", write("Year class,Recruits,SSB\n2002,300,50\n2003,999,50\n2004,7,50\n"), "--id", "trial")
    assert (errors(load_dataset("trial")), load_dataset("trial").predictors) == ({2000: 10, 2001: 20, 2002: 30}, ())
    yearclass("import", write("Year class,Recruits,SSB,Rec CV\n2004,7,50,0.5\n"), "--id", "trial")
    assert errors(load_dataset("trial")) == {2000: 10, 2001: 20, 2002: 30, 2004: 3.5}


def test_a_data_set_without_errors_keeps_its_older_format(write, yearclass):
    yearclass("import", write(table("Ice", 1, 2)), *NEW)
    assert stored_format() == "format = 1"


def test_a_column_that_was_a_predictor_stays_one_in_an_update(write, yearclass):
    yearclass("import", write(table("SSB CV", 0.1, 0.2)), *NEW, "--predictors", "SSB CV")
    yearclass("import", write(table("SSB CV", 0.1, 0.2, 0.3)), "--id", "trial")
    assert load_dataset("trial").table["SSB CV"].tolist() == [0.1, 0.2, 0.3]


def test_an_index_stores_its_standard_error_through_updates(write, yearclass):
    def tows(catches):
        rows = (f"{year},{tow},1,{catch}\n" for year, own in catches.items() for tow, catch in enumerate(own))
        return write("Year,Tow,Area swept (ha),Catch\n" + "".join(rows))

    catches = {2001: [2, 4, 9], 2002: [1, 7, 7]}
    made = yearclass("index", "trawl", tows(catches), *NEW[2:], "--lag", 1, "--name", "Young", "--json").json["id"]
    yearclass("index", "trawl", tows(catches), "--add-to", made, "--as", "spawners", "--name", "Adults")
    yearclass("index", "update", made, tows({2003: [5, 11]}))
    wanted = {year: np.std(own, ddof=1) / np.sqrt(len(own)) for year, own in (catches | {2003: [5, 11]}).items()}
    assert errors(load_dataset(made), "spawners") == pytest.approx(wanted)
    assert errors(load_dataset(made)) == pytest.approx({year - 1: se for year, se in wanted.items()})
