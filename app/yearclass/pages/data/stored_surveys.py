"""Which stored surveys a file could be a newer file of, and what they are called."""

from contextlib import suppress

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.data.importing.rebuilding import NewerFile, suits
from recruitment_core.data.importing.recipes import Build
from recruitment_core.data.surveys.stored import Survey, open_survey, survey_ids
from recruitment_core.data.tables.source import SourceFile


def suited_by(file: SourceFile) -> list[Survey]:
    found = []
    for survey_id in survey_ids():
        with suppress(YearclassError):  # a damaged one says so when its own stock is updated
            survey = open_survey(survey_id)
            last = survey.sources[-1]
            if isinstance(last.recipe, Build) and suits(NewerFile(file), last, last.recipe):
                found.append(survey)
    return found


def called(survey: Survey) -> str:
    """As in "the 12 stocks of Lake Erie's survey (erie-survey)"."""
    return f"the {wording.counted(len(survey.stocks), 'stock')} of {survey.plan.lake}’s survey ({survey.id})"
