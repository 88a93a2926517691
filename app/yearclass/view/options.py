"""The URL parameters that need no data set to be understood. A page adds its own to OPTIONS."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Generic, TypeVar, get_args

from recruitment_core.models.dlm import comparison as dlm
from recruitment_core.models.drift.growth import Biology
from recruitment_core.models.drift.idealised import Circulation, Season, Summer
from recruitment_core.models.drift.release import Release
from recruitment_core.models.forecast.ahead import Uncertainty
from recruitment_core.models.forecast.larvae import Weighting
from recruitment_core.models.projection.project import Productivity
from recruitment_core.models.regional import comparison as regional
from recruitment_core.models.regional.habitat import HabitatUse
from recruitment_core.models.ricker.comparison import Averaging
from recruitment_core.models.ricker.models import Criterion
from recruitment_core.models.shared.sample import RECENT_YEARS, Zeros
from yearclass.analyses.stocks import Method
from yearclass.view import values

Value = TypeVar("Value")


@dataclass(frozen=True)
class Option(Generic[Value]):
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

    def in_words(self, text: str) -> str:
        """Without the escapes that let a name hold a separator."""
        return values.UNESCAPE.get(self.parse, str)(text)


TREND_TERM = "trend"
"""Begins the list of a dynamic model's terms, so that the trend alone differs from no model."""

_AS_PUBLISHED = "AICc as published"
_GROUPING, _LIFE, _TERMS = "your grouping", "your life history", "your forecast terms"
_SURVEY, _DRIFT = "a typed survey", "your drift settings"

OPEN = Option("open", "", values.split_list, portable=True)
AXIS: Option[str] = Option("axis", "log", values.one_of("log", "linear"), portable=True)
ZEROS: Option[Zeros] = Option("zeros", "", values.zeros, "a typed value for zeros")
SURVEY_CV = Option("survey_cv", "", values.survey_cv, "your survey error")
CRITERION: Option[Criterion] = Option(
    "criterion", "aicc", values.one_of(*get_args(Criterion)), {"bic": "BIC", "aicc-arithmetic": _AS_PUBLISHED}
)
AVERAGING: Option[Averaging] = Option("averaging", "all", values.one_of(*get_args(Averaging)), "supported models only")
RANKING: Option[dlm.Criterion] = Option(
    "ranking", "forecast", values.one_of(*get_args(dlm.Criterion)), {"aicc": _AS_PUBLISHED, "bic": "BIC as published"}
)
DISCOUNTS = {
    name: Option(f"{name}_discount", "", values.discount, "your discounts")
    for name in ("trend", "regression", "variance")
}
PATHS: Option[str] = Option("paths", "smoothed", values.one_of("smoothed", "filtered"), portable=True)
PATH_MODEL = Option("path_model", "", values.split_list)
COMPARE = Option(
    "compare",
    "published:michigan-alewife,published:huron-alewife,published:michigan-bloater,published:huron-bloater",
    values.split_list,
    portable=True,
)
COMPARE_BY: Option[Method] = Option("compare_by", "dlm", values.one_of(*get_args(Method)), portable=True)
GROUPINGS = Option("groupings", "", values.groupings, _GROUPING)
REGIONAL_MODEL = Option("regional_model", "", str, _GROUPING)
TARGETS = Option("targets", "", values.amounts)
TARGET_UNITS = Option("target_units", "", values.groupings)
HABITAT = Option("habitat", "", values.amounts, "your habitat areas")
HABITAT_USE: Option[HabitatUse] = Option("habitat_use", "multiply", values.one_of(*get_args(HabitatUse)))
SHORE: Option[str] = Option("shore", "", values.one_of("line", "ring", ""))
SHORE_ORDER = Option("shore_order", "", values.split_list)
SCORING: Option[regional.Criterion] = Option(
    "scoring", "aicc", values.one_of(*get_args(regional.Criterion)), _AS_PUBLISHED
)
RECENT = Option("recent", str(RECENT_YEARS), values.count, "your recent years")
AGE = Option("age", "", values.age, "your recruit age")
CHOICES = Option("options", "", values.options)
LIMIT = Option("limit", "", values.positive, "your limit")
HORIZON = Option("horizon", "", values.horizon, portable=True)
PRODUCTIVITY: Option[Productivity] = Option(
    "productivity", "returns", values.one_of(*get_args(Productivity)), "lasting productivity"
)
HARVEST_RATE = Option("harvest_rate", "", values.share, _LIFE)
ADULT_SURVIVAL = Option("adult_survival", "", values.share, _LIFE)
SCENARIO = Option("set", "", values.conditions)
SCENARIOS = Option("scenarios", "", values.scenarios)
LEVEL = Option("level", "", values.positive)
SCHEDULE = {name: Option(name, "", values.numbers, _LIFE) for name in ("survival", "weight", "maturity")}
CURRENCY: Option[str] = Option("currency", "biomass", values.one_of("biomass", "numbers", "other"))
RATE_AGAINST = Option("rate_against", "", str)
ROLES = {role: Option(role, "", str, _TERMS) for role in ("larvae", "predator", "temperature")}
MONTHLY = Option("monthly", "", values.split_list, _TERMS)
THRESHOLD = Option("threshold", "", values.year, _TERMS)
AR_ORDER: Option[str] = Option("ar", "auto", values.one_of("auto", "0", "1", "2", "3"), _TERMS)
BAND: Option[Uncertainty] = Option("band", "full", values.one_of(*get_args(Uncertainty)), "ranges as published")
FILL_FROM = Option("fill_from", "", str, "filled-in surveys")
ZERO_LARVAE = Option("zero_larvae", "", values.positive, ZEROS.trial)
WEIGHTING = {
    part.name: Option(f"larval_{part.name}", "", values.numbers, "your weighting") for part in fields(Weighting)
}
SURVEY_YEAR = Option("survey_year", "", values.year, _SURVEY)
SURVEY = Option("survey", "", values.conditions, _SURVEY)
FLOW = Option("flow", "", str)
DEPTHS: Option[str] = Option("depths", "", values.one_of("approximate", "real", ""))
CIRCULATION: Option[Circulation] = Option("circulation", Summer.circulation, values.one_of(*get_args(Circulation)))
SEASON: Option[Season] = Option("season", Summer.season, values.one_of(*get_args(Season)))
FLOW_YEAR = Option("flow_year", "", values.year)
PERIOD = {end: Option(end, "", values.time, _DRIFT) for end in ("start", "end")}
SITES = Option("sites", "", values.sites)
PARTICLES = Option("particles", str(Release.particles), values.between(1, values.MOST_PARTICLES, int))
SEED = Option("seed", "0", values.between(0, 999_999, int), _DRIFT)
DIFFUSIVITY = Option("diffusivity", "0", values.between(0, 100, float), _DRIFT)
FEEDING = Option("feeding", f"{Biology.feeding:g}", values.between(0, 1, float), _DRIFT)
SETTLE_LENGTH = Option("settle_length", f"{Biology.settle_length:g}", values.between(10, 200, float), _DRIFT)
SETTLE_DEPTH = Option("settle_depth", f"{Biology.settle_depth:g}", values.between(0, 1000, float), _DRIFT)
MORTALITY = Option("mortality", "0", values.between(0, 1, float), _DRIFT)
CATCHES = Option("catches", "", values.catches)
SUMMERS = Option("summers", "", values.summers)
IN_FULL = Option("in_full", "", str)
FULL: Option[str] = Option("full", "0", values.one_of("0", "1"), portable=True)
BASELINE = Option("baseline", "", str)
AGENDA = Option("agenda", "Next meeting", values.name, portable=True)

