"""Where a stock stands."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised, short, table_of
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.age_series import tells_strength
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, Dataset, stock_name
from recruitment_core.data.datasets.objectives import Comment, Counts, Objective, comment_on, holding_for
from recruitment_core.models.shared.cohorts import disagreement
from recruitment_core.models.shared.issued import IssuedForecast, issued_forecasts
from recruitment_core.models.shared.record import Record, Selection, one_series
from recruitment_core.models.shared.sample import RECENT_YEARS, check_selection
from recruitment_core.models.status.counted import Counted, Newest, counted
from recruitment_core.models.status.objectives import ObjectiveStanding, judge
from recruitment_core.models.target.survey_error import GivenCvs, given_cvs

_SETTLING_AGES = 3


@dataclass(frozen=True, repr=False)
class StockStatus(Summarised):
    """The newest counts of a stock, and its objectives.

    Attributes:
        recruits, spawners: Each has the newest `year` and `value`, its 95% range as `low` and `high`, and its `rank`
            `of` so many counts, 1 being the highest. Spawners are None where none were counted.
        objectives: Each has its `name`, `value` and `threshold`, and whether it is `met`: None if too close to call.
        notes: What to beware of.
        issued: The forecasts that updates replaced. Each has its `year_class`, `median`, `low` and `high`, and the
            recruits `observed` since, or None. A year class has the last forecast from before it was counted.
    """

    recruits: Newest
    spawners: Newest | None
    objectives: tuple[ObjectiveStanding, ...]
    notes: tuple[Note, ...]
    issued: tuple[IssuedForecast, ...] = ()
    _lines: tuple[str, ...] = field(default=("Newest counts",), compare=False)

    def summary(self) -> pd.DataFrame:
        """The newest recruits and spawners, and then any objectives, which add a `threshold` and a `verdict`."""
        counts = {"recruits": self.recruits, "spawners": self.spawners}
        rows = [{"quantity": name, **vars(newest)} for name, newest in counts.items() if newest]
        rows += [
            {"quantity": one.name, "year": max(one.years)}
            | {name: getattr(one, name) for name in ("value", "low", "high", "threshold", "verdict")}
            for one in self.objectives
        ]
        return table_of(rows).astype({"rank": "Int64", "of": "Int64"})

    def _heading(self) -> tuple[str, ...]:
        return self._lines


@dataclass(frozen=True, eq=False)
class Status:
    """`series` has the recruits, and then any spawners."""

    record: Record
    series: dict[Counts, Counted]
    objectives: tuple[ObjectiveStanding, ...]
    comment: Comment | None
    notes: tuple[Note, ...]

    @property
    def other_notes(self) -> list[Note]:
        """To go beside a finding, which says itself that the newest counts are thin."""
        return [note for note in self.notes if note != _thin(self.series.values(), 1)]


def stock_status(
    dataset: Dataset,
    *,
    survey_cv: float | Sequence[float | None] | None = None,
    unit: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    leave_out: Iterable[int] = (),
) -> StockStatus:
    """The newest year class and the newest spawners, each with its error and its rank, and the stock's objectives.

    No model is fitted, and zeros count. `estimate_limit` says whether the spawners are too few.

    Args:
        dataset: Year classes, with or without spawners.
        survey_cv: The surveys' coefficient of variation, or the spawners' and the recruits'. By default it comes from
            the data set's standard errors, or else is 0.3, or 0.1 for an assessment's estimates.
        unit: One spatial unit; by default the first.
        first_year, last_year: The earliest and the latest year class to use. By default there is no bound.
        leave_out: Year classes to leave out.

    Returns:
        A `StockStatus`. Its `recruits` and `spawners` each have the newest `year`, `value`, `low`, `high` and `rank`.
        It also has the `objectives`, the forecasts `issued` before updates, and `notes`.

    Raises:
        YearclassError: The data have no years, or no recruits in those chosen.

    Example:
        >>> from recruitment_core import load_dataset, stock_status
        >>> newest = stock_status(load_dataset("michigan-alewife")).recruits
        >>> newest.year, newest.value, newest.rank, newest.of
        (1998, 32.4, 7, 34)
    """
    selection = Selection(unit, first_year, last_year, tuple(sorted(set(leave_out))))
    found = status(dataset, selection, given_cvs(survey_cv))
    spawners = found.series["spawners"].newest if "spawners" in found.series else None
    issued = issued_forecasts(found.record)
    return StockStatus(
        found.series["recruits"].newest, spawners, found.objectives, found.notes, issued, _heading(found)
    )


def _heading(found: Status) -> tuple[str, ...]:
    dataset = found.record.dataset
    dated = {"recruits": dataset.info.year_noun, "spawners": "the year counted"}
    return (
        f"Newest counts of {stock_name(dataset, [found.record.unit or ''])}, with 95% ranges. Rank 1 is the highest.",
        " ".join(f"{short(one.column.label)} by {dated[kind]}." for kind, one in found.series.items()),
    )


def status(dataset: Dataset, selection: Selection, survey_cv: GivenCvs = (None, None)) -> Status:
    """`stock_status`, with the whole of each series."""
    record, notes = one_series(dataset, selection)
    check_selection(dataset, selection)
    found = counted(record, "recruits", survey_cv[1]), counted(record, "spawners", survey_cv[0])
    series = {one.kind: one for one in found if one}
    if "recruits" not in series:
        raise YearclassError(
            f"No {'fish' if dataset.info.all_ages else 'recruits'} were counted in the chosen years. Choose more years."
        )
    objectives = holding_for(dataset.info.objectives, record.unit)
    notes.add(disagreement(dataset) if record.revised else "", "disagreement")
    notes.add(_thin(series.values()), "weak-evidence")
    for one in series.values():
        notes += _doubts(one)
    for objective in objectives:
        notes.add(_unfit(objective, series.get(objective.of)), "caveat")
    judged = tuple(judge(one, series[one.of]) for one in objectives if one.of in series)
    return Status(record, series, judged, comment_on(dataset.info.comments, record.unit), tuple(notes))


def _thin(series: Iterable[Counted], latest: int = RECENT_YEARS) -> str:
    """Of so many `latest` years."""
    parts = []
    for one in series:
        if years := [year for year in one.values.index[one.thin] if year > one.newest.year - latest]:
            classes = f"the {wording.spans(years)} year class{'es' * (len(years) > 1)}"
            parts.append(classes if one.kind == "recruits" else f"the spawners of {wording.spans(years)}")
    return f"Fewer samples than usual lie behind {wording.listed(parts)}." * bool(parts)


def _doubts(series: Counted) -> Notes:
    notes, period = Notes(), series.record.dataset.info.reference_period
    if series.filled[-1]:
        notes.add(f"The {series.kind} of {series.newest.year} rest on a filled-in value.", "filled")
    if series.is_revised:
        counts = series.record.ages[tells_strength(series.record.ages)]
        ages = set(counts.loc[counts["year"] - counts["age"] == series.newest.year, "age"])
        if 0 < len(ages) < _SETTLING_AGES:
            seen = f"The {series.newest.year} year class has been counted only at {wording.ages(ages)}"
            notes.add(f"{seen}, so its strength may yet change a lot.", "weak-evidence")
    if period and series.record.reference(series.kind) is None:
        few = f"{wording.extent(period)} has under {FEWEST_YEARS} counts of {series.kind}"
        notes.add(f"{few}, so it is not their reference period.", "caveat")
    return notes


def _unfit(objective: Objective, series: Counted | None) -> str:
    if series is None:
        return f"“{objective.name}” is not judged, since these years have no {objective.of}."
    was, now = objective.measure, series.column.unit
    changed = f"“{objective.name}” was set in {was}, and the {objective.of} are now in {now or 'no stated unit'}."
    return f"{changed} Check it, and save it again." if was not in ("", now) else ""
