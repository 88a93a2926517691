"""The URL parameters that need no data set to be understood. A page adds its own to OPTIONS."""

from collections.abc import Callable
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

    An option that is `portable` keeps its value when the user moves to another data set.
    """

    key: str
    default: str
    parse: Callable[[str], Value]
    portable: bool = True

    def in_words(self, text: str) -> str:
        """Without the escapes that let a name hold a separator."""
        return values.UNESCAPE.get(self.parse, str)(text)


TREND_TERM = "trend"
"""Begins the list of a dynamic model's terms, so that the trend alone differs from no model."""

OPEN = Option("open", "", values.split_list)
AXIS: Option[str] = Option("axis", "log", values.one_of("log", "linear"))
ZEROS: Option[Zeros] = Option("zeros", "", values.zeros, portable=False)
SURVEY_CV = Option("survey_cv", "", values.survey_cv, portable=False)
CRITERION: Option[Criterion] = Option("criterion", "aicc", values.one_of(*get_args(Criterion)))
AVERAGING: Option[Averaging] = Option("averaging", "all", values.one_of(*get_args(Averaging)))
RANKING: Option[dlm.Criterion] = Option("ranking", "forecast", values.one_of(*get_args(dlm.Criterion)))
DISCOUNTS = {name: Option(f"{name}_discount", "", values.discount) for name in ("trend", "regression", "variance")}
PATHS: Option[str] = Option("paths", "smoothed", values.one_of("smoothed", "filtered"))
PATH_MODEL = Option("path_model", "", values.split_list, portable=False)
COMPARE = Option(
    "compare",
    "published:michigan-alewife,published:huron-alewife,published:michigan-bloater,published:huron-bloater",
    values.split_list,
)
COMPARE_BY: Option[Method] = Option("compare_by", "dlm", values.one_of(*get_args(Method)))
GROUPINGS = Option("groupings", "", values.groupings, portable=False)
REGIONAL_MODEL = Option("regional_model", "", str, portable=False)
TARGETS = Option("targets", "", values.amounts, portable=False)
HABITAT = Option("habitat", "", values.amounts, portable=False)
HABITAT_USE: Option[HabitatUse] = Option("habitat_use", "multiply", values.one_of(*get_args(HabitatUse)))
SHORE: Option[str] = Option("shore", "", values.one_of("line", "ring", ""), portable=False)
SHORE_ORDER = Option("shore_order", "", values.split_list, portable=False)
SCORING: Option[regional.Criterion] = Option("scoring", "aicc", values.one_of(*get_args(regional.Criterion)))
RECENT = Option("recent", str(RECENT_YEARS), values.count)
AGE = Option("age", "", values.age, portable=False)
CHOICES = Option("options", "", values.options, portable=False)
LIMIT = Option("limit", "", values.positive, portable=False)
HORIZON = Option("horizon", "", values.horizon)
PRODUCTIVITY: Option[Productivity] = Option("productivity", "returns", values.one_of(*get_args(Productivity)))
HARVEST_RATE = Option("harvest_rate", "", values.share, portable=False)
ADULT_SURVIVAL = Option("adult_survival", "", values.share, portable=False)
SCENARIO = Option("set", "", values.conditions, portable=False)
SCENARIOS = Option("scenarios", "", values.scenarios, portable=False)
LEVEL = Option("level", "", values.positive, portable=False)
SCHEDULE = {name: Option(name, "", values.numbers, portable=False) for name in ("survival", "weight", "maturity")}
CURRENCY: Option[str] = Option("currency", "biomass", values.one_of("biomass", "numbers", "other"), portable=False)
RATE_AGAINST = Option("rate_against", "", str, portable=False)
ROLES = {role: Option(role, "", str, portable=False) for role in ("larvae", "predator", "temperature")}
MONTHLY = Option("monthly", "", values.split_list, portable=False)
THRESHOLD = Option("threshold", "", values.year, portable=False)
AR_ORDER: Option[str] = Option("ar", "auto", values.one_of("auto", "0", "1", "2", "3"), portable=False)
BAND: Option[Uncertainty] = Option("band", "full", values.one_of(*get_args(Uncertainty)))
FILL_FROM = Option("fill_from", "", str, portable=False)
ZERO_LARVAE = Option("zero_larvae", "", values.positive, portable=False)
WEIGHTING = {part.name: Option(f"larval_{part.name}", "", values.numbers, portable=False) for part in fields(Weighting)}
SURVEY_YEAR = Option("survey_year", "", values.year, portable=False)
SURVEY = Option("survey", "", values.conditions, portable=False)
FLOW = Option("flow", "", str, portable=False)
CIRCULATION: Option[Circulation] = Option(
    "circulation", Summer.circulation, values.one_of(*get_args(Circulation)), portable=False
)
SEASON: Option[Season] = Option("season", Summer.season, values.one_of(*get_args(Season)), portable=False)
FLOW_YEAR = Option("flow_year", "", values.year, portable=False)
PERIOD = {end: Option(end, "", values.time, portable=False) for end in ("start", "end")}
SITES = Option("sites", "", values.sites, portable=False)
PARTICLES = Option("particles", str(Release.particles), values.between(1, values.MOST_PARTICLES, int), portable=False)
SEED = Option("seed", "0", values.between(0, 999_999, int), portable=False)
DIFFUSIVITY = Option("diffusivity", "0", values.between(0, 100, float), portable=False)
FEEDING = Option("feeding", f"{Biology.feeding:g}", values.between(0, 1, float), portable=False)
SETTLE_LENGTH = Option("settle_length", f"{Biology.settle_length:g}", values.between(10, 200, float), portable=False)
SETTLE_DEPTH = Option("settle_depth", f"{Biology.settle_depth:g}", values.between(0, 1000, float), portable=False)
MORTALITY = Option("mortality", "0", values.between(0, 1, float), portable=False)
CATCHES = Option("catches", "", values.catches, portable=False)
SUMMERS = Option("summers", "", values.summers, portable=False)
IN_FULL = Option("in_full", "", str, portable=False)
FULL: Option[str] = Option("full", "0", values.one_of("0", "1"))
BASELINE = Option("baseline", "", str, portable=False)
AGENDA = Option("agenda", "Next meeting", values.name)

