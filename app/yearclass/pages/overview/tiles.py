"""The Overview's four tiles. Each leads to the page that has the whole answer."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps

import numpy as np
import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import Dataset, YearclassError
from recruitment_core.common import wording
from recruitment_core.data.datasets.dataset import MOST_UNITS
from recruitment_core.models.regional.comparison import POOLED, RegionalSettings
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.shared.record import Record
from recruitment_core.models.skill.methods import OUTLOOK
from recruitment_core.models.skill.verdict import best_rule
from recruitment_core.models.target.estimate import too_many_for_targets
from yearclass.analyses.drivers import awaited_chance, ricker_evidence, ricker_models
from yearclass.analyses.regional import awaited_targets
from yearclass.components.chart import picture
from yearclass.components.exhibits import Words, exhibit
from yearclass.components.page import Draw
from yearclass.components.terms import defined
from yearclass.figures import small
from yearclass.figures.style import predictor_colour
from yearclass.findings import tiles
from yearclass.findings.drivers import named_links
from yearclass.findings.origin import in_terms_of, marked
from yearclass.findings.scores import typical_miss
from yearclass.findings.target import supported_target
from yearclass.findings.tiles import Tile
from yearclass.findings.year_classes import strength_chance
from yearclass.pages.outlook import results
from yearclass.pages.regional.answer import targets_of
from yearclass.runtime.settings import address
from yearclass.view import trials
from yearclass.view.options import RECENT, SURVEY_CV
from yearclass.view.state import View
from yearclass.view.targets import drawn

Content = tuple[Tile, str, str]
"""The words, then an SVG picture and its description, which may both be empty."""

_NO_SPAWNERS = Tile("Needs spawners", "These data have only recruits."), "", ""
_NO_YEARS = Tile("Needs years", "These data have none."), "", ""


def _tile(title: str, path: str) -> Callable[[Callable[[View], Content]], Draw]:
    def decorate(content: Callable[[View], Content]) -> Draw:
        @wraps(content)
        def draw(view: View) -> list[Component]:
            try:
                tile, svg, described = content(view)
            except YearclassError as refusal:
                tile, svg, described = Tile("Cannot be worked out", str(refusal)), "", ""
            (line,), heading = marked(view.dataset, [tile.line]), in_terms_of(view.dataset, title)
            words = [
                html.H2(dcc.Link(heading, href=address(path + view.query))),
                html.P(tile.verdict, className="verdict"),
                html.P(defined(line)),
                *([html.P(html.Mark(wording.capitalised(mark)))] if (mark := trials.mark()) else []),
            ]
            box = html.Div([html.Div(words), *([picture(svg, described)] if svg else [])], className="tile")
            return [exhibit(box, Words("point", trials.marked([f"{heading}: {tile.verdict}. {line}"])))]

        return draw

    return decorate


@_tile("Spawners against the target", "/regional")
def target(view: View) -> Content:
    """Of the region that holds the unit in the bar, or of that unit alone where regions get no targets."""
    if not view.dataset.info.roles.spawners:
        return _NO_SPAWNERS
    regions, dataset = _regions(view)
    own = next((region for region in regions if view.unit in region.region.units), regions[0])
    tile = tiles.target_tile(dataset, own, one_of_several=len(dataset.units) > 1)
    if not own.recent_years:
        return tile, "", ""
    svg = small.series_against(_spawners(dataset, own, view), supported_target(own.peak))
    return tile, svg, "Spawners over the years"


@_tile("The leading driver", "/drivers")
def driver(view: View) -> Content:
    if not view.dataset.info.roles.spawners:
        return _NO_SPAWNERS
    if not view.predictors:
        reason = "No predictors are chosen." if view.dataset.predictors else "These data have no predictors."
        return Tile("Not tested", reason), "", ""
    fitted_to = view.dataset, view.ricker_settings
    models, evidence = ricker_models(*fitted_to), ricker_evidence(*fitted_to)
    tile = tiles.driver_tile(models, evidence, awaited_chance(*fitted_to))
    if len(models.table) == 1:
        return tile, "", ""
    named = [effect.code for effect in named_links(models, evidence)]
    code = (named or list(evidence.links))[0]
    values, link = models.sample.standardised_only([code])[:, 0], evidence.links[code]
    fitted, colour = link.estimate * values, predictor_colour(view.dataset, code)
    svg = small.slope(values, fitted, fitted + link.residuals, colour, sure=bool(named))
    return tile, svg, f"Recruits against {view.dataset.column(code).name}"


@_tile("The outlook", "/forecast")
def outlook(view: View) -> Content:
    if not view.dataset.years:
        return _NO_YEARS
    made = results.outlook(view)
    bars = {
        strength.title(): (chance, strength_chance(chance).replace("over ", ">").replace("under ", "<"))
        for strength, chance in reversed(made.forecasts[0].chances.items())
    }
    described = ", ".join(f"{name} {text}" for name, (_, text) in bars.items())
    return tiles.outlook_tile(made), small.labelled_bars(bars, 1), f"The chances: {described}"


@_tile("The outlook's record", "/reliability")
def record(view: View) -> Content:
    if not view.dataset.years:
        return _NO_YEARS
    trial = results.record(view).trial
    tile = tiles.record_tile(results.stored_outlook(view), trial)
    if (rule := best_rule(trial)) is None:
        return tile, "", ""
    errors = {"Outlook": trial.mse(OUTLOOK), "Rule": trial.mse(rule)}
    bars = {name: (float(np.sqrt(error)), f"×{typical_miss(error)}") for name, error in errors.items()}
    svg = small.labelled_bars(bars, max(length for length, _ in bars.values()) or 1, "Typical miss")
    return tile, svg, "Typical misses: " + ", ".join(f"{name} {text}" for name, (_, text) in bars.items())


def _regions(view: View) -> tuple[list[Target], Dataset]:
    if len(view.dataset.units) <= MOST_UNITS and not too_many_for_targets(sample := drawn(view)[0].sample):
        return targets_of(view), sample.dataset
    alone = RegionalSettings(view.predictors, selection=view.selection)
    return awaited_targets(view.dataset, alone, POOLED, view.get(RECENT), view.get(SURVEY_CV)), view.dataset


def _spawners(dataset: Dataset, target: Target, view: View) -> pd.Series:
    """The mean of the region's units in each year of counting."""
    record = Record(dataset, replace(view.selection, unit=None))
    roles, rows = dataset.info.roles, record.by_year
    if roles.unit and target.region.units:
        rows = rows[rows[roles.unit].isin(target.region.units)]
    return rows.groupby(rows.index + record.delay(roles.spawners))[str(roles.spawners)].mean().dropna()
