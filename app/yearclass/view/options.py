"""The URL parameters that need no data set to be understood. A page adds its own to OPTIONS."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Generic, TypeVar, get_args

from recruitment_core.data.datasets.fishery import Currency
from recruitment_core.models.dlm import comparison as dlm
from recruitment_core.models.drift.growth import Biology
from recruitment_core.models.drift.idealised import Circulation, Season, Summer
from recruitment_core.models.drift.release import Release
from recruitment_core.models.forecast.ahead import Uncertainty
from recruitment_core.models.forecast.larvae import Weighting
from recruitment_core.models.projection.comparison import Productivity
from recruitment_core.models.regional import comparison as regional
from recruitment_core.models.regional.habitat import HabitatUse
from recruitment_core.models.ricker.comparison import Averaging
from recruitment_core.models.ricker.models import Criterion
from recruitment_core.models.shared.record import Zeros
from recruitment_core.models.shared.sample import RECENT_YEARS
from yearclass.analyses.stocks import Method
from yearclass.view import values

Value = TypeVar("Value")


@dataclass(frozen=True)
class Parameter(Generic[Value]):
    """A URL parameter. `parse` raises ValueError with what a valid value looks like.

    One that changes a result names its `trial`, for all values or for each, and trials.py marks every number that
    rests on it. Any other only arranges the screen, or asks a question that stays on its own page. Of those, one that
    is `portable` keeps its value when the user moves to another data set.
    """

    key: str
    default: str
    parse: Callable[[str], Value]
    trial: str | Mapping[str, str] = ""
    portable: bool = False

    def tried(self, text: str) -> str:
        """The name of the trial that this text makes, if it makes one."""
        if not self.trial or self.parse(text) == self.parse(self.default):
            return ""
        return self.trial if isinstance(self.trial, str) else self.trial[text.lower()]


TREND_TERM = "trend"
"""Begins the list of a dynamic model's terms, so that the trend alone differs from no model."""

_AS_PUBLISHED = "AICc as published"
_GROUPING, _LIFE, _TERMS = "your grouping", "your life history", "your forecast terms"
_SURVEY, _DRIFT, _FISHING = "a typed survey", "your drift settings", "your harvest figures"

OPEN = Parameter("open", "", values.split_list, portable=True)
AXIS: Parameter[str] = Parameter("axis", "log", values.one_of("log", "linear"), portable=True)
ZEROS: Parameter[Zeros] = Parameter("zeros", "", values.zeros, "a typed value for zeros")
SURVEY_CV = Parameter("survey_cv", "", values.survey_cv, "your survey error")
CRITERION: Parameter[Criterion] = Parameter(
    "criterion", "aicc", values.one_of(*get_args(Criterion)), {"bic": "BIC", "aicc-arithmetic": _AS_PUBLISHED}
)
AVERAGING: Parameter[Averaging] = Parameter(
    "averaging", "all", values.one_of(*get_args(Averaging)), "supported models only"
)
RANKING: Parameter[dlm.Criterion] = Parameter(
    "ranking", "forecast", values.one_of(*get_args(dlm.Criterion)), {"aicc": _AS_PUBLISHED, "bic": "BIC as published"}
)
DISCOUNTS = {
    name: Parameter(f"{name}_discount", "", values.discount, "your discounts")
    for name in ("trend", "regression", "variance")
}
PATHS: Parameter[str] = Parameter("paths", "smoothed", values.one_of("smoothed", "filtered"), portable=True)
PATH_MODEL = Parameter("path_model", "", values.split_list)
COMPARE = Parameter("compare", "", values.split_list, portable=True)
COMPARE_BY: Parameter[Method] = Parameter("compare_by", "dlm", values.one_of(*get_args(Method)), portable=True)
GROUPINGS = Parameter("groupings", "", values.groupings, _GROUPING)
REGIONAL_MODEL = Parameter("regional_model", "", str, _GROUPING)
TARGETS = Parameter("targets", "", values.amounts)
TARGET_UNITS = Parameter("target_units", "", values.groupings)
HABITAT = Parameter("habitat", "", values.amounts, "your habitat areas")
HABITAT_USE: Parameter[HabitatUse] = Parameter("habitat_use", "multiply", values.one_of(*get_args(HabitatUse)))
SHORE: Parameter[str] = Parameter("shore", "", values.one_of("line", "ring", ""))
SHORE_ORDER = Parameter("shore_order", "", values.split_list)
SCORING: Parameter[regional.Criterion] = Parameter(
    "scoring", "aicc", values.one_of(*get_args(regional.Criterion)), _AS_PUBLISHED
)
RECENT = Parameter("recent", str(RECENT_YEARS), values.count, "your recent years")
AGE = Parameter("age", "", values.age, "your recruit age")
CHOICES = Parameter("options", "", values.options)
LIMIT = Parameter("limit", "", values.positive, "your limit")
HORIZON = Parameter("horizon", "", values.horizon, portable=True)
PRODUCTIVITY: Parameter[Productivity] = Parameter(
    "productivity", "returns", values.one_of(*get_args(Productivity)), "lasting productivity"
)
HARVEST_RATE = Parameter("harvest_rate", "", values.share, _FISHING)
ADULT_SURVIVAL = Parameter("adult_survival", "", values.share, _FISHING)
HARVEST = Parameter("harvest", "", values.harvest, _FISHING)
STOCKED_WEIGHT = Parameter("stocked_weight", "", values.stocked_weight, "your weight for stocked fish")
SCENARIO = Parameter("set", "", values.conditions)
SCENARIOS = Parameter("scenarios", "", values.scenarios)
LEVEL = Parameter("level", "", values.positive)
SCHEDULE = {name: Parameter(name, "", values.numbers, _LIFE) for name in ("survival", "weight", "maturity")}
CURRENCY: Parameter[str] = Parameter("currency", "biomass", values.one_of(*get_args(Currency)))
_TRIED: list[Parameter[Any]] = [HARVEST, HARVEST_RATE, ADULT_SURVIVAL, *SCHEDULE.values(), CURRENCY, STOCKED_WEIGHT]
FISHERY = {option.key: option for option in _TRIED}
"""By the part of a `Fishery` that each one tries."""

