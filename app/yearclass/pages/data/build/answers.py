"""From the form's values to a series."""

from dataclasses import dataclass

from recruitment_core import YearclassError
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.building import BuiltSeries, build_series, draft_build
from recruitment_core.data.importing.recipes import STRENGTH, Build, Part
from recruitment_core.data.indices.kinds import find_kind
from yearclass.components.forms import whole
from yearclass.pages.data.build.form import KEEP, NEW, NEW_COUNT
from yearclass.pages.data.records import RecordAnswers
from yearclass.pages.data.subject import Subject, opened

_PARTS: dict[str, Part] = {NEW: "recruits", NEW_COUNT: "count", KEEP: "predictor"}


@dataclass(frozen=True)
class BuildAnswers:
    """`chosen` is the kind of index."""

    chosen: str
    subject: Subject
    records: RecordAnswers

    @property
    def is_new(self) -> bool:
        return self.records.fixed["part"] in (NEW, NEW_COUNT)

    def stored(self) -> saving.Stored | None:
        """The data set that the series is for, unless that is new."""
        return None if self.is_new else opened(self.subject)

    def series(self, stored: saving.Stored | None) -> BuiltSeries:
        kind, records = find_kind(self.chosen), self.records
        fixed, settings = records.fixed, records.typed(kind)
        lag = 0 if self.chosen == STRENGTH else whole(fixed["lag"])
        recipe = Build(
            index=self.chosen,
            columns=records.named(kind),
            settings=settings,
            name=fixed["name"] or "",
            unit=fixed["unit"] or "",
            part=_PARTS.get(fixed["part"], fixed["part"]),
            lag=kind.usual_lag(settings) if lag is None else lag,
            **records.reading(kind),
        )
        return build_series(records.file, recipe, tows=records.tows(kind), beside=stored)

    def what(self, series: BuiltSeries) -> str:
        """What is stored."""
        return "catch at age" if self.chosen == STRENGTH else series.recipe.name

    def placed(self, series: BuiltSeries, stored: saving.Stored | None) -> saving.Proposal:
        summary = f"Built {self.what(series)} from {self.records.file.name}"
        if stored:
            return saving.propose(draft_build(stored.dataset, stored.sources, series), stored, summary)
        stock = {key: " ".join((self.records.fixed[key] or "").split()) for key in ("lake", "species")}
        if not all(stock.values()):
            raise YearclassError("Before saving, name the lake and the species.")
        return saving.propose(saving.described(draft_build(None, (), series), stock), None, summary)
