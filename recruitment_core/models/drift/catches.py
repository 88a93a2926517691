"""Set modelled settlement against a survey's catches of age-0 fish, by sector and year."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats, Interval
from recruitment_core.data.tables.cells import as_text, quoted
from recruitment_core.data.tables.names import folded, without_measure
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.reading import Reading, read_table
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.models.drift.michigan import SECTORS
from recruitment_core.models.drift.run import DriftRun

Catches = dict[str, dict[int, float]]
"""By sector and year."""

CATCHES_TEMPLATE = "year,IL,SH,GH\n" + "".join(f"{year},,,\n" for year in range(1998, 2004))
MOST_CATCHES = 300
_LEAST_YEARS = 4
_NORMAL_LIMIT = 1.959963984540054


@dataclass(frozen=True, eq=False)
class Agreement:
    """Pearson's r with Fisher's interval, and its least value with one year left out. `settled` is a share."""

    sector: str
    years: list[int]
    catch: Floats
    settled: Floats
    r: Interval
    weakest: tuple[int, float] | None


def sector_named(text: str) -> str | None:
    return next(
        (code for code, name in SECTORS.items() if folded(without_measure(text)) in (folded(code), folded(name))), None
    )


def read_catches(file: SourceFile) -> tuple[Catches, list[str]]:
    """From a column for each sector, or from columns of sector and catch. Notes on the reading come too."""
    table = read_table(file)
    converter = Converter(table, Reading())
    years = converter.years(year := table.match("year class") or table.find("year"))
    if named := next(filter(None, map(table.match, ("sector", "site", "region", "unit"))), None):
        measures = [name for name in table.numeric if name not in (year, named)]
        values = converter.numbers(measures[0] if len(measures) == 1 else table.match("cpue") or table.find("catch"))
        cells = [(as_text(cell), row, values[row]) for row, cell in enumerate(table.columns[named])]
    else:
        columns = {name: converter.numbers(name) for name in table.columns if sector_named(name)}
        cells = [(name, row, value) for name, values in columns.items() for row, value in enumerate(values)]
    catches: Catches = {}
    for name, row, value in (cell for cell in cells if not math.isnan(cell[2])):
        where = f"{file.name}, {table.place([row])}"
        if not (sector := sector_named(name)):
            raise YearclassError(f"{where}: {quoted(name)} is not a sector. {wording.choices(name, SECTORS)}")
        if math.isnan(years[row]) or value < 0 or int(years[row]) in catches.get(sector, {}):
            raise YearclassError(f"{where}: give one catch, of zero or more, for each sector and year.")
        catches.setdefault(sector, {})[int(years[row])] = float(value)
    if not 0 < sum(map(len, catches.values())) <= MOST_CATCHES:
        raise YearclassError(
            f"{file.name} must have 1 to {MOST_CATCHES} catches. Give a row for each year, and a column for any of "
            f"{wording.listed(list(SECTORS)[:-1], 'or')}."
        )
    return catches, [*table.notes, *converter.notes]


def agreements(catches: Catches, runs: Mapping[int, DriftRun]) -> list[Agreement]:
    """Over the years that have both a catch and a run. With fewer than four there is no correlation."""
    found = []
    for sector in (code for code in SECTORS if code in catches):
        years = sorted(catches[sector].keys() & runs.keys())
        catch = np.array([catches[sector][year] for year in years])
        settled = np.array([runs[year].connectivity[sector].sum() / runs[year].released for year in years])
        r, weakest = Interval(None, None, None), None
        if len(years) >= _LEAST_YEARS and (estimate := _pearson(catch, settled)) is not None:
            centre, margin = math.atanh(estimate * (1 - 1e-15)), _NORMAL_LIMIT / math.sqrt(len(years) - 3)
            r = Interval(estimate, math.tanh(centre - margin), math.tanh(centre + margin))
            without = [(y, _pearson(np.delete(catch, i), np.delete(settled, i)) or 0.0) for i, y in enumerate(years)]
            weakest = min(without, key=lambda item: item[1] * np.sign(estimate))
        found.append(Agreement(sector, years, catch, settled, r, weakest))
    return found


def _pearson(first: Floats, second: Floats) -> float | None:
    return float(np.corrcoef(first, second)[0, 1]) if np.ptp(first) and np.ptp(second) else None
