# The public interface. __init__.py imports each name when it is first used.

from .common.errors import YearclassError
from .common.intervals import Interval
from .data.datasets.dataset import Column, Dataset, DatasetInfo, Roles
from .data.datasets.store import list_datasets, load_dataset
from .data.indices.ages import biomass_at_age
from .data.indices.annual import AnnualIndex
from .data.indices.fish import condition_factor, egg_production, sex_ratio
from .data.indices.strength.index import year_class_strength
from .data.indices.temperature import summer_warmth, winter_severity, winter_spring_temperature
from .data.indices.tows import catch_rate_index, swept_area_index
from .data.indices.windows import window_index
from .data.indices.yearly import extrapolate_transect, predation_index
from .models.dlm.comparison import DlmModels, compare_dlm_models
from .models.dlm.fit import DlmFit
from .models.drift.files import open_flow
from .models.drift.idealised import idealised_flow
from .models.drift.run import DriftRun, simulate_drift
from .models.forecast.larvae import Weighting, larval_index
from .models.forecast.model import EarlyForecast, fit_early_forecast
from .models.limit.estimate import estimate_limit
from .models.limit.result import SpawnerLimit
from .models.outlook.forecast import Outlook, recruitment_outlook
from .models.projection.comparison import project_stock
from .models.projection.result import Projection
from .models.regional.comparison import RegionalModels, compare_regional_models
from .models.regional.targets import regional_targets
from .models.ricker.comparison import compare_ricker_models
from .models.ricker.fit import RickerFit
from .models.ricker.models import RickerModels
from .models.ricker.residuals import check_residuals
from .models.ricker.shapes import compare_curve_shapes
from .models.scenarios.outcomes import forecast_recruitment, predict_recruitment
from .models.skill.chance import chance_levels
from .models.skill.hindcast import assess_outlook
from .models.skill.report import SkillReport, assess_skill
from .models.status.stock import StockStatus, stock_status
from .models.target.estimate import estimate_target
from .models.target.result import SpawnerTarget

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
    "SpawnerLimit",
    "SpawnerTarget",
    "StockStatus",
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
    "estimate_limit",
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
    "stock_status",
    "summer_warmth",
    "swept_area_index",
    "window_index",
    "winter_severity",
    "winter_spring_temperature",
    "year_class_strength",
]
