"""Earlier versions, deletion and recovery."""

from datetime import datetime

from dash import html
from dash.development.base_component import Component

from recruitment_core import Dataset, YearclassError
from recruitment_core.common import wording
from recruitment_core.data.datasets import store, trash
from recruitment_core.data.datasets.changes import compare_versions
from recruitment_core.data.datasets.commits import MAY_WRITE
from recruitment_core.data.importing import saving
from recruitment_core.data.surveys import stored as surveys
from yearclass.components import text
from yearclass.components.controls import edit_button
from yearclass.components.page import Offer, Reply
from yearclass.findings.origin import stock_name
from yearclass.view.changes import afresh
from yearclass.view.links import DEFAULT_DATASET
from yearclass.view.state import View

_MOST_LISTED = 30


def damaged() -> list[Component]:
    """A data set that cannot be opened cannot be chosen either, so its remedies stand beside its fault."""
    messages = []
    for dataset_id, fault in store.survey()[1].items():
        buttons = []
        if current := saving.damaged_version(dataset_id):
            if sound := next(filter(_opens, reversed(store.versions(dataset_id))), None):
                buttons.append(_restore_button(sound, current.stamp))
            buttons.append(edit_button("Delete it, to import it again", "delete", dataset_id, seen=current.stamp))
        messages.append(text.message(fault, *buttons))
    return messages


def _restore_button(version: store.Version, seen: str) -> Component:
    return edit_button(
        f"Restore version {version.number}", "restore", f"{version.dataset_id}/{version.number}", seen=seen
    )


def _opens(version: store.Version) -> bool:
    try:
        version.load()
    except YearclassError:
        return False
    return True


def earlier(view: View) -> list[Component]:
    saved = store.versions(view.dataset.id)
    if not saved:
        return [html.P("This data set comes with Yearclass and never changes. Your changes to it are saved as a copy.")]
    items, seen = [], saved[-1].stamp
    for before, version in reversed(list(zip([None, *saved], saved, strict=False))[-_MOST_LISTED:]):
        when, summary = version.saved()
        try:
            changes = compare_versions(before.load(), version.load()).sentences if before else []
        except YearclassError as fault:
            changes = [str(fault)]
        control = html.B("Current") if version is saved[-1] else _restore_button(version, seen)
        items.append(
            html.Li([f"Version {version.number}{_time(when)}: {' '.join([f'{summary}.', *changes])} ", control])
        )
    return [*_undoing(view.dataset), html.Ul(items, className="bullets")]


def _undoing(dataset: Dataset) -> list[Component]:
    survey = dataset.info.survey
    if not (survey and MAY_WRITE.get() and surveys.can_undo(survey.id)):
        return []
    said = "All its stocks go back to what they were before it, but keep their objectives and comments."
    return [_for_survey("Undo the survey’s last update", "undo-survey", survey.id, said)]


def _for_survey(label: str, action: str, survey_id: str, said: str) -> Component:
    button = edit_button(label, action, survey_id, seen=surveys.SurveyPlace(survey_id).stamp(), class_name="button")
    return html.P([button, html.Span(said)], className="actions")


def deleted(view: View) -> list[Component]:
    dataset = view.dataset
    if store.is_bundled(dataset.id):
        first = html.P("This data set comes with Yearclass and cannot be deleted.")
    elif not MAY_WRITE.get():
        first = html.P("Only an editor can delete or recover a data set.")
    else:
        label, seen = f"Delete {stock_name(dataset)} ({dataset.id})", store.Place(dataset.id).stamp()
        button = edit_button(label, "delete", dataset.id, seen=seen, class_name="button")
        first = html.P([button, html.Span("It moves to the list below, with all its versions.")], className="actions")
    items = [
        html.Li(
            [
                f"{item.dataset_id}, deleted{_time(item.when).removeprefix(',')}. ",
                edit_button("Recover", "recover", item.name, aria_label=f"Recover {item.dataset_id}"),
            ]
        )
        for item in trash.deleted()
    ]
    return [
        first,
        *_deleting_all(dataset),
        html.Ul(items, className="bullets") if items else html.P("Nothing has been deleted."),
    ]


def _deleting_all(dataset: Dataset) -> list[Component]:
    survey = dataset.info.survey
    if not (survey and MAY_WRITE.get() and (stocks := surveys.SurveyPlace(survey.id).stocks())[1:]):
        return []
    label = f"Delete all {len(stocks):,} stocks of its survey ({survey.id})"
    return [_for_survey(label, "delete-survey", survey.id, "They move there too.")]


def restore(view: View, argument: str) -> Reply:
    dataset_id, _, number = argument.partition("/")
    store.restore(dataset_id, int(number), view.seen)
    return Reply(f"Version {number} is current again. The version that it replaced is kept.", afresh(dataset_id))


def delete(view: View, dataset_id: str) -> Reply:
    trash.delete(dataset_id, view.seen)
    return Reply(f"Deleted {dataset_id}. You can recover it at the foot of this page.", afresh(DEFAULT_DATASET))


def recover(view: View, names: str) -> Reply:
    recovered = [trash.recover(name) for name in names.split(" ")]
    return Reply(f"Recovered {wording.listed(recovered, most=3)}.", afresh(recovered[0]))


def undo_survey(view: View, survey_id: str) -> Reply:
    return Reply(f"{surveys.undo_update(survey_id, view.seen)} Undoing again brings it back.", afresh(view.linked_id))


def delete_stocks(view: View, survey_id: str) -> Reply:
    before = {item.name for item in trash.deleted()}
    stocks = surveys.delete_survey(survey_id, view.seen)
    names = [item.name for item in trash.deleted() if item.dataset_id in stocks and item.name not in before]
    notice = f"Deleted the {wording.counted(len(stocks), 'stock')} of {survey_id}."
    return Reply(notice, afresh(DEFAULT_DATASET), offer=Offer("Recover them all", "recover", " ".join(names)))


def _time(when: datetime | None) -> str:
    return f", {when.astimezone():%Y-%m-%d %H:%M}" if when else ""
