"""A row of text boxes whose button hands what was typed to one of a page's actions."""

import json
from collections.abc import Mapping

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.tables.cells import quoted, to_number
from yearclass.components.attributes import attributes
from yearclass.components.controls import action_button


def fields(name: str, values: Mapping[str, str | float | None], button: str, action: str) -> Component:
    """`values` gives each box's label and first value. assets/view.js sends them as the action's argument."""
    boxes = [
        dmc.TextInput(
            name=label, label=label, value=value if isinstance(value, str) else "" if value is None else f"{value:.12g}"
        )
        for label, value in values.items()
    ]
    return html.Div(
        [*boxes, action_button(button, action, class_name="button")],
        id=f"form-{name}",
        className="fields",
        **attributes(data_form=""),
    )


def texts(argument: str) -> dict[str, str]:
    return {label: text.strip() for label, text in json.loads(argument).items()}


def amounts(argument: str) -> dict[str, float]:
    """The boxes that were filled in, each of which must hold a positive number."""
    found = {}
    for label, text in texts(argument).items():
        if text:
            value = to_number(text, "point")
            if value is None or value <= 0:
                raise YearclassError(
                    f"{label}: {quoted(text)} cannot be used. Type a number above zero, as in 2.5, or nothing."
                )
            found[label] = value
    return found
