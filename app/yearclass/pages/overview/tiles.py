"""The Overview's tiles, each of which leads to the whole answer. What the data cannot settle gets one line instead."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import SpawnerLimit, YearclassError
from recruitment_core.common import wording
from recruitment_core.data.datasets.dataset import MOST_UNITS
from recruitment_core.models.limit.estimate import LimitSettings
from recruitment_core.models.regional.comparison import POOLED, RegionalSettings
from recruitment_core.models.shared.record import one_series
from recruitment_core.models.shared.wild import wild_share
from recruitment_core.models.target.estimate import too_many_for_targets
from yearclass.analyses import jobs
from yearclass.analyses.drivers import awaited_chance, ricker_evidence, ricker_models
from yearclass.analyses.limit import spawner_limit
from yearclass.analyses.regional import awaited_targets
from yearclass.components import text
from yearclass.components.controls import poll_for
from yearclass.components.exhibits import Words, exhibit
from yearclass.components.terms import defined
from yearclass.findings import tiles
from yearclass.findings.fishery import wild_tile
from yearclass.findings.objectives import objective_sentences
from yearclass.findings.origin import in_terms_of, marked
from yearclass.findings.sentences import Vital
from yearclass.findings.tiles import Tile, Unsettled
from yearclass.pages.outlook import results
from yearclass.pages.overview.answer import status_of
from yearclass.pages.regional.answer import targets_of
from yearclass.runtime.settings import address
from yearclass.view import trials
from yearclass.view.options import RECENT, SURVEY_CV
from yearclass.view.state import View
from yearclass.view.targets import drawn


@dataclass(frozen=True)
class _Topic:
    """A page's question. It is `unsettled` where the data refuse its method."""

    path: str
    ask: Callable[[View], Tile | Unsettled]
    unsettled: Unsettled = ""

    def answer(self, view: View) -> Tile | Unsettled:
        if view.dataset.info.all_ages:  # its page has no answer either
            return ""
        try:
            return self.ask(view)
        except YearclassError:
            return self.unsettled

    def draw(self, view: View) -> Component:
        if not isinstance(tile := self.answer(view), Tile):
            return html.Span(hidden=True)
        title = in_terms_of(view.dataset, tile.title)
        (line,) = marked(view.dataset, [tile.line])
        box = _box(dcc.Link(title, href=address(self.path + view.query)), tile.verdict, line)
        said = [
            *marked(view.dataset, [Vital(tile.standing)] if tile.standing else []),
            f"{title}: {tile.verdict}. {line}",
        ]
        return _exhibited(box, said)


def objectives(view: View) -> list[Component]:
    try:
        found = status_of(view)
    except YearclassError:  # the answer says why
        return [html.Span(hidden=True)]
    if not isinstance(tile := tiles.objectives_tile(found), Tile):
        return [html.Span(hidden=True)]
    box = _box(tile.title, tile.verdict, marked(view.dataset, [tile.line])[0])
    return [_exhibited(box, objective_sentences(found))]


def wild(view: View) -> list[Component]:
    if not view.dataset.years or (found := wild_share(one_series(view.dataset, view.selection)[0])) is None:
        return [html.Span(hidden=True)]
    tile = wild_tile(found)
    box = _box(tile.title, tile.verdict, marked(view.dataset, [tile.line])[0])
    return [_exhibited(box, marked(view.dataset, [Vital(tile.standing)]))]


def limit(view: View) -> list[Component]:
    return [_LIMIT.draw(view)]


def target(view: View) -> list[Component]:
    """Many stocks have no such tile, so no place is held for it meanwhile."""
    tile, job = jobs.if_ready(partial(_TARGET.draw, view))
    return [poll_for(job) if tile is None else tile]


def driver(view: View) -> list[Component]:
    return [_DRIVER.draw(view)]


def outlook(view: View) -> list[Component]:
    """The record is asked after first, so that a tile which lacks it is always drawn again."""
    _, job = jobs.if_ready(partial(_RECORD.answer, view))
    return [_OUTLOOK.draw(view), poll_for(job)]


