"""What the numbers in a table of recruits show, whatever its columns are called."""

import numpy as np
import pandas as pd
import pytest

from recruitment_core import YearclassError, estimate_target, load_dataset
from recruitment_core.common.errors import Question
from recruitment_core.data.datasets.assumed import assumed_recruits
from recruitment_core.data.importing.recipes import format_for
from recruitment_core.data.importing.update import draft_update, recipe_for_update
from support import ROOT, file_of, read, shared

pytestmark = pytest.mark.usefixtures("rough_targets")

CASES = ROOT / "tests/cases"
YEARS = np.arange(2001, 2013)
S = np.array([120, 340, 560, 210, 780, 450, 900, 150, 620, 300, 1020, 500])
R = np.array([410, 760, 690, 520, 640, 880, 470, 380, 810, 590, 430, 700])
TWELVE = (12, pytest.approx(1.437, abs=5e-4), pytest.approx(460.3, abs=0.2))
NEW = "--lake L --species S --id s"


def csv(**columns):
    return pd.DataFrame({"Brood year": YEARS, "Spawners": S} | columns).to_csv(index=False)


def fitted(run):
    return run.json["n"], run.json["models"][0]["log_alpha"], run.json["s_max"]["estimate"]


def years_of(draft, kind):
    return [year for check in draft.checks if check.kind == kind for year in check.years]


def recruits(draft):
    return draft.dataset.table[draft.dataset.info.roles.recruits].tolist()


def update(old, content):
    file = file_of(content)
    return draft_update(old.dataset, old.sources, file, recipe_for_update(old.dataset, old.sources, file, {}))


def brood(shares, empty=(), mark=np.nan, names=None):
    """Each of `empty` is an age's place and its rows. The total is the sum before rounding."""
    ages = R[:, None] * shares * np.random.default_rng(0).uniform(0.8, 1.2, (len(R), len(shares)))
    for age, rows in empty:
        ages[rows, age] = mark
    names = names or [f"1.{age + 1}" for age in range(len(shares))]
    return csv(**dict(zip(names, ages.round().T, strict=True)), Returns=np.nansum(ages, axis=1).round())


def test_year_classes_that_lack_ages_are_left_out_unless_they_are_asked_for(case):
    fit = case("ricker brood-ages-unreturned.csv --json")
    assert (fit.json["n"], fit.json["s_max"]["estimate"]) == (10, pytest.approx(477.2, abs=0.05))
    assert "set aside as incomplete for 2011–2012" in " ".join(fit.json["notes"])
    kept = case("ricker brood-ages-unreturned.csv --doubtful keep --json").json
    assert (kept["n"], "2011–2012 (rows 12–13) are incomplete" in " ".join(kept["notes"])) == (12, True)


BOTH_ENDS = [(0, [0, 1]), (1, [0]), (1, [11]), (2, [10, 11])]


@pytest.mark.parametrize(
    ("content", "years"),
    [
        (brood([0.3, 0.4, 0.3], BOTH_ENDS), [2001, 2002, 2011, 2012]),
        (brood([0.3, 0.4, 0.3], BOTH_ENDS, 0), [2001, 2002, 2011, 2012]),
        (brood([0.3, 0.4, 0.3], BOTH_ENDS, 0, ["Jacks", "Adults", "Old"]), [2001, 2002, 2011, 2012]),
        (brood([0.3, 0.4, 0.3], [(2, [11])]).replace(",,", ",NA,"), [2012]),
        (brood([0.2, 0.8], [(1, [11])], names=["Jacks", "Adults"]), [2012]),
        (brood([0.4, 0.5, 0.1, 0], [(2, [11]), (3, slice(None))]), [2012]),
        (brood([0.4, 0.59, 0.01], [(2, [0, 3, 4, 7, 10, 11])]), []),
        (brood([0.4, 0.5, 0.1], [(2, [5])]), []),
        (brood([0.6, 0.4], [(1, [10, 11])], 0, ["Survivors", "Harvest"]), []),
        (brood([0.6, 0.4], [(1, slice(5))], names=["Wild", "Planted"]), []),
        (brood([0.3, 0.4, 0.3], [(age, [11]) for age in range(3)], 0), []),
    ],
    ids=[
        "ends",
        "zeros",
        "unnumbered",
        "NA",
        "two",
        "always-blank",
        "rare",
        "middle",
        "closed-fishery",
        "begun-late",
        "failed",
    ],
)
def test_a_sum_of_ages_shows_which_year_classes_are_incomplete(content, years):
    draft = read(content)
    assert (draft.lacking_ages is not None, years_of(draft, "incomplete")) == (True, years)
    assert draft.dataset.predictors == ()


