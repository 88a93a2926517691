"""From the form's values to a draft, and from a file to the form's first values."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from recruitment_core import Column, YearclassError
from recruitment_core.common.errors import Question
from recruitment_core.data.importing import recruits as recruit_columns
from recruitment_core.data.importing import roles, saving, stocks, survey_error
from recruitment_core.data.importing.draft import Draft, draft_dataset, recruits_sheet, unfit_predictors
from recruitment_core.data.importing.extract import other_years
from recruitment_core.data.importing.join import draft_join, predictors_table, unit_columns
from recruitment_core.data.importing.recipes import Join, Recipe
from recruitment_core.data.importing.reshaping.step import reshaped
from recruitment_core.data.importing.update import draft_update, gives_only_spawners, recipe_for_update
from recruitment_core.data.records.recipe import parse_where
from recruitment_core.data.tables.reading import parse_read_as
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable
from yearclass.components.forms import whole
from yearclass.pages.data.subject import Subject, opened
from yearclass.pages.data.wizard import uploads

Task = Literal["add", "update", "join", "edit"]

READING = ("sheet", "header_row", "decimal", "read_as")
SHAPING = ("where", "spread", "repeated", "absent")
ERRORS = (*survey_error.SETTINGS["spawners"], *survey_error.SETTINGS["recruits"])
COLUMNS = ("year", "recruits", "stock", "unit", "predictors", *ERRORS)
PAIRING = ("rows", "lag", "incomplete_from", "doubtful", "keep_years")
DETAILS = ("lake", "species", "title", "source", "recruit_age", "basis", "spawner_lag")
FIELDS = (*READING, *SHAPING, *COLUMNS, *PAIRING, *DETAILS)


@dataclass(frozen=True)
class Answers:
    """`values` holds the form's fields, and `labels` each column's name, unit and expected sign, by its code."""

    task: Task
    subject: Subject
    upload: uploads.Upload | None
    values: Mapping[str, Any]
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    @property
    def file(self) -> SourceFile:
        assert self.upload is not None
        return uploads.fetch(self.upload)

    @property
    def header_row(self) -> int | None:
        return whole(self.values["header_row"])

    def stored(self) -> saving.Stored | None:
        return None if self.task == "add" else opened(self.subject)

    def proposal(self) -> saving.Proposal:
        stored = self.stored()
        if stored is None:
            draft = draft_dataset(self.file, self._recipe())
        elif self.task == "update":
            draft = draft_update(
                stored.dataset,
                stored.sources,
                self.file,
                self._recipe(),
                keep_years=self.values["keep_years"] != "drop",
            )
        elif self.task == "join":
            draft = draft_join(stored.dataset, stored.sources, self.file, Join(**self._shared()))
        else:
            draft = Draft(stored.dataset, tuple(stored.sources), ())
        verb = {"update": "Updated from", "join": "Joined"}.get(self.task)
        summary = f"{verb} {self.file.name}" if verb else "Edited names"
        return saving.propose(saving.described(draft, self._details(draft)), stored, summary)

    def lacking(self) -> list[str]:
        """What must still be answered before saving."""
        has_rows = self.task in ("add", "update") and self.values["year"]
        wanted = {
            "say what each row is": has_rows and not self.values["rows"],
            "give the years from hatching to counting": has_rows
            and self.values["rows"] == "calendar"
            and not whole(self.values["lag"]),
            "name the lake": self.task in ("add", "edit") and not self._text("lake"),
            "name the species": self.task in ("add", "edit") and not self._text("species"),
        }
        return [text for text, missing in wanted.items() if missing]

    def first_values(self, *, afresh: bool) -> tuple[RawTable, dict[str, Any]]:
        """The file's table, and a guess for the fields that depend on it. A doubtful column is left unchosen.

        Read `afresh`, a newer file is shaped as the stored one was. Otherwise it is shaped as the form says.
        """
        file, stored = self.file, self.stored()
        reading = {key: value for key, value in self._reading().items() if value or (key in SHAPING and not afresh)}
        if self.task == "join":
            assert stored is not None
            shaped = predictors_table(stored.dataset, file, Join(**reading))
            table = shaped.table
            year = _only(roles.candidates(table, "year"))
            unit = _only(unit_columns(stored.dataset, table, year))
            others = [name for name in table.numeric if name not in (year, unit) and roles.could_predict(table, name)]
            chosen = others if len(others) == 1 else []
            return table, {
                "year": year,
                "unit": unit,
                "predictors": chosen,
                "lag": 0,
                "spread": shaped.answers["spread"],
            }

        recipe = recipe_for_update(stored.dataset, stored.sources, file, reading) if stored else Recipe(**reading)
        shaped = reshaped(recruits_sheet(file, recipe), recipe)
        table, recipe = shaped.table, recipe.model_copy(update={"spread": shaped.answers["spread"]})

        def column(role: str, named: str | None, taken: list[str | None]) -> str | None:
            return (
                _only(roles.candidates(table, role, taken)) if named is None else table.match(named) if named else None
            )

        year = column("year", recipe.year, [])
        stock = [column("stock", None, [year])] if recipe.stock is None else list(map(table.match, recipe.stock))
        spawners = list(filter(None, stock))
        if recipe.recruits is None:
            recruits = _only(recruit_columns.candidates(table, spawners, [year, *stock]))
        else:
            recruits = (table.match(recipe.recruits) or recipe.recruits) if recipe.recruits else None
        if not stored and stocks.which(table, []):
            recruits, stock = None, [None]
        unit = shaped.unit if recipe.unit is None else table.match(recipe.unit)
        errors = _error_columns(table, recipe, recruits, stock)
        if recruits and any(errors.values()):  # a guess that proves faulty must not block the form
            columns = {
                "year": year or "",
                "recruits": recruits,
                "stock": tuple(filter(None, stock)),
                "unit": unit or "",
            }
            with suppress(YearclassError):
                tried = draft_dataset(file, recipe.model_copy(update=columns), only_named=True).sources[0].recipe
                errors = {key: getattr(tried, key) or None for key in ERRORS}
        free = [name for name in table.numeric if name not in (year, recruits, unit, *stock, *errors.values())]
        free = [name for name in free if not table.is_withheld(name)]
        kept = list(map(table.match, stored.dataset.predictors)) if stored else []
        unfit = [name for name in unfit_predictors(table, [recruits], spawners) if name not in kept] if recruits else []
        free = [name for name in free if name not in unfit and not other_years(table, name, year)]
        doubtful = roles.candidates(table, "stock", [year]) if stock == [None] else []
        predictors = (
            roles.likely_predictors(table, [name for name in free if name not in doubtful], unit) if recruits else []
        )
        if stored:
            known = {
                table.match(code): code in stored.dataset.info.roles.predictors for code in stored.dataset.predictors
            }
            predictors = [name for name in free if known.get(name, name in predictors)]
        paired = "classes" if stored or (year and roles.names_year_classes(year)) else None
        return table, {
            "year": year,
            "recruits": recruits,
            "stock": list(filter(None, stock)),
            "unit": unit,
            "predictors": predictors,
            **errors,
            "doubtful": recipe.doubtful or "keep",
            **{key: getattr(recipe, key) or None for key in SHAPING},
            "where": "; ".join(f"{name}={text}" for name, text in (recipe.where or {}).items()),
            "rows": "calendar" if recipe.lag else paired,
            "lag": recipe.lag or (not stored and recruits and roles.likely_lag(table, recruits, year)) or "",
            "read_as": "; ".join(
                f"{text}={'missing' if value is None else value}" for text, value in recipe.read_as.items()
            ),
        }

    @staticmethod
    def sums(table: RawTable, guesses: Mapping[str, Any]) -> list[str]:
        """Any sum of columns that the box of recruits must be able to hold."""
        if guesses.get("recruits") or "stock" not in guesses:
            return list(filter(None, [guesses.get("recruits")]))
        year, stock = guesses["year"], guesses["stock"]
        return list(recruit_columns.question(table, year, stock, [year, *stock]).choices)

    def _reading(self) -> dict[str, Any]:
        return {
            "sheet": self.values["sheet"] or None,
            "header_row": self.header_row,
            "decimal": self.values["decimal"] or None,
            "read_as": parse_read_as(self._text("read_as").split(";")),
            "where": parse_where(self._text("where").split(";")),
            **{key: self.values[key] for key in ("spread", "repeated", "absent")},
        }

    def _shared(self) -> dict[str, Any]:
        lagged = self.task == "join" or self.values["rows"] == "calendar"
        return self._reading() | {
            "spread": self.values["spread"] or "",
            "year": self.values["year"] or "",
            "unit": self.values["unit"] or "",
            "predictors": self.values["predictors"] or (),
            "lag": (whole(self.values["lag"]) or 0) if lagged and self.values["year"] else 0,
        }

    def _recipe(self) -> Recipe:
        recipe = Recipe(**self._shared())
        shaped = reshaped(recruits_sheet(self.file, recipe), recipe)
        table = shaped.table
        columns: dict[str, Any] = {"recruits": self.values["recruits"] or "", "stock": self.values["stock"] or ()}
        stored = self.stored()
        if not (
            columns["recruits"]
            or (stored and gives_only_spawners(stored.dataset, self.file, Recipe(**self._reading(), **columns)))
        ):
            if shaped.question and not roles.candidates(table, "recruits"):
                raise shaped.question  # its answer may bring the column to light
            used = (self.values["year"], self.values["unit"], *(self.values["stock"] or ()))
            if recruit_columns.candidates(table, columns["stock"], used)[1:] or stocks.which(table, used):
                raise recruit_columns.question(table, self.values["year"], columns["stock"], used)
            free = roles.possible_counts(table, [name for name in table.numeric if name not in used])
            raise Question("Which column holds the recruits?", "recruits", "COLUMN", free)
        taken = [self.values["recruits"], self.values["unit"], *(self.values["predictors"] or ())]
        if not columns["stock"] and (others := stocks.of_other_stocks(table, taken[:1])):
            taken, columns["stock"] = [*taken, *others], None  # the stock's own spawners follow its recruits
        for role in ("year", "stock"):  # with two likely columns, an empty box is no answer
            if not self.values[role]:
                roles.settle(table, role, roles.candidates(table, role, taken))
        columns |= {key: self.values[key] or "" for key in ERRORS}
        columns["doubtful"] = self.values["doubtful"] or None
        return Recipe(**self._shared(), **columns, incomplete_from=whole(self.values["incomplete_from"]))

    def _details(self, draft: Draft) -> dict[str, object]:
        dataset = draft.dataset
        columns = {
            code: Column.model_validate(
                dataset.column(code).model_dump()
                | {
                    "name": label["name"].strip() or dataset.column(code).name,
                    "unit": label["unit"].strip(),
                    "expected_sign": label.get("sign") or None,
                }
            )
            for code, label in self.labels.items()
            if code in dataset.table
        }
        details: dict[str, object] = {"columns": dataset.info.columns | columns}
        if self.task in ("add", "edit"):
            details |= {key: self._text(key) for key in ("lake", "species", "title")}
            details |= {
                "source": self._text("source") or dataset.info.source,
                "basis": self.values["basis"] or None,
                **{key: whole(self.values[key]) for key in ("recruit_age", "spawner_lag")},
            }
        return details

    def _text(self, key: str) -> str:
        return " ".join(str(self.values[key] or "").split())


def _error_columns(
    table: RawTable, recipe: Recipe, recruits: str | None, stock: list[str | None]
) -> dict[str, str | None]:
    found: dict[str, str | None] = {}
    for (fish, settings), counts in zip(survey_error.SETTINGS.items(), ([recruits], stock), strict=True):
        named = {key: table.match(name) for key in settings if (name := getattr(recipe, key)) is not None}
        found |= named or survey_error.guess(table, fish, list(filter(None, counts)), [recruits, *stock])
    return found


def _only(candidates: list[str]) -> str | None:
    return candidates[0] if len(candidates) == 1 else None