DRIFT_OPTIONS: list[Option[Any]] = [FLOW, CIRCULATION, SEASON, FLOW_YEAR, *PERIOD.values(), SITES, PARTICLES, SEED]
DRIFT_OPTIONS += [DIFFUSIVITY, FEEDING, SETTLE_LENGTH, SETTLE_DEPTH, MORTALITY, CATCHES, SUMMERS]

_ALL: list[Option[Any]] = [AXIS, ZEROS, SURVEY_CV, CRITERION, AVERAGING]
_ALL += [RANKING, *DISCOUNTS.values(), PATHS, PATH_MODEL, COMPARE, COMPARE_BY]
_ALL += [GROUPINGS, REGIONAL_MODEL, TARGETS, HABITAT, HABITAT_USE, SHORE, SHORE_ORDER, SCORING, RECENT]
_ALL += [CHOICES, LIMIT, HORIZON, PRODUCTIVITY, HARVEST_RATE, ADULT_SURVIVAL]
_ALL += [AGE, SCENARIO, SCENARIOS, LEVEL, *SCHEDULE.values(), CURRENCY, RATE_AGAINST]
_ALL += [*ROLES.values(), MONTHLY, THRESHOLD, AR_ORDER, BAND, FILL_FROM, ZERO_LARVAE, *WEIGHTING.values()]
_ALL += [SURVEY_YEAR, SURVEY]
_ALL += [*DRIFT_OPTIONS, IN_FULL, FULL, BASELINE, AGENDA, OPEN]
OPTIONS = {option.key: option for option in _ALL}
