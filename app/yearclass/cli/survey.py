"""yearclass survey: a stock for every species in a file of catches, and their update from a newer file."""

from typing import Annotated, Any, Literal

import typer

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.datasets.listing import listing
from recruitment_core.data.importing.rebuilding import NewerFile
from recruitment_core.data.indices.kinds import KINDS
from recruitment_core.data.surveys.proposing import SurveyProposal, propose_newer, propose_survey
from recruitment_core.data.surveys.recipe import SurveyRecipe
from recruitment_core.data.surveys.stored import open_survey, survey_ids
from recruitment_core.data.tables.source import SourceFile
from yearclass.cli.importing import DryRun, File, is_confirmed, print_story
from yearclass.cli.index import Recompute, RecordOptions, columns_and_settings, role_keys, with_options_of
from yearclass.cli.options import AsJson, split
from yearclass.cli.output import print_json, print_reading, print_table, with_offer
from yearclass.findings import survey as findings
from yearclass.findings.update import survey_story
from yearclass.view.stocks import plain_lake

_KIND = KINDS["trawl"]
_PART = "COLUMN=A,B; COLUMN=3.. for the ages from 3; lengths in mm, as in ..140 or 200..; or all."


def _survey(
    given: dict[str, str | None],
    reading: RecordOptions,
    file: File,
    survey_id: Annotated[str, typer.Option("--id", help="A new id, or that of the survey to update.")],
    lake: Annotated[str | None, typer.Option(help="Needed for a new survey.")] = None,
    recruits_from: Annotated[str | None, typer.Option(metavar="PART", help=f"The young: {_PART}")] = None,
    recruit_age: Annotated[int | None, typer.Option(min=0, max=100, help="Their age when they are counted.")] = None,
    spawners_from: Annotated[str | None, typer.Option(metavar="PART", help="The adults, written likewise.")] = None,
    spawner_lag: Annotated[
        int | None, typer.Option(min=0, max=100, help="Adults counted in year t-N spawned year class t.")
    ] = None,
    species: Annotated[
        str | None, typer.Option(metavar="A,B", help="By default those caught often enough. An update adds them.")
    ] = None,
    months: Annotated[str | None, typer.Option(metavar="8,9", help="Use only the tows of these months.")] = None,
    title: Annotated[str | None, typer.Option(help="Tells its stocks from others of the same lake.")] = None,
    measured_in: Annotated[str | None, typer.Option(metavar="UNIT", help="The values' unit, for labels.")] = None,
    absent: Annotated[
        Literal["zero"] | None, typer.Option(help="A usual species that a newer file lacks was not caught.")
    ] = None,
    lacking_tows: Annotated[
        Literal["drop"] | None, typer.Option(help="Stored tows that a newer file lacks, in its years, may go.")
    ] = None,
    recompute: Recompute = False,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    """Make a stock of every species in a survey's file of catches. With an id that exists, update them all."""
    plan = {
        "lake": lake,
        "title": title,
        "months": None if months is None else _months(months),
        "recruits_from": recruits_from,
        "recruit_age": recruit_age,
        "spawners_from": spawners_from,
        "spawner_lag": spawner_lag,
        "measure": measured_in,
    }
    answers: dict[str, Any] = {key: answer for key, answer in plan.items() if answer is not None}
    answers |= reading.answers() | columns_and_settings(_KIND, given)
    own = next((one.info.survey.id for one in listing() if one.id == survey_id and one.info.survey), survey_id)
    if own not in survey_ids() and not lake:
        known = f" To update one, give its id. {wording.choices(own, survey_ids())}" * bool(survey_ids())
        raise YearclassError(f"A new survey needs --lake, --recruits-from and --recruit-age.{known}")
    records, names = SourceFile.read(file), None if species is None else split(species)
    try:
        if own in survey_ids():
            stored = open_survey(own)
            if lake and plain_lake(lake) != plain_lake(stored.plan.lake):
                raise YearclassError(
                    f"{own} is a survey of {stored.plan.lake} already. Choose another --id for {lake}."
                )
            newer = NewerFile(
                records, answers | {"absent": absent, "lacking_tows": lacking_tows}, reading.tows_file(records)
            )
            proposal = propose_newer(stored, newer, adding=names or (), recompute=recompute)
        else:
            recipe, tows = SurveyRecipe(**answers), reading.tows_file(records)
            proposal = propose_survey(records, recipe, tows=tows, survey_id=own, species=names)
    except Question as question:
        raise question.renamed(role_keys(_KIND)) from None
    _finish(proposal, dry_run=dry_run, as_json=as_json)


def _finish(proposal: SurveyProposal, *, dry_run: bool, as_json: bool) -> None:
    notes = findings.notes(proposal)
    if proposal.stored and not as_json:
        print_story(survey_story([one.proposal for one in proposal.stocks]))
    elif not as_json:
        print_table(findings.stocks_table(proposal))
    print_reading(proposal.working, notes, proposal.account)
    if is_saved := not dry_run and is_confirmed(as_json):
        proposal.save()
    if as_json:
        stocks = [
            {"id": one.id, "species": one.dataset.info.species, "changes": one.proposal.changes.sentences}
            for one in proposal.stocks
        ]
        said = [*proposal.account, *map(with_offer, notes)]
        print_json({"id": proposal.id if is_saved else None, "stocks": stocks, "notes": said})
    elif is_saved and proposal.changes_nothing:
        print("Nothing changed, so no new version was saved.")
    else:
        stocks_saved = wording.counted(len(proposal.stocks), "stock")
        print(f"Saved the survey {proposal.id}, with {stocks_saved}." if is_saved else "Nothing was saved.")


def _months(text: str) -> tuple[int, ...]:
    if not all(one.isdecimal() and 1 <= int(one) <= 12 for one in split(text)):
        raise YearclassError("Give --months as numbers from 1 to 12, as in 8,9.")
    return tuple(sorted({int(one) for one in split(text)}))


survey = with_options_of(_KIND, _survey)
