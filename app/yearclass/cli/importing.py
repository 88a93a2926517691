"""yearclass import and yearclass join"""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import typer

from recruitment_core import Dataset, YearclassError
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.listing import listing
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.draft import Draft, draft_dataset
from recruitment_core.data.importing.join import draft_join
from recruitment_core.data.importing.recipes import Join, Recipe
from recruitment_core.data.importing.roles import names_year_classes
from recruitment_core.data.importing.update import draft_update, recipe_for_update
from recruitment_core.data.tables.source import SourceFile
from yearclass.cli.counts import read_counts, reads_as_counts, wide_hint
from yearclass.cli.data import lag_note
from yearclass.cli.datasets import DatasetId
from yearclass.cli.options import AsJson, CountOptions, ShapeOptions, TableOptions, Unit, Year, flag, split, spread
from yearclass.cli.output import print_json, print_reading, print_table, with_offer
from yearclass.findings.data import values_table
from yearclass.findings.origin import stock_name
from yearclass.findings.update import Story, update_story
from yearclass.view.stocks import plain_lake

File = Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, TSV, text, xlsx, xls or ods file.", readable=False)]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the result and save nothing.")]

_ROWS_PRINTED = 60


@dataclass(frozen=True, kw_only=True)
class _ImportOptions(TableOptions, CountOptions):
    """For a table of recruits, or for catch at age."""


@spread
def import_file(
    given: _ImportOptions,
    file: File,
    lake: Annotated[str | None, typer.Option(help="Needed for a new data set.")] = None,
    species: Annotated[str | None, typer.Option(help="Needed for a new data set.")] = None,
    dataset_id: Annotated[str | None, typer.Option("--id", help="A new id, or that of a data set to update.")] = None,
    title: Annotated[str | None, typer.Option(help="Tells apart data sets of one lake and species.")] = None,
    source: Annotated[str | None, typer.Option(help="The credit under each chart; by default the file's name.")] = None,
    recruit_age: Annotated[
        int | None, typer.Option(min=0, max=100, help="The age at which recruits are counted.")
    ] = None,
    predictors: Annotated[
        str | None, typer.Option(metavar="A,B", help="Those switched on at first; by default a guess.")
    ] = None,
    incomplete_from: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Set aside recruits from this year class on.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="In an update, drop all years that the file lacks.")
    ] = False,
    basis: Annotated[
        Literal["survey", "assessment"] | None, typer.Option(help="A survey's counts, or an assessment's estimates.")
    ] = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    """Add a table of recruits, or catch at age, as a data set. Or update one with a newer file."""
    if dataset_id is not None:
        store.check_id(dataset_id)
    damaged = saving.damaged_version(dataset_id or "")
    stored = saving.open_stored(dataset_id) if dataset_id and store.versions(dataset_id) and not damaged else None
    notes = []
    if damaged:
        notes.append(f"{dataset_id} is damaged, so this file alone takes its place. Its versions are kept.")
        if known := next((entry.info for entry in listing() if entry.id == dataset_id), None):
            lake, species = lake or known.lake, species or known.species
    if stored is None and not (lake and species):
        raise YearclassError("A new data set needs --lake and --species. To update one instead, give its --id.")
    if stored and lake and species and not _same_stock(stored.dataset, lake, species):
        raise YearclassError(
            f"{dataset_id} is {stock_name(stored.dataset)} already. Choose another --id for {lake} {species}."
        )
    table_file = SourceFile.read(file)
    answers = given.answers()
    if incomplete_from is not None:
        answers["incomplete_from"] = incomplete_from
    if predictors is not None:
        answers["predictors"] = tuple(split(predictors))
    if reads_as_counts(given, table_file, stored.dataset if stored else None):
        if extra := answers.keys() - given.answers().keys():
            raise YearclassError(
                f"{table_file.name} is catch at age, where {flag(min(extra))} has no use. Leave it out."
            )
        own = species or (stored.dataset.info.species if stored else None)
        draft = read_counts(given, table_file, recruit_age, stored=stored, keep_years=not replace, species=own)
        if stored and not stored.dataset.info.at_age:
            notes.append(
                f"The recruits are kept. To use strength, run: yearclass index strength FILE --add-to {dataset_id}"
            )
    elif stored:
        recipe = recipe_for_update(stored.dataset, stored.sources, table_file, answers)
        draft = draft_update(stored.dataset, stored.sources, table_file, recipe, keep_years=not replace)
    else:
        draft = draft_dataset(table_file, Recipe(**answers))
        found = draft.dataset.info.roles
        notes += wide_hint(given, table_file)
        if given.lag is None and found.year and not names_year_classes(found.year):
            if _can_ask(as_json):
                question = (
                    "Years from hatching to the row in which recruits are counted (0 if each row is a year class)"
                )
                lag = max(0, typer.prompt(question, draft.likely_lag, type=int))
                draft = draft_dataset(table_file, Recipe(**answers, lag=lag))
            else:
                notes.append(lag_note(draft))
        if basis is None and _can_ask(as_json):
            basis = "assessment" if typer.confirm("Are these an assessment's estimates, and not counts?") else "survey"
        elif basis is None:
            notes.append("Say whether these are a survey's counts or an assessment's estimates, with --basis.")

    if draft.has_doubtful and draft.sources and isinstance(draft.sources[0].recipe, Recipe) and not given.doubtful:
        notes.append(
            "Some recruits are incomplete or assumed, and were kept. Set them aside with --doubtful leave-out."
        )
    details = {"lake": lake, "species": species, "title": title, "source": source, "recruit_age": recruit_age}
    details["basis"] = basis
    draft = saving.described(draft, {key: value for key, value in details.items() if value is not None})
    finish(draft, stored, f"Updated from {table_file.name}", notes, dataset_id, dry_run=dry_run, as_json=as_json)


