"""Build each public data set's table from its files."""

import io
import re
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from itertools import product

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.data.datasets.dataset import AGE_COLUMNS, AGES, DatasetInfo
from recruitment_core.data.datasets.public import catalogue
from recruitment_core.data.indices.coverage import Coverage, coverage_of
from recruitment_core.data.indices.tows import swept_area_index
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.reading import Reading, read_table
from recruitment_core.data.tables.source import SourceFile

Files = Mapping[str, SourceFile]

_WFM03_YEARS = range(1986, 2018)
_ERIE = "erie_odnr_trawl_LEPAS_sites.xlsx"
_SUPERIOR, _ONTARIO = "export_age1_annual_summary.xlsx", "TrawlCatch_SpringPreyfishBottomTrawl.csv"
_ERIE_MONTHS = ((5, 5), (6, 6), (7, 7), (8, 9))
_ERIE_AGES = ("Age-0", "Age-1", "Ages-2+")


def build_table(dataset_id: str, info: DatasetInfo, files: Files) -> pd.DataFrame:
    """The columns that `info` describes, with lake conditions left blank.

    A data set without a builder of its own is its one file, as it stands.
    """
    table = _BUILDERS[dataset_id](info, files) if dataset_id in _BUILDERS else _by_year(next(iter(files.values())))
    table = table[table.index >= catalogue().entries[dataset_id].first_year_class]
    return table.reset_index(names=info.roles.year).reindex(columns=[*info.roles.key, *info.columns])


def build_companions(info: DatasetInfo, files: Files) -> dict[str, pd.DataFrame]:
    """Only the Ohio trawl has catch at age."""
    return {AGES: _erie_counts(files, info.species)} if info.at_age else {}


def build_coverage(files: Files) -> Coverage:
    """Of the survey behind a data set, where its files show the tows."""
    tows = next((_TOWS[name](files[name]) for name in _TOWS if name in files), None)
    return Coverage() if tows is None else coverage_of(tows)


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


def _year_classes(info: DatasetInfo, **counts: pd.Series) -> pd.DataFrame:
    """Move each role's series from the years in which it was counted to its year classes. None is cut short."""
    shifts = {"spawners": info.spawner_lag or 0, "recruits": -(info.recruit_age or 0)}
    moved = {role: one.set_axis(one.index + shifts[role.removesuffix("_se")]) for role, one in counts.items()}
    return pd.DataFrame(moved).rename(columns=partial(getattr, info.roles))


def _from_indices(info: DatasetInfo, old: pd.DataFrame, young: pd.DataFrame) -> pd.DataFrame:
    counts = {"spawners": old["value"], "spawners_se": old["se"], "recruits": young["value"]}
    return _year_classes(info, **counts, recruits_se=young["se"])


def _yearlings(files: Files, species: str) -> pd.Series:
    return _by_year(files[_SUPERIOR]).query("survey == 'nearshore'")[species]


def _superior_tows(file: SourceFile) -> pd.DataFrame:
    """The summary gives only each year's number of sites, each of which has one tow."""
    sites = _by_year(file).query("survey == 'nearshore'")["sites"]
    return pd.DataFrame(
        [(year, site) for year, count in sites.items() for site in range(int(count))], columns=["year", "site"]
    )


def _superior_trawl(length_bins: str, species: str, adult_length: int, info: DatasetInfo, files: Files) -> pd.DataFrame:
    """Spawners are the bins from `adult_length`. Recruits are the smallest bin, and then a later export's yearlings."""
    bins = _by_year(files[length_bins])
    adults = [name for name in bins if (least := re.match(r">?(\d+)", str(name))) and int(least[1]) >= adult_length]
    recruits = bins.iloc[:, 0].combine_first(_yearlings(files, species))
    return _year_classes(info, spawners=bins[adults].sum(axis=1), recruits=recruits)


def _superior_ciscoes(length_bins: str, info: DatasetInfo, files: Files) -> pd.DataFrame:
    ice = _by_year(files["LS_GLERL_Ice.xlsx"], "WideIce").max(axis=1)
    return _superior_trawl(length_bins, info.species, 200, info, files).assign(max_ice_pct=ice)


def _superior_smelt(info: DatasetInfo, files: Files) -> pd.DataFrame:
    biomass = _by_year(files["export_ns_os_all.xlsx"], "NS_table")["Rainbow Smelt"]
    return _year_classes(info, spawners=biomass, recruits=_yearlings(files, "Rainbow Smelt"))


def _michigan_whitefish(info: DatasetInfo, files: Files) -> pd.DataFrame:
    """The model's output has a label and a value in each row, and a label's rows are the years in order."""
    values = pd.read_csv(io.BytesIO(files["wfm03_ADMBResults.csv"].content), header=None, index_col=0)[1]
    spawners, recruits = (values[label].set_axis(_WFM03_YEARS) for label in ("SPBiomass", "Recruitment"))
    return _year_classes(info, spawners=spawners, recruits=recruits)


def _densities(catches: pd.DataFrame, wanted: pd.Series) -> pd.DataFrame:
    """Each year's mean of the `wanted` rows, as `value` and `se`. Files leave out zeros, so any catch shows a tow."""
    return swept_area_index(catches[wanted], tows=catches[["year", "tow"]]).table.set_index("year")


@lru_cache(maxsize=1)
def _erie_catches(file: SourceFile) -> pd.DataFrame:
    return _frame(file, "data").rename(columns={"crn": "tow", "fish_per_ha": "catch"})


