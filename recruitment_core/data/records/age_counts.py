"""Catch at age from a long table, or from one with a column for each age."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.indices.ages import check_whole
from recruitment_core.data.indices.annual import checked, refuse, remark
from recruitment_core.data.indices.choosing import differs_within, group_numbers
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.records import effort
from recruitment_core.data.records.age_labels import ask_which_stock, labelled, measure_columns
from recruitment_core.data.records.age_series import BY_CLASS, CELL, FOUND, MAYBE, YEAR, added_up, answers_in
from recruitment_core.data.records.columns import best_named
from recruitment_core.data.records.fish import one_species
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables import lowestoft
from recruitment_core.data.tables.ages import Age, age_columns
from recruitment_core.data.tables.cells import as_text, is_missing, quoted
from recruitment_core.data.tables.names import in_full, words
from recruitment_core.data.tables.numbers import means
from recruitment_core.data.tables.vocabulary import COUNT_WORDS, NO_COUNT

_MOST_OFFERED = 200
_PLUS_MARKS = {r"y|yes|t|true|1(\.0*)?|\+|x|plus( group)?": 1, r"n|no|f|false|0(\.0*)?": 0, r"maybe|\?": MAYBE}
_ERROR = re.compile(r"\b(se|cv)\b", re.IGNORECASE)
_OF_A_CATCH = re.compile(rf"\b(?!spring|summer|fall|autumn|trawl|seine)({COUNT_WORDS}|percent|pct|proportion)\b")
_SEASON = re.compile(r"season|quarter|qtr")
_PARTS_OF_A_STOCK = (
    r"(\w+ )?(unit|area|region|zone|district|basin|division|mu|site|station|location|port|sex|gender|origin)"
)


def read_counts(sheet: Sheet, *, wide: bool) -> pd.DataFrame:
    """The counts as `FOUND`, and in `sheet.written` their unit."""
    filters, answers = sheet.filters(), answers_in(sheet.recipe)
    if (species := one_species(sheet)) is not None:
        filters[sheet.named["species"]] = species & filters.get(sheet.named["species"], True)
    sheet.keep(filters)
    ask_which_stock(sheet)
    rows = sheet.frame("year", "year_class", "survey", "gear", "vessel", "month")
    factors = effort.factors_of(sheet)
    rows = rows.assign(**{factor.key: factor.values for factor in factors})
    rows = labelled(sheet, rows)
    for name in (name for name in sheet.unused if _SEASON.fullmatch(words(name))):
        seasons = pd.Series(sheet.labels(name), rows.index, object).fillna("")
        rows["survey"] = (rows["survey"] + ", " + seasons).str.strip(", ")
        sheet.took.setdefault("survey", []).append(name)
    for name in measure_columns(sheet):  # a change of unit is one of catchability
        rows["gear"] = (rows["gear"] + " " + pd.Series(sheet.labels(name), rows.index, object).fillna("")).str.strip()
        sheet.took["the unit of each catch"] = [name]
    rows = _wide(sheet, rows) if wide else _long(sheet, rows)
    rows = _per_effort(sheet, _without_sums(sheet, _in_years(sheet, rows)), factors)
    rows["holes"] = "missing" if sheet.table.provider else "" if "year" in sheet.named else BY_CLASS
    rows = _one_each(sheet, rows, answers.get("repeated"), answers.get("absent"))
    _warn_of_shares(sheet, rows)
    return _without_missed(sheet, rows, answers.get("missed")).assign(sampling=None)[list(FOUND)]


def _long(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    if "catch" not in sheet.named:
        free = in_full(sheet.unused or sheet.table.columns, "or")
        fish = 'If each row is one fish, choose none, as with --catch "".'
        question = f"Which column of {sheet.table.file_name} is “catch”? Choose from {free}. {fish}"
        counts = (Answer("catch", name) for name in sheet.unused if name in sheet.table.numeric)
        raise Question.offering(question, *counts, Answer("catch", "", "Each row is one fish"))
    rows = rows.join(sheet.frame("age", "catch", "se", "cv"))
    _ask_of_negatives(sheet, rows["catch"], sheet.named["catch"])
    if "age" not in rows:
        rows = rows.assign(age=rows["year"] - rows["year_class"], plus=0.0)
    years = rows.groupby([*rows.filter(["survey", "year", "year_class"])])
    if "catch" not in sheet.recipe.columns and years["catch"].nunique().max() == 1 < years["age"].nunique().max() - 1:
        question = f"“{sheet.named['catch']}” is the same at every age of a year. Which column holds each age's catch?"
        sheet.ask(Question(question, "catch", "COLUMN"))
    if name := sheet.named.get("plus"):
        marks = sheet.table.columns[name].each(lambda cell: _plus_mark(sheet, name, as_text(cell)), float)
        rows["plus"] = np.maximum(rows["plus"], marks)
    if "cv" in rows and "se" not in rows:
        rows["se"] = rows["catch"] * _as_share(sheet, rows["cv"], sheet.named["cv"])
    sheet.dropped["with no age"] = int(rows["age"].isna().sum())
    return rows.dropna(subset="age")


def _plus_mark(sheet: Sheet, name: str, text: str) -> float:
    if (said := sheet.converter.answer(name, text)) is not None:
        return float(said > 0)
    found = (mark for pattern, mark in _PLUS_MARKS.items() if re.fullmatch(pattern, text, re.IGNORECASE))
    if (mark := next(found, 0 if is_missing(text) else None)) is None:
        question = f"Does {quoted(text)} in “{name}” mark a plus group? Say 1 if it does, and 0 if not."
        marks = {1: "It marks a plus group", 0: "It does not"}
        raise Question.offering(question, *(Answer("read_as", f"{name}:{text}={n}", said) for n, said in marks.items()))
    return mark


def _as_share(sheet: Sheet, cv: pd.Series, name: str) -> pd.Series:
    percent = re.search(r"%|percent|pct", f"{name} {sheet.table.measure_of(name)}".lower()) or cv.median() > 3
    sheet.remarks["CV"] = "in percent" if percent else "as a share"
    return cv / 100 if percent else cv


def _wide(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    columns = {name: age for name, age in age_columns(sheet.table).items() if name in sheet.unused}
    catches = _catch_columns(sheet, columns)
    several = len({age.rest.casefold() for age in catches.values()}) > 1
    errors = {
        Age(age.age, age.plus, " ".join(_ERROR.sub("", age.rest).lower().split()) * several): (name, kind[0].lower())
        for name, age in columns.items()
        if (kind := _ERROR.search(age.rest))
    }
    sheet.took["catch"], parts = list(catches), []
    sheet.written["catch"] = sheet.measure("catch", next(iter(catches)))
    for name, age in catches.items():
        part = rows.assign(age=float(age.age), plus=float(age.plus), catch=sheet.converter.numbers(name))
        _ask_of_negatives(sheet, part["catch"], name)
        if several:
            part["survey"] = (part["survey"] + ", " + age.rest).str.strip(", ")
        if error := errors.get(age._replace(rest=age.rest.lower() * several)):
            spread = pd.Series(sheet.converter.numbers(error[0]), part.index)
            part["se"] = spread if error[1] == "se" else part["catch"] * _as_share(sheet, spread, error[0])
            sheet.took.setdefault(ROLES[error[1]].word, []).append(error[0])
        parts.append(part)
    counts = pd.concat(parts).sort_index(kind="stable")
    if sheet.table.provider == lowestoft.CATCH:
        counts.loc[counts["age"] == counts["age"].max(), "plus"] = MAYBE
        sheet.converter.doubts.append(
            "A Lowestoft catch file holds a fishery's catch, which is not a survey's. It follows the effort, the quota "
            "and the rules as well as the fish, so a change in those will look like a change in year classes."
        )
    totals = [name for name in sheet.unused if re.fullmatch(r"total( .*)?|sum|all( ages)?", words(name))]
    if len(totals) == 1 and totals[0] in sheet.table.numeric and not several and (whole := _whole_of(counts, "row")):
        total = pd.Series(sheet.converter.numbers(totals[0]), rows.index)
        counts[counts.filter(["catch", "se"]).columns] = counts.filter(["catch", "se"]).mul(
            total[counts.index].to_numpy() / whole, axis=0
        )
        sheet.took["the total of which each age is a share"] = totals
    return counts


def _catch_columns(sheet: Sheet, columns: dict[str, Age]) -> dict[str, Age]:
    """What else their names say may be a survey, as in "Fall age 1", or a quantity, as in "Length at age 1"."""
    groups: dict[str, dict[str, Age]] = {}
    for name, age in columns.items():
        if not _ERROR.search(age.rest):
            groups.setdefault(words(age.rest), {})[name] = age
    if chosen := sheet.table.match(sheet.recipe.columns.get("catch", "")):
        return next((group for group in groups.values() if chosen in group), {})
    counting = {
        rest: group
        for rest, group in groups.items()
        if not re.search(rf"\b({NO_COUNT})\b", re.sub(r"\bper .*|percent|pct|proportion|share", "", rest))
    }
    unnamed = [rest for rest in counting if not _OF_A_CATCH.sub("", rest).strip()]
    if not counting or (unnamed and len(counting) > 1):
        firsts = [next(iter(group)) for group in groups.values()] or list(columns)
        question = f"Which columns hold the catch at each age? Name the first of them: {in_full(firsts, 'or')}."
        raise Question(question, "catch", "COLUMN", firsts)
    return {name: age for group in counting.values() for name, age in group.items()}


def _ask_of_negatives(sheet: Sheet, catch: pd.Series, name: str) -> None:
    if len(negative := np.flatnonzero(catch < 0)):
        value = catch.iloc[negative[0]]
        raise Question.offering(
            f"{name}, {sheet.table.place(negative)}: a catch cannot be {value:g}. Give catches and not their logs, or "
            "say that it marks a missing value.",
            means(f"{value:.15g}"),
        )


def _in_years(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    if "year" not in rows:
        rows["year"] = rows["year_class"] + rows["age"]
        sheet.remarks["year class"] = "with the age, it gives the year of the count"
    elif "year_class" in rows and (odd := (rows["year"] - rows["age"] - rows["year_class"]).abs() > 0).any():
        sheet.notes.append(
            f"In {wording.counted(int(odd.sum()), 'row')}, “{sheet.named['year_class']}” is not the year less the age. "
            "The year and the age were used."
        )
    rows = rows[rows["year"].notna() | rows["catch"].notna()].reindex(columns=list({*rows, "se"}))
    checked(rows, ["year", "age", "catch"])
    check_whole(rows["age"])
    refuse(rows["se"] < 0, "the error is negative. Correct it, or leave it blank")
    known = rows["catch"].notna().groupby([rows["survey"], rows["age"]]).transform("any")
    return rows[known] if known.any() else rows


def _without_sums(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    """A "2+" beside older ages is their sum. Where every age has the mark, it only says that the birthday is past."""
    if not rows["plus"].any():
        return rows
    if (rows["plus"] == 1).all() and rows.groupby(YEAR)["age"].nunique().max() > 1:
        sheet.notes.append(
            "Every age has a +, so each is one age. If the oldest is a plus group, say --plus-group AGE."
        )
        return rows.assign(plus=0.0)
    reach = (rows["age"] + (rows["plus"] < 1) / 2).where(rows["catch"].notna())
    furthest = reach.groupby([rows[key] for key in YEAR]).transform("max")
    unused = (rows["plus"] == 1) & (rows["age"] < furthest)
    if len(sums := rows.loc[unused & rows["catch"].notna(), "age"].unique()):
        sheet.notes.append(
            Note(
                f"Age {wording.listed(f'{age:g}+' for age in sums)} was left out, as a sum of ages that are given.",
                "left-out",
            )
        )
    pooled = rows["age"].where((rows["plus"] == 1) & ~unused & rows["catch"].notna())
    within = rows["age"] >= pooled.groupby([rows[key] for key in YEAR]).transform("min")
    return rows[~unused & ~(within & rows["catch"].isna())]


def _per_effort(sheet: Sheet, rows: pd.DataFrame, factors: Sequence[effort.Factor]) -> pd.DataFrame:
    """Whole catches beside an effort are divided by it. Others may be rates already, so the user is asked."""
    for factor in factors:
        role, name, values = factor.role, factor.names[0], rows[factor.key]
        if not sheet.table.provider:
            if (rows["catch"] % 1 > 0).any() and not sheet.recipe.columns.get(role):
                question = (
                    "The catches are not whole numbers, so they may be per effort already. If they are still to be "
                    f'divided by “{name}”, name that column. If not, choose none, as with --{role} "".'
                )
                answers = Answer(role, name, f"Divide by “{name}”"), Answer(role, "", "They are rates already")
                sheet.ask(Question.offering(question, *answers))
            sheet.notes.append(f'Each catch was divided by “{name}”. If it is a rate already, say --{role} "".')
            refuse((values <= 0) & (rows["catch"] > 0), "the effort is not above zero. Correct it")
        unknown = (~(values > 0) & rows["catch"].notna()).groupby([rows["survey"], rows["year"]]).any()
        sheet.notes += remark("There is no effort for {}, so those counts are not known.", unknown)
    for word in {ROLES[factor.role].word for factor in factors}:
        sheet.remarks[word] = ", ".join(filter(None, [sheet.remarks.get(word), "divides the catch"]))
    sheet.written["effort"] = effort.unit_of(factors)
    efforts = effort.product(factors, rows).where(lambda efforts: efforts > 0)
    return rows.assign(catch=rows["catch"] / efforts, se=rows["se"] / efforts)


def _one_each(sheet: Sheet, rows: pd.DataFrame, repeated: str | None, absent: str | None) -> pd.DataFrame:
    """One row for each survey, gear, year and age."""
    if repeated in (None, "ask"):
        ask_which_stock(sheet, _PARTS_OF_A_STOCK)
        if (again := rows.duplicated(CELL, keep=False)).any():
            raise _why_repeated(sheet, rows[again])
        return rows.reset_index(drop=True)
    if absent == "zero":
        sampled = rows["catch"].notna().groupby(level=0).transform("any") | rows.index.is_unique
        rows["catch"] = rows["catch"].mask(sampled, rows["catch"].fillna(0))
    catches, counts = rows.groupby(CELL, sort=False)["catch"], added_up(rows, CELL)
    sheet.remarks["catch"] = f"the {repeated} of the rows of each year and age"
    if repeated == "mean":
        size = catches.count()
        if differs_within(size[size > 0], group_numbers(size[size > 0].index.to_frame()[YEAR])):
            sheet.notes.append(
                "Some ages have fewer rows than others of their year. If zeros were left out, their means are too "
                "high: say --absent zero for blanks, or name the column of sets with --tow."
            )
        between = catches.sem().to_numpy()
        counts = counts.assign(
            catch=catches.mean().to_numpy(), se=(counts["se"] / size.to_numpy()).fillna(pd.Series(between))
        )
    return counts


def _why_repeated(sheet: Sheet, rows: pd.DataFrame) -> YearclassError:
    cells, first = group_numbers(rows[CELL]), rows.iloc[0]
    at = pd.Index(sheet.rows).get_indexer(rows.index)
    others = [*sheet.unused, *sheet.took.get("month", ())]
    apart = [name for name in others if differs_within(pd.Series(sheet.table.columns[name].codes[at]), cells)]
    apart.sort(key=lambda name: len(sheet.table.columns[name].distinct))
    fault = (
        f"Age {first['age']:g} of {first['year']:.0f} has more than one count, in "
        f"{sheet.table.place(at[cells.to_numpy() == cells.iloc[0]])}."
    )
    join = "To join them, say --repeated sum or --repeated mean."
    if not apart or best_named(apart, "tow"):
        delete = "If the rows are sets, take their mean; if parts of one catch, their sum. Delete any given twice."
        surveys = " If they are of different surveys, name those in a column Survey." * (not apart)
        return Question(f"{fault} {delete}{surveys}", "repeated", "mean", ("mean", "sum"))
    name = apart[0]
    values = [as_text(cell) for cell in sheet.table.columns[name].distinct]
    option = "--gear" if "survey" in sheet.named else "--survey-column"
    return Question.offering(
        f"{fault} “{name}” tells them apart, as {in_full(values[:8], 'or')}. Which is meant? To use each as a series "
        f'of its own, say {option} "{name}". {join}',
        *(Answer("where", f"{name}={value}", f"Only {value or 'the blanks'}") for value in values[:_MOST_OFFERED]),
        Answer("gear" if "survey" in sheet.named else "survey", name, "Each is a series of its own"),
    )


def _whole_of(rows: pd.DataFrame, within: str) -> float:
    """1 or 100 if the ages of each "row" or "year" add up to that, and otherwise 0."""
    groups = rows["catch"].groupby(rows.index if within == "row" else [rows[key] for key in YEAR])
    sums = groups.sum()[lambda sums: sums > 0]
    return next((whole for whole in (1, 100) if len(sums) > 2 and np.allclose(sums, whole, rtol=0.03)), 0)


def _warn_of_shares(sheet: Sheet, rows: pd.DataFrame) -> None:
    for survey, own in rows.groupby("survey"):
        if whole := _whole_of(own, "year"):
            sheet.converter.doubts.append(
                f"The ages{f' of {survey}' * bool(survey)} add up to {whole} each year, so they are "
                "shares of the catch. A strong year class then makes the others look weak. Multiply each by its "
                "year's catch rate."
            )


def _without_missed(sheet: Sheet, rows: pd.DataFrame, missed: tuple[int, ...] | None) -> pd.DataFrame:
    """A survey of one age often has a true zero, but one of several ages seldom catches none of any."""
    empty = rows.groupby(YEAR)["catch"].transform("max") == 0
    if not (empty.any() or missed):
        return rows
    gone = empty & rows["year"].isin(missed or ())
    doubtful = empty & ~gone & (rows.groupby("survey")["age"].transform("nunique") > 1)

    def said(sentence: str, which: pd.Series) -> list[str]:
        return remark(sentence, which.groupby([rows["survey"], rows["year"]]).any())

    if doubtful.any() and missed is None:
        question = (
            "Every age is zero in {}. Name the years in which the survey was missed, or leave their cells blank. If it "
            "was made and caught nothing, say --missed none."
        )
        every = ",".join(f"{year:.0f}" for year in sorted(rows.loc[doubtful, "year"].unique()))
        answers = Answer("missed", every, "The survey was missed"), Answer("missed", "none", "It caught nothing")
        sheet.ask(Question.offering(said(question, doubtful)[0], *answers))
    sheet.notes += said("The zeros of {} were taken as true. If the survey was missed, leave them blank.", doubtful)
    if sheet.occasion == "first" and (others := {*(missed or ())} - {*rows.loc[gone, "year"]}):
        sheet.notes.append(
            f"{wording.spans(others)} is not all zeros, so it was kept. To leave it out, blank its cells."
        )
    return rows.assign(catch=rows["catch"].mask(gone))