@spread
def join(
    given: ShapeOptions,
    dataset_id: DatasetId,
    file: File,
    predictors: Annotated[str | None, typer.Option(metavar="A,B", help="The columns to add; by default all.")] = None,
    lag: Annotated[int, typer.Option(min=-100, max=100, help="The file's year t+N goes to year class t.")] = 0,
    year: Year = None,
    unit: Unit = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    """Add predictors to a data set from a second table, by year."""
    stored, table_file = saving.open_stored(dataset_id), SourceFile.read(file)
    names = None if predictors is None else tuple(split(predictors))
    recipe = Join(**given.answers(), year=year, unit=unit, lag=lag, predictors=names)
    draft = draft_join(stored.dataset, stored.sources, table_file, recipe)
    finish(draft, stored, f"Joined {table_file.name}", [], None, dry_run=dry_run, as_json=as_json)


def finish(
    draft: Draft,
    stored: saving.Stored | None,
    summary: str,
    notes: list[str],
    dataset_id: str | None,
    *,
    dry_run: bool,
    as_json: bool,
    more: Mapping[str, object] | None = None,
) -> None:
    """Show the new values or the pairs, then the changes, doubts and account, and save. `more` joins the JSON."""
    proposal = saving.propose(draft, stored, summary, dataset_id)
    draft, changes, story = proposal.draft, proposal.changes.sentences, update_story(proposal)
    notes = [*notes, *story.notes]
    if not as_json:
        if not story.has_new_counts:
            print_table(values_table(draft.dataset, _ROWS_PRINTED))
            print()
        print_story(story)
    print_reading(draft.working, notes, story.account)

    saved: Dataset | None = None
    if not dry_run and is_confirmed(as_json):
        saved = proposal.save()
    if as_json:
        info = draft.dataset.info
        identity = {"id": saved and saved.id, "lake": info.lake, "species": info.species}
        said = {"changes": changes, "notes": [*draft.account, *map(with_offer, notes)]}
        print_json(identity | {"years": list(draft.dataset.years), **said, **(more or {})})
    elif stored and saved is stored.dataset:
        print("Nothing changed, so no new version was saved.")
    else:
        print(f"Saved as {saved.id}." if saved else "Nothing was saved.")


def print_story(story: Story) -> None:
    """As far as the doubts, which `print_reading` gives."""
    print(*story.finding, sep="\n")
    if story.table:
        print()
        print_table(story.table)
    if story.revised:
        print("", *story.revised, sep="\n")


def is_confirmed(as_json: bool) -> bool:
    return not _can_ask(as_json) or typer.confirm("Save this?", default=True)


def _same_stock(dataset: Dataset, lake: str, species: str) -> bool:
    return (plain_lake(lake), species.casefold()) == (plain_lake(dataset.info.lake), dataset.info.species.casefold())


def _can_ask(as_json: bool) -> bool:
    return not as_json and sys.stdin.isatty() and sys.stdout.isatty()
