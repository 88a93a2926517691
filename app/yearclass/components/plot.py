"""A Plotly figure on a page. Unlike Dash's own graph, it is drawn again only if it has changed."""

from dash.development.base_component import Component

from yearclass.figures.style import Spec


class Plot(Component):
    """assets/components.js draws it."""

    _namespace, _type = "yearclass", "Plot"

    def __init__(self, name: str, figure: Spec, height: int) -> None:
        self._prop_names = self.available_properties = ["id", "figure", "height"]
        self._valid_wildcard_attributes: list[str] = []
        super().__init__(id=name, figure=figure, height=height)  # type: ignore[no-untyped-call]
