"""Records of tows and sets: what each caught with what effort, and the tows that caught nothing."""

import re
from dataclasses import dataclass

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question
from recruitment_core.common.notes import Note
from recruitment_core.data.indices.annual import refuse, remark
from recruitment_core.data.indices.choosing import EFFORTS, KEEP, differs_within, with_tows
from recruitment_core.data.records import effort, every_species, magnitudes, rates, soak, unlabelled, warnings, weighed
from recruitment_core.data.records.columns import best_named
from recruitment_core.data.records.dividing import divide
from recruitment_core.data.records.effort import Factor
from recruitment_core.data.records.effort_choice import Choice
from recruitment_core.data.records.fish import one_species
from recruitment_core.data.records.row_per_fish import one_a_row
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.sites import with_sites
from recruitment_core.data.records.subsamples import whole_catch
from recruitment_core.data.records.tow_keys import KEYS, keys_of, name_tows, tow_numbers, without_another_date
from recruitment_core.data.records.tow_months import months_of
from recruitment_core.data.records.working import AS_WRITTEN, LISTED_ROW, ROW, TOW_NAME, working
from recruitment_core.data.tables.names import in_full, words

_OF_EFFORT = (*EFFORTS, *soak.ENDS, "panel")
OF_A_TOW = (*KEYS, "stratum_area", "site", "rate_mark", *_OF_EFFORT)
"""The roles that a list of tows can give."""

_MANY_SPECIES = 5
_TOW_NUMBER = "\0tow number"
OF_FISH = re.compile(r"(.* )?(ages?|age ?code|stage|sex|size|length|origin|clip|maturity)( .*)?")


@dataclass(frozen=True, eq=False)
class Catches:
    """`rows` has the `effort` of each, in `unit`. `empty_years` are those that only the list of tows has.

    `alike` has any effort that is the same in every tow, and was left out.
    """

    rows: pd.DataFrame
    count: int
    empty_years: frozenset[float]
    unit: str
    is_divided: bool
    working: str
    alike: dict[str, float]


def read_catches(sheet: Sheet, listed: Sheet | None) -> Catches:
    sheets = [sheet, *filter(None, [listed])]
    rates.find_marks(sheets)
    choice = Choice(sheets)
    choice.settle()
    if listed:
        rows, factors, empty_years = _with_list(sheet, listed)
    else:
        (rows, factors), empty_years = _catches(sheet, keys_of(sheet)), frozenset()
    if sheet.occasion == "newer":
        emptied = ~rows[KEEP].groupby(rows["year"].to_numpy()).any().rename_axis("year")
        sheet.notes += remark("The filter drops every tow of {}, so any value stored for it stays.", emptied)
    kept = rows.pop(KEEP)
    rows = rows if kept.all() else pd.DataFrame(rows[kept])
    rows = unlabelled.without_false_zeros(sheet, rows) if sheet.apart is None else unlabelled.left_to_judge(rows)
    tows = rows.pop(_TOW_NUMBER) if _TOW_NUMBER in rows else tow_numbers(rows)
    factors, unit, rate_from = divide(choice, rows, tows, factors)
    if "tow" in rows:
        rows[TOW_NAME] = rows["tow"]
        name_tows(sheet, rows, tows)
    caught_any = rows["catch"].groupby(tows.to_numpy()).sum(min_count=1)
    if not listed and ("tow" in rows or "age" not in rows) and len(caught_any) > 1 and (caught_any.dropna() > 0).all():
        sheet.notes.append(_of_empty_tows(sheet, rows))
    sheet.dropped["with no catch or effort"] = int((rows["catch"].isna() | rows["effort"].isna()).sum())
    if sheet.recipe.index != "strength":
        rows = with_sites(sheets, rows).assign(**months_of(rows, tows, sheet, listed))
    shown = rows if sheet.apart is None else every_species.commonest(sheet, rows)
    line = working(sheet, shown, factors, unit, rate_from)
    rows = rows[[name for name in map(str, rows) if not name.startswith("\0") and name != "rate_mark"]]
    return Catches(rows, len(caught_any), empty_years, unit, bool(factors), line, choice.alike)


def _of_empty_tows(sheet: Sheet, rows: pd.DataFrame) -> Note:
    """A tow seldom misses every one of many species."""
    is_mixed = sheet.apart is not None and rows["species"].nunique() >= _MANY_SPECIES
    said = (
        f"Every tow caught {'some fish' if is_mixed else 'the species'}, so the empty tows may be missing, and the "
        "index too high. If so, give the list of all tows with --tows."
    )
    return Note(said, "method" if is_mixed else "caveat")


