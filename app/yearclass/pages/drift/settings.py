"""The analyst's settings on the Larval drift page."""

from dash import html
from dash.development.base_component import Component

from yearclass.components.controls import option_text, settings_row
from yearclass.view import options
from yearclass.view.state import View

_BOXES = (
    (options.PARTICLES, "Larvae from each site", "Up to 100,000 in all."),
    (options.FEEDING, "Feeding level", "The share of the most that a larva can eat."),
    (options.SETTLE_LENGTH, "Settlement length (mm)", "The least length at which a larva settles."),
    (options.SETTLE_DEPTH, "Settlement depth (m)", "It settles over water shallower than this."),
    (options.MORTALITY, "Daily mortality rate", "The paper has none."),
    (options.DIFFUSIVITY, "Horizontal diffusivity (m²/s)", "Mixing that the currents are too coarse to show."),
    (options.PERIOD["start"], "Start", "As in 2020-06-01. Idealised summers are dated 2001."),
    (options.PERIOD["end"], "End", "By default, 31 August."),
    (options.SEED, "Seed", "Picks the idealised eddies, the mixing and the deaths."),
)


def controls(view: View) -> list[Component]:
    boxes = [option_text(view, option, label, about, option.default) for option, label, about in _BOXES]
    hint = "To use a model's currents, start Yearclass with --flows FOLDER. See “Flow files” in the docs."
    return [settings_row(*boxes), html.P(hint, className="help")]
