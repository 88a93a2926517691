"""A row of text boxes whose button hands what was typed to one of a page's actions."""

import base64
import json
import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.data.tables.cells import quoted, to_number
from recruitment_core.data.tables.source import MOST_BYTES, SourceFile, too_large
from yearclass.components.attributes import attributes
from yearclass.components.controls import action_button
from yearclass.view import values
from yearclass.view.options import Parameter

AGREED = "\0agreed"
"""In an action's argument, says that the user has heard a doubt and goes on. It holds any waiting upload."""

_FILE = "\0file"


def fields(
    name: str,
    boxes: Mapping[str, str | float | None],
    button: str,
    action: str,
    *extras: Component | None,
    first: Component | None = None,
    placeholders: Mapping[str, str] = MappingProxyType({}),
) -> Component:
    """`boxes` gives each box's label and first value. assets/view.js sends them as the action's argument."""
    inputs = [
        dmc.TextInput(
            name=label,
            label=label,
            placeholder=placeholders.get(label),
            value=value if isinstance(value, str) else "" if value is None else f"{value:.12g}",
        )
        for label, value in boxes.items()
    ]
    return html.Div(
        [first, *inputs, *([action_button(button, action, class_name="button")] if button else []), *extras],
        id=f"form-{name}",
        className="fields",
        **attributes(data_form=""),
    )


def menu(label: str, choices: Mapping[str, str], name: str = "") -> Component:
    """A choice to go `first` among some `fields`. `choices` gives each value's text."""
    options = [html.Option(text, value=value) for value, text in choices.items()]
    return html.Label([label, html.Select(options, name=name or label)], className="menu")


def told_apart(labels: Mapping[str, str], others: Sequence[str]) -> dict[str, str]:
    """The code behind each box's label. A label that recurs, or is among the `others`, shows its code too."""
    taken = [*labels.values(), *others]
    return {label if taken.count(label) == 1 else f"{label} [{code}]": code for code, label in labels.items()}


def choices(labels: Mapping[str, str]) -> list[dict[str, str]]:
    """Each value with its label, as a picker takes them."""
    return [{"value": value, "label": label} for value, label in labels.items()]


def one_of(box: str | dict[str, str], label: str, labels: Mapping[str, str], value: str, **look: Any) -> dmc.Select:
    """A picker that cannot be emptied."""
    return dmc.Select(id=box, label=label, data=choices(labels), value=value, allowDeselect=False, **look)


def texts(argument: str) -> dict[str, str]:
    return {label: text.strip() for label, text in json.loads(argument).items() if label != _FILE}


def parameters(typed: Mapping[str, str], options: Mapping[str, Parameter[Any]]) -> dict[str, str]:
    """The link's parameters, from the boxes with these labels."""
    for label, option in options.items():
        try:
            option.parse(typed[label])
        except ValueError as error:
            raise YearclassError(f"{label} must be {error}.") from None
    return {option.key: typed[label] for label, option in options.items()}


def upload_button(text: str, action: str, *, seen: str | None = None, **fixed: str) -> Component:
    """Asks for a file, and hands it to an action with `fixed` and any boxes of its form. See assets/view.js.

    An action that changes what is stored needs the stamp that was `seen`.
    """
    data = {"data_upload": action, "data_argument": json.dumps(fixed)} | ({} if seen is None else {"data_seen": seen})
    return html.Button(text, className="button", **size_limit(), **attributes(**data))


def size_limit() -> dict[str, Any]:
    """Attributes by which the browser refuses a file that is too large, and says so."""
    return attributes(data_most_bytes=str(MOST_BYTES), data_too_large=str(too_large("That file")))


def uploaded(argument: str) -> SourceFile:
    return received(*json.loads(argument)[_FILE])


def received(name: str | None, content: str) -> SourceFile:
    """From what a browser's file chooser sends."""
    return SourceFile(name or "", base64.b64decode(content.partition(",")[2]))


def whole(value: object) -> int | None:
    """A number input holds "" while it is empty, and text where a button has filled it."""
    if isinstance(value, str):
        return int(value) if re.fullmatch(r"-?\d{1,9}", value) else None
    return int(value) if isinstance(value, int | float) else None


def number(typed: Mapping[str, str], label: str) -> float | None:
    """None for a box that is blank or absent."""
    value = to_number(text := typed.get(label, ""), "point")
    if text and value is None:
        raise YearclassError(f"{label}: {quoted(text)} is not a number. Type one, as in 2.5, or nothing.")
    return value


def numbers(typed: Mapping[str, str], label: str) -> tuple[float, ...]:
    try:
        return values.numbers(typed.get(label, ""))
    except ValueError as error:
        raise YearclassError(f"{label}: type {error}.") from None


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
