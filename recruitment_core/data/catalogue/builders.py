"""Build each public data set's table from its files."""

from collections.abc import Callable, Mapping
from functools import partial

import pandas as pd

from recruitment_core.data.datasets.dataset import DatasetInfo
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.reading import Reading, read_table
from recruitment_core.data.tables.source import SourceFile

Files = Mapping[str, SourceFile]

_TRAWL_YEAR_CLASSES = range(1979, 2019)


def build_table(dataset_id: str, info: DatasetInfo, files: Files) -> pd.DataFrame:
    """The columns that `info` describes. A data set without a builder of its own is its one file, as it stands."""
    table = _BUILDERS[dataset_id](files) if dataset_id in _BUILDERS else _frame(next(iter(files.values())))
    return table[[*info.roles.key, *info.columns]]


def _frame(file: SourceFile, sheet: str | None = None) -> pd.DataFrame:
    table = read_table(file, sheet)
    converter = Converter(table, Reading(decimal="point"))
    named = {name: cells for name, cells in table.columns.items() if not name.startswith("Column ")}  # not margin notes
    return pd.DataFrame(
        {name: converter.numbers(name) if name in table.numeric else cells for name, cells in named.items()}
    )


def _by_year(file: SourceFile, sheet: str | None = None) -> pd.DataFrame:
    frame = _frame(file, sheet)
    return frame.set_index(frame.iloc[:, 0].astype(int)).iloc[:, 1:]


def _superior_trawl(length_bins: str, files: Files) -> pd.DataFrame:
    """Spawners are the fish of 200 mm and over the year before, and recruits the smallest bin the year after."""
    bins = _by_year(files[length_bins])
    adults = [name for name in bins if str(name)[0].isdigit() and int(str(name).split("-")[0]) >= 200]
    ice = _by_year(files["LS_GLERL_Ice.xlsx"], "WideIce").max(axis=1)
    columns = {
        "spawners_ge200mm_per_ha": bins[adults].sum(axis=1).rename(lambda year: year + 1),
        "recruits_age1_per_ha": bins.iloc[:, 0].rename(lambda year: year - 1),
        "max_ice_pct": ice,
    }
    return pd.DataFrame(columns).reindex(_TRAWL_YEAR_CLASSES).reset_index(names="year_class")


def _with_lake_level(series: str, files: Files) -> pd.DataFrame:
    level = _by_year(files["miHuron1918.csv"])[["may", "jun"]].mean(axis=1, skipna=False)
    return _by_year(files[series]).assign(lake_level=level).reset_index(names="year")


def _lake_trout(files: Files) -> pd.DataFrame:
    frame = _frame(files["LakeTroutMI.csv"])
    return frame.assign(stock=frame["wild"] + frame["stocked"])


def _pollock(files: Files) -> pd.DataFrame:
    indicators = _by_year(files["goa_pollock_2023_dsem.xlsx"], "goa_pollock_2023")
    ages = _by_year(files["pollock_assessment_age_structure.csv"])
    columns = {
        "age4_millions": ages["Age4"].rename(lambda year: year - 4),
        "age1_millions": ages["Age1"].rename(lambda year: year - 1),
        "larvae_cpue": indicators["Spring_Pollock_CPUE_Larvae_Shelikof_Survey"],
        "arrowtooth_total_biomass_t": indicators["Annual_Arrowtooth_Biomass_GOA_Model"],
        "sst_jan_jun_c": _by_year(files["goa.jan.jun.sst.csv"])["jan.jun.SST"],
    }
    return pd.DataFrame(columns).reindex(indicators.index).reset_index(names="year_class")


_BUILDERS: dict[str, Callable[[Files], pd.DataFrame]] = {
    "superior-cisco": partial(_superior_trawl, "202_length_bin.xlsx"),
    "superior-bloater": partial(_superior_trawl, "204_length_bin.xlsx"),
    "huron-bloater": partial(_with_lake_level, "BloaterLH.csv"),
    "huron-yellow-perch": partial(_with_lake_level, "YPerchSB.csv"),
    "superior-lake-trout": _lake_trout,
    "alaska-pollock": _pollock,
}
