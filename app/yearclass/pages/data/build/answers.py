"""From the form's values to a series, or to a data set brought up to date."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from recruitment_core import YearclassError
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.building import BuiltSeries, build_series, draft_build
from recruitment_core.data.importing.placing import built_columns
from recruitment_core.data.importing.rebuilding import NewerFile, draft_newer_counts, draft_rebuild
from recruitment_core.data.importing.recipes import COUNTS, STRENGTH, Build, Part
from recruitment_core.data.indices.kinds import Kind, find_kind
from recruitment_core.data.records.columns import TIMES
from recruitment_core.data.records.recipe import parse_answers
from recruitment_core.data.tables.source import SourceFile
from yearclass.components.forms import whole
from yearclass.pages.data.build.form import KEEP, NEW, NEW_COUNT, NEWER, NO_COLUMN
from yearclass.pages.data.subject import Subject, opened
from yearclass.pages.data.wizard import uploads

_PARTS: dict[str, Part] = {NEW: "recruits", NEW_COUNT: "count", KEEP: "predictor"}


def kind_of(chosen: str, dataset_id: str) -> Kind:
    """The kind that was chosen, or that of the column which a newer file is for."""
    if not chosen.startswith(NEWER):
        return find_kind(chosen)
    if chosen == NEWER + COUNTS:
        return find_kind(STRENGTH)
    if built := built_columns(saving.open_stored(dataset_id).sources).get(chosen.removeprefix(NEWER)):
        return find_kind(built[-1][1].index)
    raise YearclassError("This data set has no such series. Choose again what to build.")


@dataclass(frozen=True)
class BuildAnswers:
    """`fixed`, `columns` and `settings` hold the values of those groups of fields."""

    chosen: str
    subject: Subject
    upload: uploads.Upload
    tows_upload: uploads.Upload | None
    sheet: str | None
    header_row: int | None
    fixed: Mapping[str, Any]
    columns: Mapping[str, str | list[str] | None]
    settings: Mapping[str, str | None]

    @property
    def is_newer(self) -> bool:
        return self.chosen.startswith(NEWER)

    @property
    def is_new(self) -> bool:
        return self.fixed["part"] in (NEW, NEW_COUNT) and not self.is_newer

    @cached_property
    def file(self) -> SourceFile:
        return uploads.fetch(self.upload)

    def stored(self) -> saving.Stored | None:
        """The data set that the series is for, unless that is new."""
        return None if self.is_new else opened(self.subject)

    def series(self, stored: saving.Stored | None) -> BuiltSeries:
        kind, fixed = find_kind(self.chosen), self.fixed
        settings = self._typed(kind)
        lag = 0 if self.chosen == STRENGTH else whole(fixed["lag"])
        recipe = Build(
            index=self.chosen,
            columns=self._named(kind),
            settings=settings,
            name=fixed["name"] or "",
            unit=fixed["unit"] or "",
            part=_PARTS.get(fixed["part"], fixed["part"]),
            lag=kind.usual_lag(settings) if lag is None else lag,
            **self._reading(kind),
        )
        return build_series(self.file, recipe, tows=self._tows(kind), beside=stored)

    def _named(self, kind: Kind) -> dict[str, str]:
        """The columns that the user chose. For an empty box the reader looks, or asks."""
        chosen = {role: held if isinstance(held, list) else [held] for role, held in self.columns.items() if held}
        return {
            role: TIMES.join(name for name in names if name != NO_COLUMN)
            for role, names in chosen.items()
            if role in kind.roles
        }

    def what(self, series: BuiltSeries) -> str:
        """What is stored."""
        return "catch at age" if self.chosen == STRENGTH else series.recipe.name

    def placed(self, series: BuiltSeries, stored: saving.Stored | None) -> saving.Proposal:
        summary = f"Built {self.what(series)} from {self.file.name}"
        if stored:
            return saving.propose(draft_build(stored.dataset, stored.sources, series), stored, summary)
        stock = {key: " ".join((self.fixed[key] or "").split()) for key in ("lake", "species")}
        if not all(stock.values()):
            raise YearclassError("Before saving, name the lake and the species.")
        return saving.propose(saving.described(draft_build(None, (), series), stock), None, summary)

    def rebuilt(self, stored: saving.Stored) -> saving.Proposal:
        kind = kind_of(self.chosen, self.subject["id"])
        newer = NewerFile(
            self.file, self._reading(kind), self._tows(kind), (self.settings.get("only_species") or "").strip()
        )
        code, recompute = self.chosen.removeprefix(NEWER), self.settings.get("recompute") == "replace"
        if code == COUNTS:
            newer = replace(newer, answers={**newer.answers, "settings": self._typed(kind)})
            keep = self.settings.get("keep_years") != "drop"
            draft = draft_newer_counts(stored.dataset, stored.sources, newer, keep_years=keep)
        else:
            draft = draft_rebuild(stored.dataset, stored.sources, newer, code, recompute=recompute)
        return saving.propose(draft, stored, f"Rebuilt from {self.file.name}")

    def _typed(self, kind: Kind) -> dict[str, str]:
        return {key: text for key in kind.settings if (text := (self.settings.get(key) or "").strip())}

    def _reading(self, kind: Kind) -> dict[str, Any]:
        answers = parse_answers(*((self.fixed[key] or "").split(";") for key in ("read_as", "unit_of", "where")))
        answers |= {key: self.fixed[key] for key in ("decimal", "dates")}
        answers |= {"sheet": self.sheet, "header_row": self.header_row}
        answers["tows_sheet"] = self.fixed["tows_sheet"] if "catch" in kind.roles else None
        return {key: answer for key, answer in answers.items() if answer}

    def _tows(self, kind: Kind) -> SourceFile | None:
        """A sheet with no file of its own is in the records' workbook."""
        if "catch" not in kind.roles:
            return None
        return uploads.fetch(self.tows_upload) if self.tows_upload else self.file if self.fixed["tows_sheet"] else None
