"""The peer of redraw.py: a bare Dash page that returns the Drivers page's figures, made in advance."""

import socket
from itertools import combinations
from typing import Any

import waitress
from dash import Dash, Input, Output, dcc, html

from recruitment_core import chance_levels, compare_ricker_models, load_dataset
from recruitment_core.models.ricker.evidence import weigh_evidence
from recruitment_core.models.ricker.links import estimate_links
from yearclass.figures.drivers.curve import stock_recruit_curve
from yearclass.figures.drivers.effects import predictor_effects
from yearclass.figures.drivers.fitted import fitted_against_observed, fitted_over_time
from yearclass.figures.drivers.importance import summed_weights


def main() -> None:
    alewife = load_dataset("michigan-alewife")
    names = {code: alewife.column(code).name for code in alewife.predictors}
    figures = {}
    for chosen in (subset for size in range(1, 5) for subset in combinations(names, size)):
        models = compare_ricker_models(alewife, chosen)
        links = estimate_links(models)
        charts = [
            *(
                draw(models.average, log=True)
                for draw in (fitted_over_time, fitted_against_observed, stock_recruit_curve)
            ),
            summed_weights(models, weigh_evidence(models), chance_levels(models)),
            predictor_effects(models, models.average, links),
        ]
        figures[frozenset(chosen)] = [chart.figure for chart in charts]

    app = Dash(__name__, update_title=None)
    graphs = [
        dcc.Graph(id=chart.name, config={"displayModeBar": False}, style={"height": chart.height}) for chart in charts
    ]
    app.layout = html.Div([dcc.Checklist(names, list(names), id="predictors"), *graphs])

    @app.callback([Output(chart.name, "figure") for chart in charts], Input("predictors", "value"))
    def draw(chosen: list[str]) -> list[dict[str, Any]]:
        return figures[frozenset(chosen)]

    listener = socket.create_server(("127.0.0.1", 0))
    print(f"http://127.0.0.1:{listener.getsockname()[1]}", flush=True)
    waitress.serve(app.server, sockets=[listener], threads=6)


if __name__ == "__main__":
    main()
