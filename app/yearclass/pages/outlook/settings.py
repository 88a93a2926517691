"""The analyst's settings on the Outlook page."""

from dataclasses import asdict, replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from recruitment_core import Weighting, YearclassError
from recruitment_core.data.datasets.dataset import STATIONS
from yearclass.components import forms
from yearclass.components.controls import change_button, option_radios, option_text, poll, settings_row, zeros_input
from yearclass.components.page import Reply
from yearclass.view import options
from yearclass.view.outlook import weighting
from yearclass.view.state import View

_LABELS = {
    "lengths": "Live length of each bin (mm)",
    "ages": "Age at each length (days)",
    "mortality": "Daily mortality in each bin",
    "warm": "Factor in warm years",
    "cold": "Factor in cold years",
    "shrinkage": "Live from preserved length: intercept, slope",
    "calibration": "Factor on at-sea counts",
}


def controls(view: View) -> list[Component]:
    bands = {
        "full": ("All the uncertainty", "Includes doubt about the model's parameters."),
        "published": ("As published", "Bailey et al. 2012 took the parameters as exact, which narrows the ranges."),
    }
    orders = {"auto": ("Chosen by AIC", "")} | {
        str(order): (f"AR({order})" if order else "None", "") for order in range(4)
    }
    early = [
        option_radios(view, options.BAND, "Forecast ranges", bands),
        option_radios(view, options.AR_ORDER, "Carry-over between year classes", orders),
        option_text(
            view, options.THRESHOLD, "Threshold year", "The predator acts on later year classes.", "Search for it"
        ),
        option_text(
            view,
            options.ZERO_LARVAE,
            "Count a larval index of zero as",
            "Zero has no logarithm.",
            "Leave such years out",
        ),
    ]
    both = [
        zeros_input(view),
        option_text(
            view,
            options.AGE,
            "Age of recruits",
            "A hindcast uses only year classes this much older.",
            "As the data set says",
        ),
    ]
    return [settings_row(*both), html.H3("For the early forecast"), settings_row(*early)]


def draw(view: View) -> list[Component]:
    if STATIONS not in view.dataset.companions:
        return [poll(active=False)]
    boxes = {_LABELS[name]: _text(value) for name, value in asdict(weighting(view)).items()}
    reset = change_button("Back to pollock", {option.key: None for option in options.WEIGHTING.values()})
    return [
        html.H3("Weighting by size and temperature"),
        html.P(
            "The defaults are for pollock. The last length is the critical size that larvae must reach.",
            className="help",
        ),
        forms.fields("weighting", boxes, "Use this schedule", "set-weighting", reset),
    ]


def set_weighting(view: View, argument: str) -> Reply:
    texts, usual = forms.texts(argument), asdict(Weighting())
    typed = {name: forms.numbers(texts, label) or tuple(np.atleast_1d(usual[name])) for name, label in _LABELS.items()}
    if several := [name for name, values in typed.items() if len(values) > 1 and not isinstance(usual[name], tuple)]:
        raise YearclassError(f"{_LABELS[several[0]]}: type one number, with a decimal point.")
    changed = {
        options.WEIGHTING[name].key: _text(values) if _text(values) != _text(usual[name]) else ""
        for name, values in typed.items()
    }
    weighting(replace(view, options={**view.options, **changed}))  # refuses a faulty schedule while it is in the form
    return Reply(parameters=changed)


def _text(values: float | tuple[float, ...]) -> str:
    return ", ".join(f"{value:.12g}" for value in np.atleast_1d(values))