def unsettled(view: View) -> list[Component]:
    """The one line, and then the cautions."""
    answers = {
        topic: jobs.if_ready(partial(topic.answer, view)) for topic in (_LIMIT, _TARGET, _DRIVER, _OUTLOOK, _RECORD)
    }
    questions = {
        in_terms_of(view.dataset, answer): topic.path
        for topic, (answer, _) in answers.items()
        if answer and not isinstance(answer, Tile)
    }
    parts: list[Component] = [poll_for(*(job for _, job in answers.values()))]
    if questions:
        listed = wording.listed(questions, "or")
        (sentence,) = trials.marked(marked(view.dataset, [f"These data cannot tell {listed}."]))
        pieces: list[str | Component] = [sentence]
        for question, path in questions.items():
            before, _, after = str(pieces.pop()).partition(question)
            pieces += [before, dcc.Link(question, href=address(path + view.query)), after]
        parts.append(exhibit(html.P(pieces, className="unsettled"), Words("point", [sentence])))
    return [*parts, *cautions(view)]


def cautions(view: View) -> list[Component]:
    found = _limit_of(view)
    doubts = [note for note in (found.notes if found else ()) if note.severity != "routine"]
    return [text.cautions([*doubts, *view.dataset.caveats(())])]


def _exhibited(box: Component, sentences: list[str]) -> Component:
    """Each sentence may be quoted alone."""
    return exhibit(box, Words("point", [trials.marked([sentence])[0] for sentence in sentences], is_preview=True))


def _box(title: str | Component, verdict: str, line: str) -> Component:
    mark = [html.P(html.Mark(wording.capitalised(trials.mark())))] if trials.mark() else []
    return html.Div(
        [html.H2(title), html.P(verdict, className="verdict"), html.P(defined(line)), *mark], className="tile"
    )


def _limit_of(view: View) -> SpawnerLimit | None:
    return spawner_limit(view.dataset, LimitSettings(view.selection, view.get(SURVEY_CV)))


def _limit(view: View) -> Tile | Unsettled:
    return tiles.limit_tile(_limit_of(view)) if view.dataset.info.roles.spawners else ""


def _target(view: View) -> Tile | Unsettled:
    """Of the region that holds the unit in the bar, or of that unit alone where regions get no targets."""
    dataset = view.dataset
    if not dataset.info.roles.spawners:
        return ""
    if len(dataset.units) <= MOST_UNITS and not too_many_for_targets(sample := drawn(view)[0].sample):
        regions, dataset = targets_of(view), sample.dataset
    else:
        alone = RegionalSettings(view.predictors, selection=view.selection)
        regions = awaited_targets(dataset, alone, POOLED, view.get(RECENT), view.get(SURVEY_CV))
    return tiles.target_tile(dataset, next((one for one in regions if view.unit in one.region.units), regions[0]))


def _driver(view: View) -> Tile | Unsettled:
    if not (view.dataset.info.roles.spawners and view.predictors):
        return ""
    fitted_to = view.dataset, view.ricker_settings
    return tiles.driver_tile(
        ricker_models(*fitted_to), ricker_evidence(*fitted_to), partial(awaited_chance, *fitted_to)
    )


def _outlook(view: View) -> Tile | Unsettled:
    if not view.dataset.years:
        return ""
    made, (record, _) = results.outlook(view), jobs.if_ready(partial(results.record, view))
    return tiles.outlook_tile(made, tiles.record_sentence(results.stored_outlook(view), record.trial) if record else "")


def _record(view: View) -> Unsettled:
    trial = results.record(view).trial
    return tiles.record_open(trial) if results.stored_outlook(view).forecasts[0].seen_by else ""


_LIMIT = _Topic("/regional", _limit, tiles.LIMIT_OPEN)
_TARGET = _Topic("/regional", _target, tiles.TARGET_OPEN)
_DRIVER = _Topic("/drivers", _driver, tiles.DRIVER_OPEN)
_OUTLOOK = _Topic("/forecast", _outlook, tiles.OUTLOOK_OPEN)
_RECORD = _Topic("/reliability", _record)
