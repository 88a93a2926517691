"""A series built from survey records, in sentences and a table."""

from recruitment_core.common import wording
from recruitment_core.data.importing.building import BuiltSeries
from recruitment_core.data.importing.recipes import STRENGTH
from recruitment_core.data.indices.kinds import KINDS
from yearclass.findings.data import exact, flagged_cells
from yearclass.findings.table import Heading, Table
from yearclass.findings.thin import qualified


def of_year_classes(series: BuiltSeries) -> bool:
    return series.recipe.index == STRENGTH


def result_sentences(series: BuiltSeries) -> list[str]:
    """What was built, of which fish, and its latest value, by which a wrong unit shows."""
    said, recipe = [series_sentence(series)], series.recipe
    known = series.index.table.dropna(subset="value")
    if recipe.index in ("sex-ratio", "condition"):
        least = float(KINDS[recipe.index].parse(recipe.settings).get("min_length", 0))
        said.append(f"It is of fish of {least:g} mm and over." if least else "It is of all fish.")
    if len(known) and "unit" not in known and not of_year_classes(series):
        year, value = known[["year", "value"]].iloc[-1]
        measure = recipe.unit if recipe.unit in ("", "%") else f" {recipe.unit}"
        latest = f"The latest, for {year:.0f}, is {wording.round_number(value, 3)}{measure}."
        said.append(qualified(latest, {one: why for one, why in series.index.thin.items() if one == year}))
    return said


def series_sentence(series: BuiltSeries) -> str:
    table = series.index.table
    known = table.dropna(subset="value")
    if known.empty:
        return f"{series.name}: no year has a value."
    counted = wording.counted(len(known), *(("year class", "year classes") if of_year_classes(series) else ("value",)))
    units = f" in {wording.counted(known['unit'].nunique(), 'spatial unit')}" if "unit" in table else ""
    doubts = [
        f"{count:,} {'is' if count == 1 else 'are'} {word}"
        for count, word in ((len(table) - len(known), "missing"), (int(table["filled"].sum()), "filled in"))
        if count
    ]
    return (
        f"{series.name}: {counted}{units}, {wording.extent(known['year'].tolist())}"
        f"{'; ' * bool(doubts)}{wording.listed(doubts)}."
    )


def lag_sentence(series: BuiltSeries) -> str:
    if of_year_classes(series):
        return "Each value goes to its own year class."
    year = int(series.index.table["year"].max())
    return f"The value for {year} goes to year class {year - series.recipe.lag}."


def series_table(series: BuiltSeries) -> Table:
    table, unit = series.index.table, series.recipe.unit
    columns = {
        **({Heading("Unit", numeric=False): table["unit"]} if "unit" in table else {}),
        Heading("Year class" if of_year_classes(series) else "Year"): table["year"].map(str),
        Heading(f"Value ({unit})" if unit else "Value"): flagged_cells(
            table["value"], table["filled"], series.index.is_thin(table)
        ),
    }
    if table["se"].notna().any():
        columns[Heading("SE", "The standard error of the value.")] = (
            table["se"].map(exact, na_action="ignore").fillna("")
        )
    if table["n"].notna().any():
        behind = "counts" if of_year_classes(series) else "tows, fish, days or months"
        columns[Heading("n", f"The {behind} behind it.")] = table["n"].astype("string").fillna("")
    return Table.of(columns)
