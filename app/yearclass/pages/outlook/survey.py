"""The form for this year's survey. What is typed goes into the link, until an editor stores it."""

import json
from datetime import date

from dash import html
from dash.development.base_component import Component

from recruitment_core import Outlook, YearclassError
from recruitment_core.common import wording
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import SavedMeanwhileError
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.typed import with_typed
from recruitment_core.data.importing.update import fill_new_years
from recruitment_core.models.outlook.new_counts import NewCounts, countable, surprises
from recruitment_core.models.shared.record import STATION_MEAN
from yearclass.analyses import outlook as analyses
from yearclass.components import forms, text
from yearclass.components.controls import change_button, edit_button
from yearclass.components.page import Offer, Reply, offer_again
from yearclass.components.waiting import after
from yearclass.findings.new_counts import effects
from yearclass.pages.outlook import results
from yearclass.view.options import COUNTED_IN, COUNTS
from yearclass.view.outlook import NO_SURVEY, new_counts, outlook_settings, without_survey
from yearclass.view.state import View
from yearclass.view.values import join_amounts

TRY, STORE = "try-counts", "store-counts"

_FEW_BOXES = 4


@after(results.stored_outlook)
def draw(view: View, stored: Outlook) -> list[Component]:
    typed = new_counts(view)
    boxes: dict[str, str | float | None] = {_year_label(stored): typed.year if typed else _next_year(stored)}
    boxes |= {label: typed.values.get(code) if typed else None for label, code in _labels(stored).items()}
    buttons, said = [edit_button("Store it", STORE, seen=store.stamp_of(view.dataset), class_name="button")], []
    if view.query != without_survey(view).query:
        buttons.append(change_button("Remove the trial", NO_SURVEY))
        try:
            said = effects(stored, results.outlook(view), results.typed_values(view))
        except YearclassError:  # which the answer reports
            said = []
    hint = "Type 0 if none were caught, and leave blank what is not known. Each count goes to its own year class."
    hint = f"In {unit}. {hint}" if (unit := _shared_unit(stored)) else hint
    title = "Add this year's survey" + f" of {view.unit}" * bool(view.dataset.units[1:] and view.unit)
    return [
        html.Div([html.H2(title), html.Span(hint, className="help")], className="form-head"),
        forms.fields("counts", boxes, "Try it", TRY, *buttons),
        *([text.warnings(doubts)] if typed and (doubts := surprises(stored.inputs, typed)) else []),
        *([html.Div(text.passage(said), id="counts-effect")] if said else []),
    ]


def try_counts(view: View, argument: str) -> Reply:
    view, typed = _read(view, argument)
    made = analyses.with_new_counts(view.dataset, outlook_settings(view), typed)
    if beyond := {year for year, _, _ in typed.placed(made.inputs)} - set(range(made.forecasts[-1].year_class + 1)):
        raise YearclassError(
            f"The {wording.spans(beyond)} year class is too far after the last recruits to forecast. Check the year."
        )
    return Reply(parameters=NO_SURVEY | {COUNTED_IN.key: str(typed.year), COUNTS.key: join_amounts(typed.values)})


def store_counts(view: View, argument: str) -> Reply:
    """After a colleague's save the form is drawn again, so the notice holds what was typed."""
    try:
        return _stored(view, argument)
    except SavedMeanwhileError as refusal:
        return offer_again(refusal, view, "Store my counts as well", STORE, argument)


def _stored(view: View, argument: str) -> Reply:
    stored, (view, typed) = saving.open_stored(view.linked_id, view.seen), _read(view, argument)
    if typed.year > date.today().year and stored.dataset.info.origin == "observed":
        raise YearclassError(f"No survey of {typed.year} can have been made yet. Check the year, or only try it.")
    if STATION_MEAN in typed.values and STATION_MEAN not in stored.dataset.table:
        raise YearclassError("Larvae are stored by station. Leave their mean blank, and add a file of stations below.")
    inputs, notes = results.outlook(view).inputs, list[str]()
    if stored.dataset.info.recruit_age not in (None, inputs.record.recruit_age):
        raise YearclassError(
            "The age of the recruits is being tried, and would put these counts in other year classes. Clear it under "
            "Analyst's settings, and store them then."
        )
    values, columns, unit = typed.placed(inputs), countable(inputs), inputs.record.selection.unit
    counted = with_typed(stored.dataset, unit, values)
    if (doubts := surprises(inputs, typed)) and forms.AGREED not in (sent := json.loads(argument)):
        agree = Offer("It is right: store it", STORE, json.dumps(sent | {forms.AGREED: ""}), stored.stamp)
        return Reply(" ".join([*doubts, "Nothing has been saved yet."]), failed=True, refresh=False, offer=agree)
    dataset = fill_new_years(stored.dataset, counted, stored.sources, notes)
    if dataset.table.count().sum() > counted.table.count().sum():
        notes.append("The new year classes took their predictors from the stored files, which can move the outlook.")
    listed = wording.listed(
        f"{columns[key].name} as {value:,.12g} for the {year} year class"
        for key, (year, _, value) in zip(typed.values, values, strict=True)
    ) + f", in {unit}" * bool(unit)
    saved = saving.propose(Draft(dataset, tuple(stored.sources), ()), stored, f"Typed in {listed}").save()
    copy = f" It is in your copy, {saved.id}." * (saved.id != stored.dataset.id)
    return Reply(" ".join([f"Stored {listed}.{copy}", *notes]), NO_SURVEY | {"data": saved.id, "version": None})


def _read(view: View, argument: str) -> tuple[View, NewCounts]:
    """The view without any earlier trial, and what was typed."""
    texts, stored = forms.texts(argument), results.stored_outlook(view)
    year, first = forms.number(texts, _year_label(stored)), stored.years[0]
    last = max(date.today().year + 1, _next_year(stored))
    if year is None or year % 1 or not first <= year <= last:
        raise YearclassError(f"{_year_label(stored)}: type a whole year from {first} to {last}.")
    found = {code: forms.number(texts, label) for label, code in _labels(stored).items()}
    if not (values := {code: value for code, value in found.items() if value is not None}):
        raise YearclassError("No count was typed. Type at least one, with 0 if none were caught.")
    return without_survey(view), NewCounts(int(year), values)


def _year_label(stored: Outlook) -> str:
    return "Year class" if stored.inputs.record.recruit_age is None else "Year of the survey"


def _next_year(stored: Outlook) -> int:
    """A year whose other counts are in stays open until its recruits are."""
    whole = stored.inputs.record.whole
    last = int(whole.counts(whole.dataset.info.roles.recruits).index.max())
    return last + 1 if whole.recruit_age is None else max(last + whole.recruit_age + 1, whole.last_count)


def _shared_unit(stored: Outlook) -> str:
    """Said once, where many boxes have it, so that they fit on a line."""
    units = [column.unit for column in countable(stored.inputs).values()]
    return units[0] if len(units) > _FEW_BOXES and len(set(units)) == 1 else ""


def _labels(stored: Outlook) -> dict[str, str]:
    """The code behind each box's label."""
    columns, shared = countable(stored.inputs), _shared_unit(stored)
    labels = {code: column.name if shared else column.label for code, column in columns.items()}
    return forms.told_apart(labels, [_year_label(stored)])