def test_other_blanks_are_only_named():
    assert "Row 7: the recruits are a sum" in " ".join(read(brood([0.4, 0.6], [(1, [5])])).notes)
    assert "3% or less" in " ".join(read(brood([0.37, 0.6, 0.03], [(2, [11])])).notes)


def test_each_unit_of_a_brood_table_has_its_own_ends_in_any_order_of_rows():
    one = pd.read_csv(CASES / "brood-ages-unreturned.csv")
    both = pd.concat([one.assign(River="A"), one[:10].assign(River="B")])[::-1]
    draft = read(both.to_csv(index=False), doubtful="leave-out")
    assert draft.dataset.keyed()["Total recruits"].loc[pd.isna].index.tolist() == [("A", 2011), ("A", 2012)]


def test_a_brood_table_that_was_spread_from_a_column_of_names_is_judged_too():
    long = pd.read_csv(CASES / "brood-ages-unreturned.csv").melt("Brood year", var_name="Metric", value_name="Value")
    assert years_of(read(long.dropna().to_csv(index=False), spread="Metric"), "incomplete") == [2011, 2012]


def test_ages_with_no_total_are_offered_as_a_sum(case, write):
    file = write(pd.read_csv(CASES / "brood-ages-unreturned.csv").iloc[:, :-1].to_csv(index=False))
    offer = case(f"ricker {file}").offers[0]
    assert fitted(case(f"ricker {file} {offer} --json"))[::2] == (10, pytest.approx(477.2, abs=0.05))


def test_a_total_of_any_name_goes_before_its_ages(case, write):
    content = (CASES / "brood-ages-unreturned.csv").read_text().replace("Total recruits", "All")
    assert recruits(read(content))[:2] == [409, 760]
    assert case(f"ricker {write(content.replace('Age ', 'R'))}").offers == ['--recruits="All"']


def test_a_total_may_be_in_thousands_and_a_blank_may_be_a_code():
    table = pd.read_csv(CASES / "brood-ages-unreturned.csv").fillna(-9)
    table["Total recruits"] /= 1000
    assert years_of(read(table.to_csv(index=False)), "incomplete") == [2011, 2012]


def test_a_ratio_beside_unnamed_spawners_asks_for_those(case, write):
    file = write(csv(**{"R/S": R / S}).replace("Spawners", "Weir"))
    (offer,) = case(f"ricker {file}").offers
    assert fitted(case(f"ricker {file} {offer} --json")) == TWELVE


@pytest.mark.parametrize(
    ("content", "years"),
    [
        ((CASES / "assumed-last-recruits.csv").read_text(), "2013–2015"),
        (
            pd.read_csv(CASES / "ss3-years-on-the-curve.txt", sep=" ", skiprows=1)[["Yr", "SpawnBio", "pred_recr"]]
            .rename(columns={"SpawnBio": "SSB", "pred_recr": "Recruits"})
            .to_csv(index=False),
            "1987–2000",
        ),
    ],
    ids=["repeated", "curve"],
)
def test_assumed_recruits_are_left_out(content, years, case, write):
    fit = case(f"ricker {write(content)} --json")
    assert fitted(fit) == TWELVE
    assert f"assumed by a model for {years}" in " ".join(fit.json["notes"])