DRIFT_OPTIONS: list[Option[Any]] = [FLOW, CIRCULATION, SEASON, FLOW_YEAR, *PERIOD.values(), SITES, PARTICLES, SEED]
DRIFT_OPTIONS += [DIFFUSIVITY, FEEDING, SETTLE_LENGTH, SETTLE_DEPTH, MORTALITY, CATCHES, SUMMERS]

_ALL: list[Option[Any]] = [AXIS, ZEROS, SURVEY_CV, CRITERION, AVERAGING]
_ALL += [RANKING, *DISCOUNTS.values(), PATHS, PATH_MODEL, COMPARE, COMPARE_BY]
_ALL += [GROUPINGS, REGIONAL_MODEL, TARGETS, TARGET_UNITS, HABITAT, HABITAT_USE, SHORE, SHORE_ORDER, SCORING, RECENT]
_ALL += [CHOICES, LIMIT, HORIZON, PRODUCTIVITY, HARVEST_RATE, ADULT_SURVIVAL]
_ALL += [AGE, SCENARIO, SCENARIOS, LEVEL, *SCHEDULE.values(), CURRENCY, RATE_AGAINST]
_ALL += [*ROLES.values(), MONTHLY, THRESHOLD, AR_ORDER, BAND, FILL_FROM, ZERO_LARVAE, *WEIGHTING.values()]
_ALL += [SURVEY_YEAR, SURVEY]
_ALL += [*DRIFT_OPTIONS, DEPTHS, IN_FULL, FULL, BASELINE, AGENDA, OPEN]
OPTIONS = {option.key: option for option in _ALL}
