import pytest

from recruitment_core import load_dataset
from recruitment_core.common.errors import Question
from recruitment_core.data.tables.reading import parse_read_as
from support import ALEWIFE_CSV, read
from yearclass.server.app import create_app

STOCK = ("--lake", "Lake Erie", "--species", "Alewife")


def test_an_import_fits_like_the_bundled_series_and_keeps_its_original(yearclass, home):
    run = yearclass("import", ALEWIFE_CSV, *STOCK)
    assert "34 pairs" in run.out
    assert run.out.endswith("Saved as erie-alewife.\n")
    ours, bundled = (yearclass("ricker", name, "--json").json for name in ("erie-alewife", "michigan-alewife"))
    assert ours["models"] == bundled["models"]
    assert (home / "datasets/erie-alewife/v1/original-1.csv").read_bytes() == ALEWIFE_CSV.read_bytes()


def test_the_same_file_twice_is_one_data_set(yearclass):
    assert [yearclass("import", ALEWIFE_CSV, *STOCK, "--json").json["id"] for _ in range(2)] == ["erie-alewife"] * 2


def test_a_dry_run_and_a_refusal_save_nothing(yearclass, home):
    assert "Nothing was saved" in yearclass("import", ALEWIFE_CSV, *STOCK, "--dry-run").out
    assert "--lake and --species" in yearclass("import", ALEWIFE_CSV).err
    assert "kept for a public data set" in yearclass("import", ALEWIFE_CSV, *STOCK, "--id", "superior-cisco").err
    assert not (home / "datasets").exists()


def test_update_restore_delete_and_recover(yearclass, tmp_path):
    yearclass("import", ALEWIFE_CSV, *STOCK, "--id", "mine")
    (newer := tmp_path / "newer.csv").write_text(ALEWIFE_CSV.read_text() + "1999,5,20,180,3000,-7000,6\n")
    assert yearclass("import", newer, "--id", "mine", "--json").json["changes"] == ["Adds year class 1999."]
    assert "Restored version 1" in yearclass("restore", "mine").out
    yearclass("delete", "mine")
    assert yearclass("ricker", "mine").code == 2
    yearclass("restore", "mine")
    assert load_dataset("mine").years[-1] == 1998


def test_joining_to_a_bundled_series_makes_a_marked_copy(yearclass, tmp_path, alewife):
    (ice := tmp_path / "ice.csv").write_text("year,ice\n1963,1\n1964,2\n")
    copy = load_dataset(yearclass("join", "michigan-alewife", ice, "--json").json["id"])
    assert (copy.predictors[-1], copy.info.source) == ("ice", "Madenjian et al. 2005, with your changes")
    assert "ice" not in alewife.table


def test_a_question_says_which_option_answers_it(yearclass, tmp_path):
    (file := tmp_path / "a.csv").write_text(ALEWIFE_CSV.read_text().replace("1992,0.6", "1992,<1"))
    assert '--read-as="<1=missing"' in yearclass("ricker", file).err
    assert (
        yearclass("ricker", file, "--read-as=<1=0.6", "--json").json["models"]
        == yearclass("ricker", ALEWIFE_CSV, "--json").json["models"]
    )


def test_downloads_can_be_imported_again(alewife):
    client = create_app().server.test_client()
    again = read(client.get("/download/data/table.csv?data=michigan-alewife").data).dataset
    assert again.table.to_numpy() == pytest.approx(alewife.table.to_numpy(), rel=0, abs=0)
    filled = read(client.get("/download/data/template.csv").data + b"2001,10,20,1,\n2002,30,40,2,\n").dataset
    assert filled.table.to_numpy().tolist() == [[2001, 20, 10, 1], [2002, 40, 30, 2]]


@pytest.mark.parametrize(("cell", "number"), [("9.999", 9999), ("999,9", 999.9)])
def test_the_answer_offered_for_a_doubtful_code_is_its_value_under_the_files_decimal_mark(cell, number):
    cells = ["12,5", "30,1", "22,7", cell, "41,2", "18,3", "25,9", "33,3"]
    content = "year;recruits\n" + "".join(f"{2000 + row};{text}\n" for row, text in enumerate(cells))
    with pytest.raises(Question) as asked:
        read(content)
    answered = read(content, read_as=parse_read_as(asked.value.choices[1:]))
    assert answered.dataset.table["recruits"][3] == number


def test_newer_catch_at_age_with_no_effort_is_not_taken_for_rates_unasked(yearclass, write):
    def counts(years, nets=""):
        rows = (f"{year},{age},{(20 + year % 7 * 4) // age}{nets and ',4'}\n" for year in years for age in (1, 2))
        return write(f"Year,Age,Catch{nets}\n{''.join(rows)}")

    assert yearclass("import", counts(range(2010, 2020), ",Nets"), "--lake=L", "--species=S", "--id=k").code == 0
    remedy = 'yearclass index update k FILE --unit-of="catch=fish per net"'
    assert remedy in yearclass("import", counts([2020]), "--id", "k").err
    assert yearclass("index", "update", "k", counts([2020]), "--unit-of=catch=fish per net").code == 0
    assert yearclass("import", counts([2021], ",Nets"), "--id", "k").code == 0
    stored = load_dataset("k").companions["ages"].query("age == 1").set_index("year")["catch"]
    assert stored.loc[2019:].tolist() == [32 / 4, 36, 40 / 4]
