"""The analyst's settings on the Drivers page."""

from dash.development.base_component import Component

from yearclass.components.controls import option_radios, settings_row, survey_cv_input, zeros_input
from yearclass.view.options import AVERAGING, CRITERION
from yearclass.view.state import View


def controls(view: View) -> list[Component]:
    criteria = {
        "aicc": ("AICc", "The usual score for short series: it rewards fit and penalises each added term."),
        "bic": ("BIC", "Penalises added terms more as the series grows longer."),
        "aicc-arithmetic": (
            "AICc as published",
            "Madenjian et al. 2005 scored misses in the original units, so a few strong years decide the ranks.",
        ),
    }
    averaging = {
        "all": ("All models", "Each counts by its weight."),
        "supported": ("Supported models", "Only those less than 4 behind the best, as in Collingsworth et al. 2014."),
    }
    fields = [
        option_radios(view, CRITERION, "Rank models by", criteria),
        option_radios(view, AVERAGING, "Average over", averaging),
        survey_cv_input(view),
        zeros_input(view),
    ]
    return [settings_row(*fields)]