def _catches(sheet: Sheet, keys: pd.DataFrame) -> tuple[pd.DataFrame, list[Factor]]:
    """The rows of other fish still show that a tow was made, so they become zeros."""
    tows, filters, species_column = tow_numbers(keys), sheet.filters(), sheet.named.get("species")
    of_fish = {
        name: filters.pop(name)
        for name in list(filters)
        if "tow" in keys
        and name != sheet.named.get("panel")
        and (name == species_column or OF_FISH.fullmatch(words(name)) or differs_within(filters[name], tows))
    }
    if of_fish:
        said = f"{in_full(of_fish)} tells fish apart, not tows, so a tow with only other fish is a zero."
        sheet.notes.append(Note(said, "method"))
    if (species := one_species(sheet) if sheet.apart is None else every_species.named(sheet)) is not None:
        if "tow" not in keys:
            raise Question(
                "With a row for each species, which column names the tow or set?", "tow", "COLUMN", sheet.unused
            )
        of_fish[unlabelled.SPECIES] = species
    kept = sheet.keep(filters)
    tows, wanted = tows[kept], pd.Series(True, sheet.rows)
    for chosen in of_fish.values():
        wanted &= chosen[kept]
    sheet.counted = wanted.to_numpy(), tows
    apart = (*KEYS, *_OF_EFFORT, *weighed.ROLES, "plus", "se", "cv")
    rows = sheet.frame(*(role for role in sheet.named if role not in apart))
    if "catch" not in rows:
        rows["catch"] = one_a_row(sheet, tows)
    elif sheet.is_weight(sheet.named["catch"]) and not sheet.is_rate and best_named(sheet.table.columns, "length"):
        sheet.notes.append('The catch is a weight. If each row is one fish, --catch "" counts them instead.')
    elif "age" in rows:  # fish may be numbered within each set, or through the year
        magnitudes.check_serial(sheet, rows.assign(year=tows), "catch")
    if species is not None:
        unnamed = rows["species"].isna() & ~sheet.converter.said_missing(sheet.named["species"])
        refuse(unnamed & (rows["catch"] > 0), "a catch has no species. Name it")
    single = bool((rows["catch"].dropna() <= 1).all())
    of_each = "catch" not in sheet.named or bool({"length", "age"} & set(rows))
    warnings.warn_of_repeats(sheet, may_be_alike="tow" not in keys or (single and of_each))
    rows = rows.assign(**unlabelled.columns(sheet, rows["catch"], {name: one[kept] for name, one in of_fish.items()}))
    rows[AS_WRITTEN] = rows["catch"].where(wanted, 0)
    kinds = every_species.kinds(sheet, rows)
    if "catch" in sheet.named:
        rows["catch"] = weighed.raised(sheet, whole_catch(sheet, rows, tows))
        rows = weighed.with_uncounted(sheet, rows.join(keys.filter(["year"])), tows, wanted, kinds)
    rows["catch"] = rows["catch"].where(wanted, 0)
    factors = effort.factors_of(sheet, tows)
    rows = rows.assign(**{factor.key: factor.values for factor in factors}, **{ROW: sheet.rows})
    rows = keys.join(rows.drop(columns=["year", "species", "total_catch", "expansion"], errors="ignore"))
    rows = rows.assign(**kinds)
    if "year" in rows:
        magnitudes.check_fish(sheet, rows)
    return rows.assign(**{KEEP: kept, _TOW_NUMBER: tows}), factors


def _with_list(sheet: Sheet, listed: Sheet) -> tuple[pd.DataFrame, list[Factor], frozenset[float]]:
    """With the years that only the list has."""
    for role in {*_OF_EFFORT, "stratum_area"} & sheet.named.keys() & listed.named.keys():
        if role != "effort" or sheet.named[role] == listed.named[role]:
            sheet.release(role)  # the list's holds
    keys = keys_of(listed)
    catches, own = _catches(sheet, without_another_date(sheet, keys_of(sheet), listed, keys))
    kept = listed.keep(listed.filters())
    theirs = effort.factors_of(listed, tow_numbers(keys)[kept])
    tows = listed.frame("stratum_area", "rate_mark").assign(**{factor.key: factor.values for factor in theirs})
    tows = keys.join(tows).assign(**{KEEP: kept})
    if "panel" in listed.named:  # a set is kept for the panels that pass
        tows = tows[kept | ~kept.groupby(tow_numbers(keys)).transform("any")]
    tows = tows.drop_duplicates()
    rows = with_tows(catches.drop(columns=_TOW_NUMBER), tows.assign(**{LISTED_ROW: tows.index}))
    for factor in own:  # no effort changes a catch of zero
        rows[factor.key] = rows[factor.key].where(rows[ROW].notna(), 1.0)
    if not catches[KEEP].all() and listed.table is listed.whole:
        sheet.notes.append("The filter drops nothing from the list of tows, so all its empty tows were kept.")
    caught = catches["year"] if "year" in catches else rows.loc[rows["catch"] > 0, "year"]
    if empty_years := frozenset(rows.loc[rows[KEEP], "year"].dropna()) - set(caught):
        stored = ", unless an earlier file has that year" * (sheet.occasion == "newer")
        years = wording.spans(map(int, empty_years))
        sheet.notes.append(f"There is no catch at all for {years}, so each listed tow is a zero{stored}.")
    return rows, effort.in_order([*own, *theirs]), empty_years
