"""The science behind Yearclass, usable from a notebook.

    alewife = load_dataset("michigan-alewife")
    models = compare_ricker_models(alewife, predictors=["PRED", "SUMMER"])
    models.table, models.importance, models.s_max

The names exported here are the public interface. The modules beneath are internal.
"""

from recruitment_core import _released
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Interval
from recruitment_core.data.datasets.dataset import Column, Dataset, DatasetInfo, Roles
from recruitment_core.data.datasets.store import list_datasets, load_dataset
from recruitment_core.data.indices.ages import biomass_at_age
from recruitment_core.data.indices.annual import AnnualIndex
from recruitment_core.data.indices.fish import condition_factor, egg_production, sex_ratio
from recruitment_core.data.indices.temperature import summer_warmth, winter_severity, winter_spring_temperature
from recruitment_core.data.indices.tows import catch_rate_index, swept_area_index
from recruitment_core.data.indices.windows import window_index
from recruitment_core.data.indices.yearly import extrapolate_transect, predation_index
from recruitment_core.models.dlm.comparison import DlmModels, compare_dlm_models
from recruitment_core.models.dlm.fit import DlmFit
from recruitment_core.models.drift.files import open_flow
from recruitment_core.models.drift.idealised import idealised_flow
from recruitment_core.models.drift.run import DriftRun, simulate_drift
from recruitment_core.models.forecast.larvae import Weighting, larval_index
from recruitment_core.models.forecast.model import EarlyForecast, fit_early_forecast
from recruitment_core.models.outlook.forecast import Outlook, recruitment_outlook
from recruitment_core.models.projection.project import project_stock
from recruitment_core.models.projection.result import Projection
from recruitment_core.models.regional.comparison import RegionalModels, compare_regional_models
from recruitment_core.models.regional.targets import regional_targets
from recruitment_core.models.ricker.comparison import compare_ricker_models
from recruitment_core.models.ricker.fit import RickerFit
from recruitment_core.models.ricker.models import RickerModels
from recruitment_core.models.ricker.residuals import check_residuals
from recruitment_core.models.ricker.shapes import compare_curve_shapes
from recruitment_core.models.scenarios.outcomes import forecast_recruitment, predict_recruitment
from recruitment_core.models.skill.chance import chance_levels
from recruitment_core.models.skill.record import assess_outlook
from recruitment_core.models.skill.report import SkillReport, assess_skill
from recruitment_core.models.target.estimate import estimate_target
from recruitment_core.models.target.result import SpawnerTarget

_released.keep_released_homes()

__all__ = [
    "AnnualIndex",
    "Column",
    "Dataset",
    "DatasetInfo",
    "DlmFit",
    "DlmModels",
    "DriftRun",
    "EarlyForecast",
    "Interval",
    "Outlook",
    "Projection",
    "RegionalModels",
    "RickerFit",
    "RickerModels",
    "Roles",
    "SkillReport",
    "SpawnerTarget",
    "Weighting",
    "YearclassError",
    "assess_outlook",
    "assess_skill",
    "biomass_at_age",
    "catch_rate_index",
    "chance_levels",
    "check_residuals",
    "compare_curve_shapes",
    "compare_dlm_models",
    "compare_regional_models",
    "compare_ricker_models",
    "condition_factor",
    "egg_production",
    "estimate_target",
    "extrapolate_transect",
    "fit_early_forecast",
    "forecast_recruitment",
    "idealised_flow",
    "larval_index",
    "list_datasets",
    "load_dataset",
    "open_flow",
    "predation_index",
    "predict_recruitment",
    "project_stock",
    "recruitment_outlook",
    "regional_targets",
    "sex_ratio",
    "simulate_drift",
    "summer_warmth",
    "swept_area_index",
    "window_index",
    "winter_severity",
    "winter_spring_temperature",
]