@pytest.mark.parametrize("curve", [800 * S / (150 + S), 4 * S * np.exp(-S / 450)], ids=["Beverton-Holt", "Ricker"])
def test_a_whole_series_on_a_curve_is_refused(curve, case, write):
    refused = case(f"ricker {write(csv(Recruits=(0.84 * curve).round()))}")
    assert (refused.code, "2001–2012: they lie on a smooth curve" in refused.err) == (2, True)


@pytest.mark.parametrize(("lag", "ramp"), [(0, 0), (2, 0), (0, 0.01)])
def test_a_closing_run_is_found_at_a_lag_and_under_a_bias_adjustment(lag, ramp):
    spawners = np.r_[S, 1150, 1320, 1260, 980, 870, 1040, 1400, 1510]
    parents = spawners[12 - lag :][:8]
    counts = np.r_[R, (800 * parents / (150 + parents) * np.exp(-ramp * np.arange(8))).round(1)]
    (run,) = assumed_recruits(counts, spawners * 1.0, np.arange(20.0))
    assert np.flatnonzero(run.rows).tolist() == list(range(12, 20))


@pytest.mark.parametrize(
    "counts",
    [np.r_[R[:8], 0, 0, 0, 0], [3, 5, 2, 8, 1, 4, 6, 2, 3, 3, 3, 3], np.r_[R[:9] / 100, 0.137, 0.137, 0.137]],
    ids=["zeros", "small counts", "one fish"],
)
def test_what_repeats_by_chance_is_not_assumed(counts):
    assert read(csv(Recruits=counts)).dataset.assumed == {}


def test_no_real_survey_looks_assumed():
    for _, rows in pd.read_csv(shared("data/survey_series.csv")).groupby("series"):
        assert assumed_recruits(*rows.sort_values("year")[["recruits", "spawners", "year"]].to_numpy().T) == []


def test_only_the_unit_with_assumed_recruits_loses_them():
    one = pd.read_csv(CASES / "assumed-last-recruits.csv")
    both = pd.concat([one.assign(Area="N"), one.assign(Area="S", Rec=[*R, 350, 910, 620])]).to_csv(index=False)
    draft = read(both, doubtful="leave-out")
    assert (np.isnan(recruits(draft)).sum(), "N (2013–2015)" in draft.notes[0]) == (3, True)


def test_a_stored_data_set_keeps_assumed_years_with_a_grave_note_until_they_are_set_aside(case):
    assert "--doubtful leave-out" in case(f"import assumed-last-recruits.csv {NEW}").err
    assert case("import assumed-last-recruits.csv --id s --json").code == 0
    (note,) = load_dataset("s").caveats(())
    fit = case('ricker s --predictors "" --json').json
    assert (note.severity, "2013–2015" in note, fit["notes"].count(note), fit["n"]) == ("grave", True, 1, 15)
    assert note in estimate_target(load_dataset("s"), predictors=[]).notes
    case("import assumed-last-recruits.csv --id s --doubtful leave-out")
    assert fitted(case('ricker s --predictors "" --json')) == TWELVE


def test_recruits_that_were_set_aside_return_when_they_are_complete():
    content = (CASES / "brood-ages-unreturned.csv").read_text()
    old = read(content, doubtful="leave-out")
    assert (format_for(old.sources), format_for(read(csv(Recruits=R), doubtful="leave-out").sources)) == (9, 1)
    new = update(old, content.replace("150,,343", "150,87,430").replace("315,,,315", "315,245,,560"))
    np.testing.assert_array_equal(recruits(new)[-2:], [430, np.nan])
    (caveat,) = new.dataset.info.caveats
    assert "incomplete for 2012:" in caveat


