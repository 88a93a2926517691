"""What every index returns, and the checks that they share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised, named
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Kind, Note
from recruitment_core.data.tables.table import numbered

NO_RECORDS = "There are no records for {}, so there is no value."

_LONGEST_SERIES = 1000
_NEVER_NEGATIVE = ("catch", "length", "weight", "number", "age", "total", "small", "large", "transect", "lakewide")
_LENGTHS, _AMOUNTS = (0.1, 10_000), (1e-15, 1e18)
_ALWAYS_POSITIVE = ("swept", "effort", "net", "nights", "stratum_area")


@dataclass(frozen=True, eq=False, repr=False)
class AnnualIndex(Summarised):
    """An annual series, with a row for every year from its first to its last, in each spatial unit if it has them.

    `table` has `unit` (if any), `year`, `value`, `se`, `n` and `filled`. A value that cannot be worked out is NaN,
    and `notes` says why. `filled` marks one that rests on an estimate in place of a record. `statistics` holds any
    figures fitted on the way. `thin` says what was lacking in each year whose sampling fell far short of the usual,
    and `thin_units` names the spatial units where that was not so in all.
    """

    table: pd.DataFrame
    notes: tuple[str, ...] = ()
    statistics: Mapping[str, float] = field(default_factory=dict)
    thin: Mapping[int, str] = field(default_factory=dict)
    thin_units: Mapping[int, tuple[str, ...]] = field(default_factory=dict)

    def summary(self) -> pd.DataFrame:
        """By year, or by unit and year: `value`, `se`, `n`, and whether it was `filled` or its survey was `thin`."""
        return self.table.assign(thin=self.is_thin(self.table)).set_index(keys_of(self.table))

    def _heading(self) -> list[str]:
        table = self.table
        units = f" in {wording.counted(table['unit'].nunique(), 'spatial unit')}" if "unit" in table else ""
        values = wording.counted(int(table["value"].count()), "value")
        return [
            f"Annual index: {values} for {wording.extent(table['year'].tolist())}{units}",
            "The records disagree with each other, so read the notes first." if self.disagreement else "",
            f"See .statistics for {named(self.statistics)}." if self.statistics else "",
        ]

    @property
    def values(self) -> pd.Series:
        """By year, or by unit and year."""
        return self.table.set_index(keys_of(self.table))["value"]

    def is_thin(self, rows: pd.DataFrame) -> pd.Series:
        """For each of these rows of the table, whether its value comes from a thin survey."""
        thin = rows["year"].isin(list(self.thin)) & rows["value"].notna()
        for year, units in self.thin_units.items():
            thin &= (rows["year"] != year) | rows["unit"].isin(units)
        return thin

    @property
    def disagreement(self) -> list[str]:
        """Any note that the records do not agree with each other, which is said before all else."""
        return [note for note in self.notes if isinstance(note, Note) and note.kind == "disagreement"]


def keys_of(records: pd.DataFrame) -> list[str]:
    return ["unit", "year"] if "unit" in records else ["year"]


def checked(records: pd.DataFrame, needed: Sequence[str], optional: Sequence[str] = ()) -> pd.DataFrame:
    """A copy with these columns alone. A fault names its rows by the table's index."""
    if lacking := [name for name in needed if name not in records]:
        raise YearclassError(
            f"The records have no column {wording.listed(lacking)}. Give them {wording.listed(needed)}."
        )
    if records.empty:
        raise YearclassError("There are no records. Give at least one row.")
    table = records[[*needed, *(name for name in optional if name in records)]]
    for name in map(str, table):
        if name in ("year", "date", "unit", "stratum", "tow"):
            refuse(table[name].isna(), f"the {name} is blank. Give it in every row")
        if name in (*_NEVER_NEGATIVE, *_ALWAYS_POSITIVE, "value", "depth"):
            least, most = _LENGTHS if name == "length" else _AMOUNTS
            size = table[name].abs()
            beyond = (size > most) | ((size > 0) & (size < least) & (name not in ("value", "depth")))
            refuse(beyond, f"the {name.replace('_', ' ')} is too large or too small to be real. Correct it")
        if name in _NEVER_NEGATIVE:
            refuse(table[name] < 0, f"the {name} is negative. Correct it, or leave it blank")
        if name in _ALWAYS_POSITIVE:
            refuse(table[name] <= 0, f"{name.replace('_', ' ')} is not above zero. Correct it, or leave it blank")
    if "year" in table:
        refuse(table["year"] % 1 != 0, "the year is not a whole number. Correct it")
        table = table.astype({"year": "int64"})
    return table


def refuse(faulty: pd.Series, fault: str) -> None:
    if faulty.any():
        rows = faulty.index[faulty.to_numpy()][:2000]
        named = rows.tolist() if pd.api.types.is_integer_dtype(rows) else np.flatnonzero(faulty).tolist()
        raise YearclassError(f"{wording.capitalised(numbered('row', named))}: {fault}.")


def one_of(given: str, known: Sequence[str]) -> None:
    if given not in known:
        raise YearclassError(f"{given!r} is not one of the choices. {wording.choices(given, known)}")


def year_span(first: int, last: int) -> range:
    if last - first > _LONGEST_SERIES:
        raise YearclassError(f"The records run from {first} to {last}. Correct the year that is mistyped.")
    return range(first, last + 1)


def annual(found: pd.DataFrame, notes: Iterable[str], statistics: Mapping[str, float] | None = None) -> AnnualIndex:
    """From a table indexed by year, or by unit and year, with `value` and any of `se`, `n` and `filled`."""
    found = found.reindex(columns=["value", "se", "n", "filled"]).reset_index()
    keys = keys_of(found)
    if "unit" in found:
        found["unit"] = found["unit"].astype(str)
        ends = found.groupby("unit", sort=False)["year"].agg(["min", "max"])
        every = [(unit, year) for unit, first, last in ends.itertuples() for year in year_span(first, last)]
    else:
        every = [(year,) for year in year_span(found["year"].min(), found["year"].max())]  # type: ignore[misc]
    table = pd.DataFrame(every, columns=keys).merge(found, how="left", on=keys, indicator=True)
    absent = table.pop("_merge") == "left_only"
    table["value"] = table["value"].astype(float)
    table["se"] = table["se"].astype(float).where(table["value"].notna())
    table["n"] = table["n"].astype("Int64")
    table["filled"] = table["filled"].eq(True) & table["value"].notna()
    said = [*notes, *remark(NO_RECORDS, absent.set_axis(_keyed(table)))]
    return AnnualIndex(table, tuple(said), statistics or {})


def remark(sentence: str, which: pd.Series, kind: Kind = "caveat") -> list[str]:
    """The sentence, with the years where `which` is true in place of its braces; or nothing if there are none.

    `which` is indexed by year, and by any spatial unit or stratum.
    """
    hit = which.index[which.to_numpy(dtype=bool)].to_frame(index=False)
    if hit.empty:
        return []
    if places := [str(name) for name in hit if name != "year"]:
        parts = hit.groupby(places, sort=False, observed=True)["year"]
        spans = {" ".join(dict.fromkeys(map(str, key))): wording.spans(years) for key, years in parts}
        named = (f"{place} ({years})" if place else years for place, years in spans.items())
        return [Note(sentence.replace("{}", wording.listed(named, most=12), 1), kind)]
    return [Note(sentence.replace("{}", wording.spans(hit["year"]), 1), kind)]


def _keyed(table: pd.DataFrame) -> pd.Index:
    return table.set_index(keys_of(table)).index
