"""yearclass datasets, restore and delete"""

from typing import Annotated

import typer

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets import store, trash
from recruitment_core.data.surveys import stored
from yearclass.cli.options import AsJson
from yearclass.cli.output import print_json, print_notes, print_table
from yearclass.findings.table import Heading, Table

DatasetId = Annotated[str, typer.Argument(metavar="ID", help="The data set's id.")]


def datasets(as_json: AsJson = False) -> None:
    """List the data sets."""
    found, faults = store.survey()
    print_notes(faults.values())
    listed = [
        {"id": dataset.id, "lake": dataset.info.lake, "species": dataset.info.species, "origin": dataset.info.origin}
        for dataset in found
    ]
    if as_json:
        print_json(listed)
        return
    rows = [
        [
            *entry.values(),
            f"{dataset.years[0]}–{dataset.years[-1]}" if dataset.years else "",
            ", ".join(dataset.info.roles.predictors),
        ]
        for entry, dataset in zip(listed, found, strict=True)
    ]
    headings = ("Id", "Lake", "Species", "Origin", "Years", "Predictors")
    print_table(Table([Heading(text, numeric=False) for text in headings], rows))


def restore(
    dataset_id: DatasetId,
    version: Annotated[
        int | None, typer.Option(metavar="N", help="By default the one before this, so twice undoes it.")
    ] = None,
) -> None:
    """Go back to an earlier version of a data set, or bring back a deleted one. A survey's id undoes its update."""
    if _is_survey(dataset_id):
        if version is not None:
            raise YearclassError(
                f"{dataset_id} is a survey, of which only the last update can be undone. Give no version."
            )
        print(stored.undo_update(dataset_id), "Running this again brings it back.")
        return
    in_trash = any(item.dataset_id == dataset_id for item in trash.deleted())
    if in_trash and version is None and len(store.versions(dataset_id)) < 2:
        print(f"Recovered {trash.recover(dataset_id)}.")
    elif not store.versions(dataset_id) and (recovered := stored.recover_survey(dataset_id)):
        print(f"Recovered {', '.join(recovered)}.")
    else:
        restored = store.restore(dataset_id, version)
        print(f"{restored.saved()[1]} of {dataset_id}, as version {restored.number}.")


def delete(dataset_id: DatasetId) -> None:
    """Move a data set to the trash, or with a survey's id all its stocks."""
    if _is_survey(dataset_id):
        stocks = ", ".join(stored.delete_survey(dataset_id))
        print(f"Deleted {stocks}. To bring them back, run: yearclass restore {dataset_id}")
        return
    trash.delete(dataset_id)
    print(f"Deleted {dataset_id}. To bring it back, run: yearclass restore {dataset_id}")


def _is_survey(given: str) -> bool:
    return not store.versions(given) and given in stored.survey_ids()
