"""yearclass index: a command for each kind, made from its description, and one to update."""

import inspect
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.building import BuiltSeries, build_series, draft_build
from recruitment_core.data.importing.rebuilding import NewerFile, draft_rebuild
from recruitment_core.data.importing.recipes import STRENGTH, Build, Part
from recruitment_core.data.indices.kinds import KINDS, Kind
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.records.recipe import parse_answers
from recruitment_core.data.tables.source import SourceFile
from yearclass.cli.datasets import DatasetId
from yearclass.cli.importing import DryRun, File, finish
from yearclass.cli.options import AsJson, Command, CountOptions, FileOptions, file_and_part, flag, spread, taking
from yearclass.cli.output import print_json, print_reading, print_table, with_offer
from yearclass.cli.series import Dates
from yearclass.findings import index as findings

app = typer.Typer(
    name="index",
    add_completion=False,
    help="Build an annual series from survey records.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

Name = Annotated[str | None, typer.Option("--name", help="The series' name in the data set.")]
Recompute = Annotated[
    bool, typer.Option("--recompute", help="Also replace stored values that are not what their records give.")
]

_CLASHING = ("age", "species", "total", "survey")
"""Roles whose option ends in -column, since a setting has their name."""


@dataclass(frozen=True, kw_only=True)
class RecordOptions(FileOptions):
    """For a file of survey records."""

    where: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=A,B", help="Use only the rows with these values. May be repeated."),
    ] = None
    unit_of: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=UNIT", help="A column's unit, as in Length=cm. May be repeated.")
    ] = None
    tows: Annotated[
        str | None, typer.Option(metavar="FILE[#SHEET]", help="For catches: every tow or set, with the empty ones.")
    ] = None
    dates: Dates = None

    def answers(self) -> dict[str, Any]:
        answers = {name: getattr(self, name) for name in ("sheet", "header_row", "decimal", "dates")}
        answers |= parse_answers(self.read_as or (), self.unit_of or (), self.where or ())
        answers["tows_sheet"] = file_and_part(self.tows or "")[1]
        return {key: answer for key, answer in answers.items() if answer}

    def tows_file(self, records: SourceFile) -> SourceFile | None:
        """A bare #SHEET is in the records' own workbook."""
        if not self.tows:
            return None
        path = file_and_part(self.tows)[0]
        return SourceFile.read(Path(path)) if path else records


def _build(
    kind: str,
    given: dict[str, str | None],
    reading: RecordOptions,
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="The records.", readable=False)] = None,
    template: Annotated[bool, typer.Option("--template", help="Print a small example of such a file.")] = False,
    add_to: Annotated[str | None, typer.Option(metavar="ID", help="Add the series to this data set.")] = None,
    part: Annotated[
        Part | None,
        typer.Option(
            "--as",
            help="Its part there; by default a predictor. Strength is the recruits, unless count takes one survey's "
            "count instead, or predictor keeps the stock's own.",
        ),
    ] = None,
    lag: Annotated[int | None, typer.Option(min=-100, max=100, help="Year t+N goes to year class t.")] = None,
    name: Name = None,
    measured_in: Annotated[str, typer.Option(metavar="UNIT", help="The values' unit, for labels.")] = "",
    lake: Annotated[str | None, typer.Option(help="With --species: start a data set, with these recruits.")] = None,
    species: Annotated[str | None, typer.Option(help="The new data set's species.")] = None,
    dry_run: DryRun = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print the series as CSV.")] = False,
    as_json: AsJson = False,
) -> None:
    described = KINDS[kind]
    if template:
        print(described.example().decode(), end="")
        return
    if file is None:
        raise YearclassError(
            f"Give a file of records. To see how it should look, run: yearclass index {kind} --template"
        )
    starting = lake is not None or species is not None
    if not (add_to or starting) and (part or lag is not None):
        raise YearclassError("--as and --lag place the series in a data set. Add --add-to ID, or leave them out.")
    answers = columns_and_settings(described, given)
    recipe = Build(
        index=kind,
        name=name or "",
        unit=measured_in,
        part=part or ("recruits" if kind == STRENGTH else "predictor"),
        lag=described.usual_lag(answers["settings"]) if lag is None else lag,
        **reading.answers() | answers,
    )
    if starting and (
        part not in (None, "recruits", "count")
        or (add_to and store.versions(add_to) and not saving.damaged_version(add_to))
    ):
        raise YearclassError(
            "--lake and --species start a new data set from its recruits. Leave them out to add to one."
        )
    if lag and described.layout == "ages":
        raise YearclassError("A strength belongs to its year class already. Leave --lag out, and give --recruit-age.")
    stored = saving.open_stored(add_to) if add_to and not starting else None
    records = SourceFile.read(file)
    try:
        series = build_series(records, recipe, tows=reading.tows_file(records), beside=stored)
    except Question as question:
        raise question.renamed(role_keys(described)) from None

    if add_to or starting:
        draft = draft_build(stored.dataset if stored else None, stored.sources if stored else (), series)
        if starting:
            draft = saving.described(draft, {"lake": lake or "", "species": species or ""})
        notes = [] if kind == STRENGTH else [findings.lag_sentence(series)]
        summary = f"Built {series.recipe.name} from {file.name}"
        finish(draft, stored, summary, notes, add_to, dry_run=dry_run, as_json=as_json, more=series_json(series))
        return
    if as_json:
        notes = list(dict.fromkeys([*series.index.disagreement, *series.account, *map(with_offer, series.index.notes)]))
        print_json(series_json(series) | {"notes": notes})
    elif as_csv:
        sys.stdout.write(csv_text(series.index.table))
    else:
        print_table(findings.series_table(series))
        print("", " ".join(findings.result_sentences(series)), sep="\n")
    print_reading([series.working], series.index.notes, series.account)


