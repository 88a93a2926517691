"""From a newer file and the few answers about it to a data set brought up to date."""

from recruitment_core import YearclassError
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.join import draft_newer_join
from recruitment_core.data.importing.placing import built_columns
from recruitment_core.data.importing.rebuilding import NewerFile, draft_newer_counts, draft_rebuild
from recruitment_core.data.importing.recipes import STRENGTH
from recruitment_core.data.indices.kinds import Kind, find_kind
from recruitment_core.data.surveys.proposing import SurveyProposal, propose_newer
from recruitment_core.data.surveys.stored import Survey
from yearclass.pages.data.records import RecordAnswers
from yearclass.pages.data.update.purposes import Purpose


def kind_of(purpose: Purpose, stored: saving.Stored) -> Kind:
    """A joined table is asked no more than a daily series would be."""
    if purpose.way != "series":
        return find_kind({"counts": STRENGTH, "survey": "trawl"}.get(purpose.way, "window"))
    if built := built_columns(stored.sources).get(purpose.name):
        return find_kind(built[-1][1].index)
    raise YearclassError("This data set no longer has that series. Choose the file again.")


def propose(purpose: Purpose, stored: saving.Stored, answers: RecordAnswers) -> saving.Proposal:
    return saving.propose(_draft(purpose, stored, answers), stored, f"Updated from {answers.file.name}")


def propose_for_survey(survey: Survey, answers: RecordAnswers) -> SurveyProposal:
    kind, settings = find_kind("trawl"), answers.settings
    losses = {key: settings.get(key) for key in ("absent", "lacking_tows")}
    newer = NewerFile(answers.file, answers.reading(kind) | losses, answers.tows(kind))
    adding = [name.strip() for name in (settings.get("adding") or "").split(";") if name.strip()]
    return propose_newer(survey, newer, adding=adding, recompute=settings.get("recompute") == "replace")


def _draft(purpose: Purpose, stored: saving.Stored, answers: RecordAnswers) -> Draft:
    kind, dataset, sources = kind_of(purpose, stored), stored.dataset, stored.sources
    reading, settings = answers.reading(kind), answers.typed(kind)
    if purpose.way == "join":
        return draft_newer_join(dataset, sources, answers.file, purpose.name, reading)
    if purpose.way == "counts":
        reading["settings"] = settings
    newer = NewerFile(answers.file, reading, answers.tows(kind), settings.get("only_species", ""))
    if purpose.way == "counts":
        return draft_newer_counts(dataset, sources, newer, keep_years=answers.settings.get("keep_years") != "drop")
    return draft_rebuild(
        dataset, sources, newer, purpose.name, recompute=answers.settings.get("recompute") == "replace"
    )
