"""The model table and the settings of the Change over time page."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from recruitment_core.data.datasets.csv_text import csv_text
from yearclass.analyses.change import awaited_dlm_models, dlm_models
from yearclass.components.chart import chart_frame
from yearclass.components.controls import bound, option_radios, settings_row, zeros_input
from yearclass.components.models import MOST_MODELS, model_picker
from yearclass.figures.change.forecasts import forecasts_and_fit
from yearclass.findings.change import models_numbers, models_table
from yearclass.pages.change.answer import drawn_fit, labelled
from yearclass.runtime.settings import address
from yearclass.view.options import DISCOUNTS, PATH_MODEL, RANKING, TREND_TERM
from yearclass.view.state import View
from yearclass.view.values import join_list


def ranked_models(view: View) -> list[Component]:
    models = awaited_dlm_models(view.dataset, view.dlm_settings)
    fit = drawn_fit(models, view)
    picker = model_picker(
        models_table(models, MOST_MODELS),
        key=PATH_MODEL.key,
        values=[join_list((TREND_TERM, *codes)) for codes in models.table["predictors"]],
        drawn=None if fit is models.average else models.rank(fit.predictors),
        download=address(f"/download/change/models.csv{view.query}"),
    )
    return [*picker, chart_frame(labelled(forecasts_and_fit(fit, log=view.log), models, fit), place="models")]


def settings(view: View) -> list[Component]:
    rankings = {
        "forecast": ("One-step forecasts", "Each model is judged on years that it had not yet seen."),
        "aicc": (
            "AICc as published",
            "Collingsworth et al. 2014 judged the smoothed fit, which rewards the model that bends most.",
        ),
        "bic": ("BIC as published", "The same, with the penalty that the paper's text gives."),
    }
    names = {"trend": "Level and growth", "regression": "Effects", "variance": "Scatter"}
    boxes = [
        dmc.TextInput(
            id=bound(option.key),
            value=view.options.get(option.key, ""),
            label=names[name],
            placeholder="Automatic",
            debounce=True,
        )
        for name, option in DISCOUNTS.items()
    ]
    explanation = "The share of the past kept each year, from 0.5 to 1 (no change). Type one and press Enter."
    discounts = html.Div(
        [
            html.Div("Discounts", className="setting-title"),
            html.P(explanation, className="help"),
            dmc.Group(boxes, grow=True, mt="xs"),
        ]
    )
    return [settings_row(option_radios(view, RANKING, "Rank models by", rankings), discounts, zeros_input(view))]


def models_csv(view: View) -> tuple[str, bytes]:
    numbers = models_numbers(dlm_models(view.dataset, view.dlm_settings))
    return f"{view.dataset.id}-dynamic-models.csv", csv_text(numbers).encode("utf-8-sig")
