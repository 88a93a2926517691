"""What each parameter of a link is called, and its value in words that need no knowledge of links."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from recruitment_core import Dataset, YearclassError
from recruitment_core.common import wording
from recruitment_core.models.drift.idealised import CIRCULATIONS
from recruitment_core.models.drift.michigan import SECTORS
from recruitment_core.models.drift.release import CHICAGO, Site
from recruitment_core.models.projection.options import STOCKING, Adjustment, Option
from recruitment_core.models.projection.plans import subject_of
from recruitment_core.models.projection.result import PRODUCTIVITIES
from recruitment_core.models.regional.groupings import Grouping
from yearclass.findings.regional import model_name
from yearclass.view import options, values
from yearclass.view.options import Parameter
from yearclass.view.outlook import NONE

NAMES = {
    "axis": "Axis",
    "zeros": "Value used for zero recruits",
    "survey_cv": "Survey error (CV)",
    "criterion": "Ricker models ranked by",
    "averaging": "Models averaged",
    "ranking": "Dynamic models ranked by",
    "trend_discount": "Discount of the trend",
    "regression_discount": "Discount of the effects",
    "variance_discount": "Discount of the variance",
    "paths": "Paths",
    "path_model": "Dynamic model drawn",
    "compare": "Compared with",
    "compare_by": "Stocks compared by",
    "groupings": "Groupings tried",
    "regional_model": "Grouping drawn",
    "targets": "Targets tried",
    "target_units": "Units of those targets",
    "habitat": "Areas of habitat",
    "habitat_use": "Use of those areas",
    "shore": "Shape of the shore",
    "shore_order": "Order along the shore",
    "scoring": "Groupings ranked by",
    "recent": "Years that count as recent",
    "options": "Options",
    "limit": "Limit on spawners",
    "horizon": "Years ahead",
    "productivity": "Productivity",
    "harvest_rate": "Today's harvest rate",
    "adult_survival": "Adult survival",
    "harvest": "Today's harvest",
    "stocked_weight": "Weight of a stocked spawner",
    "age": "Age of the recruits",
    "set": "Scenario",
    "scenarios": "Scenarios kept",
    "level": "Recruits to pass",
    "survival": "Survival by age",
    "weight": "Weight by age",
    "maturity": "Maturity by age",
    "currency": "Recruits measured as",
    "rate_against": "Reproductive rate drawn against",
    "larvae": "Index of young fish",
    "predator": "Predator term",
    "temperature": "Temperature term",
    "monthly": "Monthly series",
    "threshold": "Threshold year",
    "ar": "Order of autocorrelation",
    "band": "Ranges of the early forecast",
    "fill_from": "Missed surveys filled from",
    "zero_larvae": "Value used for zero larvae",
    "larval_lengths": "Larval lengths (mm)",
    "larval_ages": "Larval ages (days)",
    "larval_mortality": "Larval mortality a day",
    "larval_warm": "Factor on mortality in warm years",
    "larval_cold": "Factor on mortality in cold years",
    "larval_shrinkage": "Correction for shrinkage",
    "larval_calibration": "Calibration of larval catches",
    "survey_year": "Year class of the typed values",
    "survey": "Typed values",
    "counted_in": "Year of the typed survey",
    "counts": "Typed survey",
    "flow": "Currents",
    "circulation": "Circulation",
    "season": "Summer",
    "flow_year": "Year of the currents",
    "start": "First day",
    "end": "Last day",
    "sites": "Release sites",
    "particles": "Larvae from each site",
    "seed": "Set of eddies",
    "diffusivity": "Diffusivity (m²/s)",
    "feeding": "Feeding level",
    "settle_length": "Length at settling (mm)",
    "settle_depth": "Greatest depth for settling (m)",
    "mortality": "Daily mortality",
    "catches": "Age-0 catches",
    "summers": "Kinds of summer",
    "depths": "Depths",
}
"""By key, for every parameter but those that only arrange the screen or the meeting."""

_NAMED_AS_TRIALS = options.CRITERION, options.RANKING, options.SCORING
_CHOICES: dict[str, Mapping[Any, str]] = {
    "averaging": {"supported": "only those with support"},
    "paths": {"filtered": "as known at the time"},
    "compare_by": {"ricker": "Ricker models"},
    "habitat_use": {"divide": "totals are divided by them"},
    "productivity": PRODUCTIVITIES,
    "band": {"published": "as published"},
    "circulation": {key: wording.mid_sentence(name) for key, name in CIRCULATIONS.items()},
}
_NAMING_COLUMNS = (
    options.PATH_MODEL,
    options.MONTHLY,
    options.RATE_AGAINST,
    options.FILL_FROM,
    *options.ROLES.values(),
)


def in_words(option: Parameter[Any], text: str, dataset: Dataset) -> str:
    value = option.parse(text)
    if option in _NAMED_AS_TRIALS:
        return option.tried(text)
    if option.key in _CHOICES:
        return _CHOICES[option.key].get(value, text)
    if option in _NAMING_COLUMNS:
        return wording.listed(_name(dataset, code) for code in ([value] if isinstance(value, str) else value))
    if option is options.REGIONAL_MODEL:
        return model_name(value)
    return _WRITERS[option.parse](value, dataset) if option.parse in _WRITERS else text


def _name(dataset: Dataset, code: str) -> str:
    """A monthly series may be followed by its months, as in "wind:May"."""
    series, colon, months = code.partition(":")
    if code not in dataset.table and series in dataset.info.series:
        return wording.mid_sentence(dataset.info.series[series].name) + f" in {months}" * bool(colon)
    return "none" if code == NONE else wording.mid_sentence(dataset.column(code).name)


def _number(value: float) -> str:
    return wording.round_number(value, 12)


def _amounts(amounts: Mapping[Any, float], _: Dataset) -> str:
    return wording.listed((f"{_number(value)} for {name}" for name, value in amounts.items()), most=24)


def _conditions(conditions: Mapping[str, float], dataset: Dataset) -> str:
    each = (
        f"{_name(dataset, code)} at {dataset.column(code).amount(_number(value))}" for code, value in conditions.items()
    )
    return wording.listed(each, most=99)


def _grouping(grouping: Grouping) -> str:
    return wording.listed(f"{region.name} ({wording.listed(region.units)})" for region in grouping.regions)


def _option(option: Option, dataset: Dataset) -> str:
    changes = wording.listed(_change(change, dataset) for change in option.changes) or "no change"
    return changes if "=" in option.name else f"“{option.name}” ({changes})"


def _change(change: Adjustment, dataset: Dataset) -> str:
    subject = change.subject
    with suppress(YearclassError):
        subject = subject_of(change, dataset)
    unit = "%" if change.percent else change.unit or dataset.column(subject).unit
    amount = f"{_number(abs(change.amount))}{' ' * (unit not in ('', '%'))}{unit}"
    way = "down" if change.amount < 0 else "up" if change.signed or subject == STOCKING else "of"
    trigger = "" if change.trigger is None else f", cut when spawners are under {_number(change.trigger)}"
    return f"{_name(dataset, subject)} {way} {amount}{f' over {change.years} years' * (change.years > 1)}{trigger}"


def _site(site: Site) -> str:
    north, east = f"{abs(site.latitude):g}°{'NS'[site.latitude < 0]}", f"{abs(site.longitude):g}°"
    return "north of Chicago" if site == CHICAGO else f"{north} {east}{'EW'[site.longitude < 0]}"


def _errors(cvs: tuple[float | None, float | None], _: Dataset) -> str:
    return wording.listed(
        f"{cv:g} for {fish}" for fish, cv in zip(("spawners", "recruits"), cvs, strict=True) if cv is not None
    )


_WRITERS: dict[object, Callable[[Any, Dataset], str]] = {
    values.split_list: lambda items, _: wording.listed(items, most=24),
    values.numbers: lambda numbers, _: ", ".join(map(_number, numbers)),
    values.amounts: _amounts,
    values.conditions: _conditions,
    values.survey_cv: _errors,
    values.groupings: lambda groupings, _: "; ".join(map(_grouping, groupings)),
    values.options: lambda chosen, dataset: "; ".join(_option(option, dataset) for option in chosen),
    values.scenarios: lambda named, dataset: "; ".join(
        f"“{name}” ({_conditions(conditions, dataset)})" for name, conditions in named.items()
    ),
    values.sites: lambda sites, _: wording.listed(map(_site, sites)),
    values.summers: lambda summers, _: "; ".join(
        f"{year}, {wording.mid_sentence(one.name)}" for year, one in summers.items()
    ),
    values.catches: lambda catches, dataset: "; ".join(
        f"{SECTORS[sector]}, {_amounts(years, dataset)}" for sector, years in catches.items()
    ),
}
"""By parser. Any other value reads well as it was typed."""