def update(
    reading: RecordOptions,
    dataset_id: DatasetId,
    file: File,
    name: Name = None,
    only_species: Annotated[str, typer.Option(metavar="NAME", help="Where the newer file holds several.")] = "",
    recompute: Recompute = False,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    """Run a data set's stored recipes on a newer file, which may hold all the years or only the new ones."""
    stored, records = saving.open_stored(dataset_id), SourceFile.read(file)
    newer = NewerFile(records, reading.answers(), reading.tows_file(records), only_species)
    try:
        draft = draft_rebuild(stored.dataset, stored.sources, newer, name, recompute=recompute)
    except Question as question:
        if not hasattr(CountOptions, question.setting) or hasattr(reading, question.setting):
            raise
        answer = f'{flag(question.setting)}="{question.example}"'
        raise YearclassError(f"{question} Answer as in: yearclass import FILE --id {dataset_id} {answer}") from None
    more = {"working": "\n".join(draft.working)}
    finish(draft, stored, f"Rebuilt from {records.name}", [], None, dry_run=dry_run, as_json=as_json, more=more)


def series_json(series: BuiltSeries) -> dict[str, Any]:
    table = series.index.table
    return {
        "name": series.recipe.name,
        "measured_in": series.recipe.unit,
        "units": table["unit"].tolist() if "unit" in table else None,
        "years": table["year"].tolist(),
        "values": table["value"].tolist(),
        "se": table["se"].tolist(),
        "n": [None if pd.isna(n) else int(n) for n in table["n"]],
        "filled": table["filled"].tolist(),
        "thin": series.index.is_thin(table).tolist(),
        "thin_because": {str(year): lacking for year, lacking in series.index.thin.items()},
        "statistics": dict(series.index.statistics),
        "working": series.working,
    }


def columns_and_settings(kind: Kind, given: Mapping[str, str | None]) -> dict[str, Any]:
    """A recipe's fields, from the options that `with_options_of` adds."""
    return {
        "columns": {role: column for role, key in role_keys(kind).items() if (column := given[key]) is not None},
        "settings": {key: text for key in kind.settings if (text := given[key])},
    }


def role_keys(kind: Kind) -> dict[str, str]:
    return {role: _key(role) for role in kind.roles}


def _key(role: str) -> str:
    return f"{role}_column" if role in _CLASHING else role


def with_options_of(kind: Kind, run: Command) -> Command:
    """`run`, with an option for each of this kind's columns and settings, which it gets as its first argument."""
    options = {_key(role): ("COLUMN", f"{ROLES[role].label}.") for role in kind.roles}
    for key, setting in kind.settings.items():
        hint = f"by default {kind.default(key)}" if kind.default(key) else f"as in {setting.example}"
        options[key] = "|".join(kind.choices(key)) or "VALUE", f"{setting.label}; {hint}."
    own = [
        inspect.Parameter(
            key,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[str | None, typer.Option(flag(key), metavar=metavar, help=text)],
        )
        for key, (metavar, text) in options.items()
    ]
    shared = list(inspect.signature(run).parameters.values())[1:]

    def command(**given: Any) -> None:
        run({key: given.pop(key) for key in options}, **given)

    command.__doc__ = run.__doc__
    return spread(taking(command, [*own, *shared]))


for _name, _kind in KINDS.items():
    app.command(_name, help=f"{_kind.title}. {_kind.about}")(with_options_of(_kind, partial(_build, _name)))
app.command()(spread(update))