@pytest.mark.parametrize("option", ["", '--recruits "Recruits per spawner"'])
def test_recruits_per_spawner_are_multiplied_by_the_spawners(option, case):
    fit = case(f"ricker recruits-per-spawner-only.csv {option} --json")
    assert (fitted(fit), "multiplying" in " ".join(fit.json["notes"])) == (TWELVE, True)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("R/S", R / S),
        ("RPS", R / S),
        ("Returns/Escapement", R / S),
        ("Recruits per 1,000 spawners", 1000 * R / S),
        ("ln(R/S)", np.log(R / S)),
        ("lnRS", np.log(R / S)),
        ("log10_R_S", np.log10(R / S)),
    ],
)
def test_a_ratio_is_known_by_its_name(name, values):
    assert recruits(read(csv(**{name: values}))) == pytest.approx(R)


def test_a_lagged_ratio_is_multiplied_by_the_spawners_of_its_own_year_class():
    draft = read(csv(**{"R/S": np.r_[np.nan, (R / S)[:-1]]}), lag=1)
    assert recruits(draft)[:-1] == pytest.approx(R[:-1])


@pytest.mark.parametrize(("name", "cause"), [("log(R/S)", "what base"), ("Recruits per egg", "per egg")])
def test_a_ratio_that_cannot_be_undone_is_refused(name, cause):
    with pytest.raises(YearclassError, match=cause):
        read(csv(**{name: R / S}))


@pytest.mark.parametrize("values", [(R / S).round(1), np.log(R / S).round(2), (1000 * R / S).round()])
def test_a_ratio_of_any_name_is_neither_the_recruits_nor_a_predictor(values):
    ice = [3, 8, 1, 9, 4, 7, 2, 6, 5, 12, 10, 11]
    assert read(csv(Recruits=R, Success=values, Ice=ice)).dataset.predictors == ("Ice",)
    assert recruits(read(csv(Recruits=R, Success=values), recruits="Success")) == R.tolist()
    assert recruits(read(csv(Offspring=R, Recruitment=values))) == R.tolist()


def test_a_ratio_shows_the_lag_of_its_recruits():
    content = csv(Recruits=np.r_[500, 300, R[:-2]], Success=(R / S).round(2))
    with pytest.raises(Question) as asked:
        read(content, recruits="Success")
    assert asked.value.answers[0][:2] == ("lag", "2")
    assert recruits(read(content, recruits="Success", lag=2))[2:-2] == R[:-2].tolist()


def test_a_ratio_that_was_stored_as_the_recruits_keeps_its_values():
    old = read(csv(**{"R/S": R / S}), recruits="R/S", stock=())
    assert recruits(update(old, csv(**{"R/S": R / S}))) == recruits(old)
    multiplied = read(csv(**{"R/S": R / S}))
    assert recruits(update(multiplied, csv(**{"R/S": R / S}))) == pytest.approx(R)


@pytest.mark.parametrize("name", ["Temperature", "Landings", "Productivity", "ln(N)", "SE"])
def test_what_is_no_count_is_never_suggested(name, case, write):
    assert case(f"ricker {write(csv(**{name: R}))}").offers == ['--recruits="COLUMN"']
    assert case(f"ricker {write(csv(**{name: R}).replace('Spawners', 'Recruits'))}").offers == []


SOUTH = {"s": 3 * S[::-1], "r": 3 * R[::-1]}


@pytest.mark.parametrize(
    "names",
    [
        None,
        ["North SSB (t)", "North recruits", "South SSB (kg)", "South recruits"],
        ["SSB (North)", "Recruits (North)", "SSB (South)", "Recruits (South)"],
        ["ssb_north", "rec_north", "ssb_south", "rec_south"],
        ["North spawners", "North age 0", "South spawners", "South age 0"],
    ],
)
def test_one_answer_settles_both_columns_of_a_stock(names, case, write):
    table = pd.DataFrame(dict(zip(["Year", *(names or "abcd")], [YEARS, S, R, *SOUTH.values()], strict=True)))
    file = write(table.to_csv(index=False)) if names else "stock-smart-two-stocks.csv"
    asked = case(f"ricker {file}")
    assert "Which is meant" in asked.err
    north, south = (case(f"ricker {file} {offer} --json") for offer in asked.offers)
    assert (fitted(north), fitted(south)[2]) == (TWELVE, pytest.approx(3 * 460.3, abs=0.2))
    assert "north" in next(note for note in north.json["notes"] if "Took" in note).lower()
    assert case(f"import {file} {asked.offers[0]} {NEW}").code == 0
    assert load_dataset("s").predictors == ()


