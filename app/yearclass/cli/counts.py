"""A file of catch at age, given to a command that takes a table of recruits."""

from pathlib import Path
from typing import Any

from recruitment_core import Dataset, YearclassError
from recruitment_core.common.errors import Question
from recruitment_core.data.importing.count_files import draft_counts, has_only_ages, is_catch_at_age
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.rebuilding import NewerFile, draft_newer_counts
from recruitment_core.data.importing.recipes import STRENGTH, Build, Part, Recipe, Source
from recruitment_core.data.importing.saving import Stored
from recruitment_core.data.records.at_age import at_age_layout
from recruitment_core.data.tables.reading import Reading
from recruitment_core.data.tables.source import SourceFile
from yearclass.cli.options import CountOptions, TableOptions, file_and_part, flag

_OF_ROWS = ("repeated", "absent")
_OF_AN_UPDATE = ("unit_of", "dates", "only_species")


def reads_as_counts(given: TableOptions, file: SourceFile, dataset: Dataset | None = None) -> bool:
    answers = given.answers()
    if isinstance(given, CountOptions):
        of_rows = any(map(answers.get, ("where", *_OF_ROWS)))
        if given.count_settings() or given.tows or (of_rows and has_only_ages(file, answers, dataset)):
            return True
    return is_catch_at_age(file, answers, dataset)


def wide_hint(given: TableOptions, file: SourceFile) -> list[str]:
    """For a table that was read as one of recruits."""
    hint = f"{file.name} has a column for each age. To read it as catch at age, and use every age, give --survey NAME."
    return [hint] if at_age_layout(file, Recipe(**given.answers())) == "wide" else []


def read_counts(
    given: TableOptions,
    file: SourceFile,
    recruit_age: int | None = None,
    *,
    part: Part = "recruits",
    stored: Stored | None = None,
    keep_years: bool = True,
    species: str | None = None,
) -> Draft:
    """A new stock, or the `stored` one brought up to date. From a file of several species, `species` is taken."""
    answers, tows = _answers(given, recruit_age), None
    if isinstance(given, CountOptions) and given.tows:
        path, sheet = file_and_part(given.tows)
        tows, answers["tows_sheet"] = SourceFile.read(Path(path)) if path else file, sheet or None

    def read() -> Draft:
        if stored:
            newer = NewerFile(file, answers, tows)
            return draft_newer_counts(stored.dataset, stored.sources, newer, keep_years=keep_years)
        return draft_counts(None, (), Source(file, Build(index=STRENGTH, part=part, **answers), tows))

    try:
        try:
            draft = read()
        except Question as question:
            if question.setting != "only_species" or not species:
                raise
            answers["settings"]["only_species"] = species
            draft = read()
    except Question as question:
        if hasattr(given, question.setting):
            raise
        remedy = "make a data set of it, with: yearclass index strength FILE --lake LAKE --species SPECIES"
        if stored and question.setting in _OF_AN_UPDATE:
            remedy = f"answer with: yearclass index update {stored.dataset.id} FILE"
        answer = f'{flag(question.setting)}="{question.example}"'
        raise YearclassError(f"{question} {file.name} is catch at age, so {remedy} {answer}") from None
    if unused := given.answers().keys() - {*Reading.model_fields, "year", "where", *_OF_ROWS}:
        raise YearclassError(
            f"{draft.account[0]} In catch at age, {flag(min(unused))} has no use. Leave it out, and choose the "
            "recruits by --survey and --recruit-age."
        )
    return draft


def _answers(given: TableOptions, recruit_age: int | None) -> dict[str, Any]:
    """As the fields of a recipe for catch at age."""
    answers = {key: answer for key, answer in given.answers().items() if key in (*Reading.model_fields, "where")}
    answers["columns"] = {"year": given.year} if given.year else {}
    answers["settings"] = {} if recruit_age is None else {"recruit_age": str(recruit_age)}
    answers["settings"] |= {key: text for key in _OF_ROWS if (text := getattr(given, key))}
    if isinstance(given, CountOptions):
        answers["settings"] |= given.count_settings()
    return answers
