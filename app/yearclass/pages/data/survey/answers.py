"""From the form's values to a survey's stocks."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from recruitment_core import YearclassError
from recruitment_core.common.errors import Question
from recruitment_core.data.surveys.proposing import SurveyProposal, propose_survey
from recruitment_core.data.surveys.recipe import ALL, SurveyRecipe
from recruitment_core.data.surveys.stored import Survey, open_survey, survey_ids
from recruitment_core.data.surveys.suggesting import Marking, Suggestions, suggest
from recruitment_core.data.tables.source import SourceFile
from yearclass.components.forms import whole
from yearclass.pages.data.records import RecordAnswers
from yearclass.pages.data.survey import questions
from yearclass.pages.data.survey.form import KIND
from yearclass.pages.data.wizard.reading import LABELS

_OLDEST = 100


@dataclass(frozen=True)
class SurveyAnswers:
    """`plan` holds the answers to the questions, and `names` those that change no number."""

    records: RecordAnswers
    plan: Mapping[str, Any]
    names: Mapping[str, str | None]

    @property
    def lake(self) -> str:
        return self._name("lake")

    @cached_property
    def found(self) -> Suggestions:
        return _suggested(self.records.file, self._reading.model_dump_json(), self.records.tows(KIND))

    def previewed(self, species: Sequence[str] | None) -> SurveyProposal:
        """Of the `species`, or of the usual ones. It has no lake, so that naming one need not work it out again."""
        chosen = None if species is None else tuple(sorted(species))
        return _proposed(self.records.file, self._recipe().model_dump_json(), self.records.tows(KIND), chosen)

    def proposal(self, species: Sequence[str]) -> SurveyProposal:
        recipe = self._recipe().model_copy(update={"lake": self.lake, "title": self._name("title")})
        return propose_survey(self.records.file, recipe, tows=self.records.tows(KIND), species=species)

    def _name(self, key: str) -> str:
        return " ".join((self.names.get(key) or "").split())

    @cached_property
    def _reading(self) -> SurveyRecipe:
        records = self.records
        return SurveyRecipe(columns=records.named(KIND), settings=records.typed(KIND), **records.reading(KIND))

    def _recipe(self) -> SurveyRecipe:
        where, months = self._tows()
        for column in where.keys() & self._reading.where.keys():
            raise YearclassError(f"“{column}” has tick boxes of its own. Take it out of “{LABELS['where']}”.")
        fields = {"where": where | self._reading.where, "months": months, "measure": self._name("measure")}
        return self._reading.model_copy(update=fields | self._fish())

    def _tows(self) -> tuple[dict[str, str], tuple[int, ...]]:
        """The filters, and any months of the calendar."""
        where = {}
        for column, kinds in self.found.dividing.items():
            if not (ticked := self.plan.get(key := questions.DIVIDED_BY + column)):
                asked = f"“{column}” divides the tows. Which are meant? Tick several only if they make one survey."
                raise Question(asked, key, "A,B", list(kinds))
            where[column] = ",".join(ticked)
        if (months := questions.months_by(self.found, self.plan)) is None:
            return where, ()
        if not (chosen := sorted(map(int, self.plan.get("months") or ()))):
            raise YearclassError("No month is ticked. Tick at least one.")
        if len(chosen) == len(months.years):
            return where, ()
        return (where | {months.column: ",".join(map(str, chosen))}, ()) if months.column else (where, tuple(chosen))

    def _fish(self) -> dict[str, Any]:
        marking, plan = questions.marked_by(self.found, self.plan), self.plan
        if marking == questions.NOTHING:
            return {"recruits_from": ALL}
        if isinstance(marking, Marking):
            young, adults = (marking.part(plan.get(key) or ()) for key in ("young", "adults"))
            lacking = f"Choose the labels of the young, among those in “{marking.column}”."
        else:
            under, least = (whole(plan.get(key)) for key in ("under", "from"))
            young, adults = f"..{under}" * bool(under), f"{least}.." * bool(least)
            lacking = "Give the length that the young are under, and their age."
        if not young:
            raise YearclassError(lacking)
        years = {key: whole(plan.get(key)) for key in ("recruit_age", *["spawner_lag"] * bool(adults))}
        if not all(0 <= (one or 0) <= _OLDEST for one in years.values()):
            raise YearclassError(f"An age or a number of years must be from 0 to {_OLDEST}. Correct it.")
        return {"recruits_from": young, "spawners_from": adults, **years}


def saved_already(proposal: SurveyProposal) -> Survey | None:
    """The same survey, as after a second press of Save when the first got no answer."""
    for survey_id in survey_ids():
        with suppress(YearclassError):
            survey = open_survey(survey_id)
            same = (survey.plan, tuple(survey.sources)) == (proposal.plan, proposal.sources)
            species = {one.info.survey.species for one in survey.stocks if one.info.survey}
            if same and species == {one.species for one in proposal.stocks}:
                return survey
    return None


# Each answer has the form drawn again, and most change little. A recipe is hashed as its JSON.
@lru_cache(maxsize=2)
def _suggested(file: SourceFile, recipe: str, tows: SourceFile | None) -> Suggestions:
    return suggest(file, SurveyRecipe.model_validate_json(recipe), tows)


@lru_cache(maxsize=3)
def _proposed(
    file: SourceFile, recipe: str, tows: SourceFile | None, species: tuple[str, ...] | None
) -> SurveyProposal:
    try:
        return propose_survey(file, SurveyRecipe.model_validate_json(recipe), tows=tows, species=species)
    except YearclassError as fault:
        if species is not None or isinstance(fault, Question):
            raise
        return _proposed(file, recipe, tows, ())  # if none is caught often enough, any can still be ticked
