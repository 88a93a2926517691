"""The frame around every page."""

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from yearclass.components import bar
from yearclass.components.attributes import attributes
from yearclass.figures.style import ACCENT, FONT
from yearclass.pages.data.subject import HANDED, PREVIEW_AGAIN

_THEME = {
    "fontFamily": FONT,
    "primaryColor": "lake",
    "primaryShade": 7,
    "colors": {
        "lake": [
            "#e9f1f8",
            "#d6e5f2",
            "#b3cfe6",
            "#8bb5d8",
            "#629bc9",
            "#3e82b8",
            "#246ba3",
            ACCENT,
            "#0f4672",
            "#0b3659",
        ]
    },
    "fontSizes": {"xs": "14px", "sm": "14px", "md": "16px"},
    "defaultRadius": "sm",
}


def layout() -> Component:
    provider: Component = dmc.MantineProvider(
        [
            dcc.Location(id="url", refresh=False),
            dcc.Store(id="view-change"),
            dcc.Store(id="action"),
            dcc.Store(id=PREVIEW_AGAIN),
            dcc.Store(id=HANDED),
            dcc.Store(id="screen-width"),
            dcc.Store(id="shown", data={}),
            html.Header(
                [
                    html.Div(
                        [
                            html.Span("Yearclass", className="brand"),
                            html.Nav(id="navigation", **attributes(aria_label="Pages")),
                            html.Div(id="account"),
                        ],
                        className="masthead",
                    ),
                    bar.bar(),
                    html.Div(id="server-message"),
                    html.Div(id="trials"),
                    html.Div(id="link-message"),
                ]
            ),
            html.P(id="stage-context"),
            html.P(id="stage-message", role="status"),
            html.Main([html.Div(id="page")]),
            _stage_bar(),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )
    return provider


def _stage_bar() -> Component:
    """Shown only in presentation mode. See assets/present.js."""
    labels = {"previous": "Back (←)", "next": "Next (→)", "controls": "Controls (C)", "leave": "Leave (Esc)"}
    buttons = [
        html.Button(label, className="text-button", **attributes(data_stage=command))
        for command, label in labels.items()
    ]
    return html.Footer([html.Span(id="stage-place", role="status"), *buttons], className="stage-bar")