def _erie_counts(files: Files, species: str) -> pd.DataFrame:
    """A month whose older fish were not told apart has only its age 0. An age that a month never takes is left out."""
    catches, found = _erie_catches(files[_ERIE]), []
    own = catches["common_name"] == species
    unaged = (own & (catches["ages"] == "Ages-1+")).groupby([catches["year"], catches["t_mon"]]).transform("any")
    for (first, last), (age, label) in product(_ERIE_MONTHS, enumerate(_ERIE_AGES)):
        rows = catches[catches["t_mon"].between(first, last) & ~(unaged & (age > 0))]
        if (wanted := own[rows.index] & (rows["ages"] == label)).any():
            cell = _densities(rows, wanted).dropna(subset="value").reset_index()
            survey = wording.months(first, last)
            found.append(cell.assign(survey=survey, age=age, plus=int("+" in label), month=float(last)))
    counts = pd.concat(found).rename(columns={"value": "catch"}).sort_values(["month", "year", "age"])
    return counts[list(AGE_COLUMNS)].reset_index(drop=True)


def _erie_late_summer(file: SourceFile) -> pd.DataFrame:
    return _erie_catches(file).query("t_mon in (8, 9)")


def _erie_densities(files: Files, species: str, *ages: str) -> list[pd.DataFrame]:
    catches = _erie_late_summer(files[_ERIE])
    return [_densities(catches, (catches["common_name"] == species) & (catches["ages"] == age)) for age in ages]


def _erie_perch(info: DatasetInfo, files: Files) -> pd.DataFrame:
    return _from_indices(info, *_erie_densities(files, info.species, "Ages-2+", "Age-0"))


def _erie_walleye(info: DatasetInfo, files: Files) -> pd.DataFrame:
    young, yearlings = (index["value"] for index in _erie_densities(files, info.species, "Age-0", "Age-1"))
    return _year_classes(info, recruits=yearlings).join(young.rename("young_of_year"), how="outer")


@lru_cache(maxsize=1)
def _ontario_catches(file: SourceFile) -> pd.DataFrame:
    """After 2016 no life stage is recorded, which would read as no fish."""
    return _frame(file).query("year <= 2016")


def _ontario_alewife(info: DatasetInfo, files: Files) -> pd.DataFrame:
    rows = _ontario_catches(files[_ONTARIO])
    stage, hectares = rows["lifeStageName"].where(rows["commonName"] == "Alewife"), rows["areaSampledDoors_m2"] / 1e4
    rows = rows.assign(tow=rows["opId"], catch=rows["n"].mask(stage == "Adult", rows["weight_g"] / 1000) / hectares)
    return _from_indices(info, _densities(rows, stage == "Adult"), _densities(rows, stage == "Yearling"))


def _with_lake_level(series: str, _: DatasetInfo, files: Files) -> pd.DataFrame:
    level = _by_year(files["miHuron1918.csv"])[["may", "jun"]].mean(axis=1, skipna=False)
    return _by_year(files[series]).assign(lake_level=level)


def _lake_trout(_: DatasetInfo, files: Files) -> pd.DataFrame:
    return _by_year(files["LakeTroutMI.csv"]).assign(stock=lambda frame: frame["wild"] + frame["stocked"])


def _pollock(info: DatasetInfo, files: Files) -> pd.DataFrame:
    indicators = _by_year(files["goa_pollock_2023_dsem.xlsx"], "goa_pollock_2023")
    ages = _by_year(files["pollock_assessment_age_structure.csv"])
    columns = {
        "age1_millions": ages["Age1"].rename(lambda year: year - 1),
        "larvae_cpue": indicators["Spring_Pollock_CPUE_Larvae_Shelikof_Survey"],
        "arrowtooth_total_biomass_t": indicators["Annual_Arrowtooth_Biomass_GOA_Model"],
        "sst_jan_jun_c": _by_year(files["goa.jan.jun.sst.csv"])["jan.jun.SST"],
    }
    return pd.DataFrame(columns).join(_year_classes(info, recruits=ages["Age4"]))


_TOWS: dict[str, Callable[[SourceFile], pd.DataFrame]] = {
    _SUPERIOR: _superior_tows,
    _ERIE: lambda file: _erie_late_summer(file).drop_duplicates("tow").rename(columns={"siteno": "site"}),
    _ONTARIO: lambda file: _ontario_catches(file).drop_duplicates("opId"),
}
_BUILDERS: dict[str, Callable[[DatasetInfo, Files], pd.DataFrame]] = {
    "superior-cisco": partial(_superior_ciscoes, "202_length_bin.xlsx"),
    "superior-bloater": partial(_superior_ciscoes, "204_length_bin.xlsx"),
    "huron-bloater": partial(_with_lake_level, "BloaterLH.csv"),
    "huron-yellow-perch": partial(_with_lake_level, "YPerchSB.csv"),
    "superior-lake-trout": _lake_trout,
    "superior-smelt": _superior_smelt,
    "superior-whitefish-lakewide": partial(_superior_trawl, "203_length_bin.xlsx", "Lake Whitefish", 400),
    "michigan-whitefish": _michigan_whitefish,
    "erie-yellow-perch": _erie_perch,
    "erie-walleye": _erie_walleye,
    "ontario-alewife": _ontario_alewife,
    "alaska-pollock": _pollock,
}