SET_UP_BY: dict[str, tuple[Parameter[Any], ...]] = {"sliders": (SCENARIO, SCENARIOS, LEVEL)}
"""The folds that are open in any link that uses their parameters, until they are closed."""

RATE_AGAINST = Parameter("rate_against", "", str)
ROLES = {role: Parameter(role, "", str, _TERMS) for role in ("larvae", "predator", "temperature")}
MONTHLY = Parameter("monthly", "", values.split_list, _TERMS)
THRESHOLD = Parameter("threshold", "", values.year, _TERMS)
AR_ORDER: Parameter[str] = Parameter("ar", "auto", values.one_of("auto", "0", "1", "2", "3"), _TERMS)
BAND: Parameter[Uncertainty] = Parameter("band", "full", values.one_of(*get_args(Uncertainty)), "ranges as published")
FILL_FROM = Parameter("fill_from", "", str, "filled-in surveys")
ZERO_LARVAE = Parameter("zero_larvae", "", values.positive, ZEROS.trial)
WEIGHTING = {
    part.name: Parameter(f"larval_{part.name}", "", values.numbers, "your weighting") for part in fields(Weighting)
}
SURVEY_YEAR = Parameter("survey_year", "", values.year, _SURVEY)
SURVEY = Parameter("survey", "", values.conditions, _SURVEY)
COUNTED_IN = Parameter("counted_in", "", values.year, _SURVEY)
COUNTS = Parameter("counts", "", values.conditions, _SURVEY)
FLOW = Parameter("flow", "", str)
DEPTHS: Parameter[str] = Parameter("depths", "", values.one_of("approximate", "real", ""))
CIRCULATION: Parameter[Circulation] = Parameter(
    "circulation", Summer.circulation, values.one_of(*get_args(Circulation))
)
SEASON: Parameter[Season] = Parameter("season", Summer.season, values.one_of(*get_args(Season)))
FLOW_YEAR = Parameter("flow_year", "", values.year)
PERIOD = {end: Parameter(end, "", values.time, _DRIFT) for end in ("start", "end")}
SITES = Parameter("sites", "", values.sites)
PARTICLES = Parameter("particles", str(Release.particles), values.between(1, values.MOST_PARTICLES, int))
SEED = Parameter("seed", "0", values.between(0, 999_999, int), _DRIFT)
DIFFUSIVITY = Parameter("diffusivity", "0", values.between(0, 100, float), _DRIFT)
FEEDING = Parameter("feeding", f"{Biology.feeding:g}", values.between(0, 1, float), _DRIFT)
SETTLE_LENGTH = Parameter("settle_length", f"{Biology.settle_length:g}", values.between(10, 200, float), _DRIFT)
SETTLE_DEPTH = Parameter("settle_depth", f"{Biology.settle_depth:g}", values.between(0, 1000, float), _DRIFT)
MORTALITY = Parameter("mortality", "0", values.between(0, 1, float), _DRIFT)
CATCHES = Parameter("catches", "", values.catches)
SUMMERS = Parameter("summers", "", values.summers)
IN_FULL = Parameter("in_full", "", str)
PINNED = Parameter("pinned", "", str)
FULL: Parameter[str] = Parameter("full", "0", values.one_of("0", "1"), portable=True)
BASELINE = Parameter("baseline", "", str)
AGENDA = Parameter("agenda", "", lambda text: text and values.name(text), portable=True)
ARRANGING: tuple[Parameter[Any], ...] = AGENDA, BASELINE, OPEN, IN_FULL, FULL, PINNED
"""These only arrange the screen or the meeting."""

DRIFT_OPTIONS: list[Parameter[Any]] = [FLOW, CIRCULATION, SEASON, FLOW_YEAR, *PERIOD.values(), SITES, PARTICLES, SEED]
DRIFT_OPTIONS += [DIFFUSIVITY, FEEDING, SETTLE_LENGTH, SETTLE_DEPTH, MORTALITY, CATCHES, SUMMERS]

_ALL: list[Parameter[Any]] = [AXIS, ZEROS, SURVEY_CV, CRITERION, AVERAGING]
_ALL += [RANKING, *DISCOUNTS.values(), PATHS, PATH_MODEL, COMPARE, COMPARE_BY]
_ALL += [GROUPINGS, REGIONAL_MODEL, TARGETS, TARGET_UNITS, HABITAT, HABITAT_USE, SHORE, SHORE_ORDER, SCORING, RECENT]
_ALL += [CHOICES, LIMIT, HORIZON, PRODUCTIVITY, HARVEST_RATE, ADULT_SURVIVAL, HARVEST, STOCKED_WEIGHT]
_ALL += [AGE, SCENARIO, SCENARIOS, LEVEL, *SCHEDULE.values(), CURRENCY, RATE_AGAINST]
_ALL += [*ROLES.values(), MONTHLY, THRESHOLD, AR_ORDER, BAND, FILL_FROM, ZERO_LARVAE, *WEIGHTING.values()]
_ALL += [SURVEY_YEAR, SURVEY, COUNTED_IN, COUNTS]
_ALL += [*DRIFT_OPTIONS, DEPTHS, IN_FULL, PINNED, FULL, BASELINE, AGENDA, OPEN]
OPTIONS = {option.key: option for option in _ALL}
