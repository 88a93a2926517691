"""Build each public data set's table from its files."""

import io
import re
from collections.abc import Callable, Mapping
from functools import partial

import pandas as pd

from recruitment_core.data.datasets.dataset import DatasetInfo
from recruitment_core.data.indices.tows import swept_area_index
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.reading import Reading, read_table
from recruitment_core.data.tables.source import SourceFile

Files = Mapping[str, SourceFile]

_TRAWL_YEAR_CLASSES = range(1979, 2019)
_WFM03_YEARS = range(1986, 2018)


def build_table(dataset_id: str, info: DatasetInfo, files: Files) -> pd.DataFrame:
    """The columns that `info` describes, with lake conditions left blank.

    A data set without a builder of its own is its one file, as it stands.
    """
    table = _BUILDERS[dataset_id](files) if dataset_id in _BUILDERS else _frame(next(iter(files.values())))
    return table.reindex(columns=[*info.roles.key, *info.columns])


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


def _paired(spawners: pd.Series, spawned: int, recruits: pd.Series, age: int) -> pd.DataFrame:
    """The year classes that have both. `spawned` is the years from the spawners' count to hatching."""
    columns = {
        "spawners": spawners.rename(lambda year: year + spawned),
        "recruits": recruits.rename(lambda year: year - age),
    }
    return pd.DataFrame(columns).dropna().reset_index(names="year_class")


def _superior_trawl(length_bins: str, adult_length: int, files: Files) -> pd.DataFrame:
    """Spawners are the bins from `adult_length` the year before, and recruits the smallest bin the year after."""
    bins = _by_year(files[length_bins])
    adults = [name for name in bins if (least := re.match(r">?(\d+)", str(name))) and int(least[1]) >= adult_length]
    pairs = _paired(bins[adults].sum(axis=1), 1, bins.iloc[:, 0], 1)
    return pairs[pairs["year_class"].isin(_TRAWL_YEAR_CLASSES)]


def _superior_ciscoes(length_bins: str, files: Files) -> pd.DataFrame:
    names = {"spawners": "spawners_ge200mm_per_ha", "recruits": "recruits_age1_per_ha"}
    ice = _by_year(files["LS_GLERL_Ice.xlsx"], "WideIce").max(axis=1).rename("max_ice_pct")
    return _superior_trawl(length_bins, 200, files).rename(columns=names).join(ice, on="year_class")


def _superior_smelt(files: Files) -> pd.DataFrame:
    yearlings = _by_year(files["export_age1_annual_summary.xlsx"]).query("survey == 'nearshore'")
    biomass = _by_year(files["export_ns_os_all.xlsx"], "NS_table")
    return _paired(biomass["Rainbow Smelt"], 0, yearlings["Rainbow Smelt"], 1)


def _michigan_whitefish(files: Files) -> pd.DataFrame:
    """The model's output has a label and a value in each row, and a label's rows are the years in order."""
    values = pd.read_csv(io.BytesIO(files["wfm03_ADMBResults.csv"].content), header=None, index_col=0)[1]
    spawners, recruits = (values[label].set_axis(_WFM03_YEARS) for label in ("SPBiomass", "Recruitment"))
    return _paired(spawners, 1, recruits, 4)


def _erie_densities(files: Files, species: str, *ages: str) -> list[pd.DataFrame]:
    """Late-summer means for each age, as `value` and `se`. The file leaves out zeros, so any catch shows a tow."""
    names = {"crn": "tow", "fish_per_ha": "catch"}
    catches = _frame(files["erie_odnr_trawl_LEPAS_sites.xlsx"], "data").rename(columns=names)
    catches = catches[catches["t_mon"].isin([8, 9])]
    return [
        swept_area_index(
            catches[(catches["common_name"] == species) & (catches["ages"] == age)], tows=catches[["year", "tow"]]
        ).table.set_index("year")
        for age in ages
    ]


def _erie_perch(files: Files) -> pd.DataFrame:
    adults, young = _erie_densities(files, "Yellow perch", "Ages-2+", "Age-0")
    errors = {"spawners SE": adults["se"].shift(1), "recruits SE": young["se"]}
    return _paired(adults["value"], 1, young["value"], 0).join(pd.DataFrame(errors), on="year_class")


def _erie_walleye(files: Files) -> pd.DataFrame:
    young, yearlings = (index["value"] for index in _erie_densities(files, "Walleye", "Age-0", "Age-1"))
    return young.to_frame("young_of_year").assign(recruits=yearlings.shift(-1)).reset_index(names="year_class")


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
    "superior-cisco": partial(_superior_ciscoes, "202_length_bin.xlsx"),
    "superior-bloater": partial(_superior_ciscoes, "204_length_bin.xlsx"),
    "huron-bloater": partial(_with_lake_level, "BloaterLH.csv"),
    "huron-yellow-perch": partial(_with_lake_level, "YPerchSB.csv"),
    "superior-lake-trout": _lake_trout,
    "superior-smelt": _superior_smelt,
    "superior-whitefish-lakewide": partial(_superior_trawl, "203_length_bin.xlsx", 400),
    "michigan-whitefish": _michigan_whitefish,
    "erie-yellow-perch": _erie_perch,
    "erie-walleye": _erie_walleye,
    "alaska-pollock": _pollock,
}