def test_a_mixed_pair_is_refused_and_each_remedy_gives_one_stock(case):
    line = 'ricker stock-smart-two-stocks.csv --stock "Abundance (column F)" --recruits "Recruitment (column C)"'
    refused = case(line)
    assert "are of Perch - North" in refused.err
    peaks = [fitted(case(f"{line} {offer} --json"))[2] for offer in refused.offers]
    assert peaks == pytest.approx([460.3, 3 * 460.3], abs=0.2)


def test_a_mixed_pair_that_was_stored_can_still_be_updated():
    content = (CASES / "stock-smart-two-stocks.csv").read_text()
    unnamed = content.replace("North", "South")  # its columns go by their letters, as all once did
    old = read(unnamed, stock=["Abundance (column F)"], recruits="Recruitment (column C)", predictors=())
    new = update(old, content)
    assert new.dataset.table[list(old.dataset.table)].equals(old.dataset.table)
    assert "Take both from one stock" in " ".join(new.notes)


@pytest.mark.parametrize(("one", "other"), [("Spring", "Fall"), ("Age 3", "Age 4")])
def test_seasons_and_ages_are_no_stocks(one, other):
    content = csv(**{f"{one} SSB": S, f"{one} recruits": R, f"{other} SSB": S + 1, f"{other} recruits": R[::-1]})
    assert recruits(read(content, stock=[f"{one} SSB"], recruits=f"{other} recruits")) == R[::-1].tolist()


def test_an_age_that_happens_to_equal_the_others_is_no_total(yearclass, write):
    ages = {"Age 3": 2 * R, "Age 4": 5 * R, "Age 5": 3 * R}
    assert yearclass("ricker", write(csv(**ages))).offers == ['--recruits="Age 3+Age 4+Age 5"']


def test_zeros_for_unreturned_ages_are_no_counts_in_a_row_for_each_age():
    rows = [(y, s, age, r * (y + age < 2017)) for y, s, r in zip(YEARS, S, R, strict=True) for age in (4, 5, 6)]
    text = pd.DataFrame(rows, columns=["Brood year", "Spawners", "Age", "Return"]).to_csv(index=False)
    np.testing.assert_array_equal(recruits(read(text, repeated="sum")), [*3 * R[:10], np.nan, np.nan])
    assert recruits(read(text, repeated="sum", absent="zero"))[-2:] == [2 * R[10], R[11]]


def test_a_stock_with_spawners_alone_takes_no_other_stocks_recruits():
    text = csv(**{"Kenai escapement": S[::-1], "Kasilof return": R}).replace("Spawners", "Kasilof escapement")
    with pytest.raises(Question, match="no recruits of Kenai"):
        read(text, stock=("Kenai escapement",))
    with pytest.raises(Question, match="Take both from one stock"):
        read(text, stock=("Kenai escapement",), recruits="Kasilof return")


def test_an_update_from_another_stock_says_so_first():
    both = (CASES / "stock-smart-two-stocks.csv").read_text()
    north = "\n".join(line.rsplit(",", 2)[0] for line in both.splitlines())
    for stock, doubted in (("South", True), ("North", False)):
        notes = update(read(both, recruits=f"Recruitment (Perch - {stock})"), north).notes
        assert ("is of Perch - North, and the stored values are of Perch - South" in notes[0]) == doubted
