"""The line under the bar that names the view's trials, and leads back to the stored data."""

from dash import html
from dash.development.base_component import Component

from recruitment_core.common import wording
from yearclass.components.controls import change_button
from yearclass.view.state import View


def trials_line(view: View) -> Component | None:
    if not (tried := view.trials):
        return None
    everything = dict.fromkeys(key for keys in tried.values() for key in keys)
    buttons = [change_button("Back to the stored data and usual settings", everything)]
    if len(tried) > 1:
        buttons += [change_button(f"Drop {name}", dict.fromkeys(keys)) for name, keys in tried.items()]
    said = html.B(f"This is a trial with {wording.listed(tried)}.")
    return html.Div([said, " Numbers that rest on it are marked.", *buttons], className="message trial", role="status")
