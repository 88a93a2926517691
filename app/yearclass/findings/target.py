"""A target in words, and what can still be said of the peak where there is none."""

from collections.abc import Mapping, Sequence

from recruitment_core import Column, Dataset, Interval, SpawnerTarget
from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.models.shared.record import Record
from recruitment_core.models.target.standing import NEAR_PEAK, range_of_share
from recruitment_core.models.target.survey_error import TRIED_CVS
from yearclass.analyses.target import ByCv
from yearclass.findings.origin import in_terms_of
from yearclass.findings.sentences import Vital, rough, rough_amount, short
from yearclass.findings.table import Heading, Table

WORKING = "Working out whether these data can set a target…"
UNFIT = "too few year classes have recruits, or spawners never vary"
IF_RICKER_HELP = (
    "A Ricker curve must rise to a peak and then fall. “If it peaks” marks a value that rests on that alone."
)
NO_TARGET = "These data cannot set a spawner target."
NOT_SAFE = "Even with no target, losing spawners could do harm."

_GRADES = {
    "supported": "Yes",
    "if-ricker": "No: recruitment may not peak",
    "lower-limit": "No: it has no upper bound",
    "none": "No: no peak is seen",
}
_FAR = 0.5


def is_target(peak: SpawnerTarget | None) -> bool:
    return peak is not None and peak.grade == "supported"


def supported_target(peak: SpawnerTarget | None) -> float | None:
    return peak.s_max.estimate if peak and is_target(peak) else None


def short_interval(interval: Interval) -> str:
    """As in "95.8 (58.6 to 262)". An estimate with no upper limit is not quoted, lest it become a target."""
    if interval.estimate is None or interval.low is None:
        return "no peak"
    if interval.high is None:
        return f"at least {wording.number(interval.low)}"
    return f"{wording.number(interval.estimate)} ({wording.number(interval.low)} to {wording.number(interval.high)})"


def proviso(peak: SpawnerTarget) -> str:
    return " if it peaks" if peak.grade == "if-ricker" else ""


def peak_heading(dataset: Dataset) -> str:
    return dataset.spawners.titled(in_terms_of(dataset, "Spawners at the peak"))


def peak_text(peak: SpawnerTarget | None) -> str:
    """The spawners at the peak. A value that rests on the curve's shape never goes without saying so."""
    if peak is None:
        return "–"
    return short_interval(peak.s_max) + proviso(peak)


def peak_label(peak: SpawnerTarget | None, *, in_full: bool) -> str:
    """For the top of a chart."""
    if peak is None or peak.grade == "none":
        return "" if peak is None else "No target: no peak is seen"
    name = "Target" if is_target(peak) else "No target. Spawners at any peak" if in_full else "No target. Peak"
    name = in_terms_of(peak.sample.dataset, name)
    return f"{peak.sample.dataset.spawners.titled(name) if in_full else name}: {peak_text(peak)}"


def grade_text(peak: SpawnerTarget | None) -> str:
    return "–" if peak is None else _GRADES[peak.grade]


def interval_text(interval: Interval, column: Column) -> str:
    """An estimate with its interval and unit, saying so where it is unbounded or does not exist."""
    if interval.estimate is None:
        return "no peak"
    estimate = column.amount(wording.number(interval.estimate))
    if interval.low is None:
        return f"{estimate} (no limits)"
    if interval.high is None:
        estimate_only = f"(estimate {wording.number(interval.estimate)}, no upper limit)"
        return f"at least {column.amount(wording.number(interval.low))} {estimate_only}"
    return f"{estimate} (95% interval {wording.number(interval.low)} to {wording.number(interval.high)})"


def target_sentence(peak: SpawnerTarget | None) -> str:
    """The verdict on one stock."""
    if peak is None or not is_target(peak):
        return NO_TARGET
    dataset = peak.sample.dataset
    alone = f" for {short(peak.sample.units[0])} alone" if len(dataset.units) > 1 and not peak.sample.pooled else ""
    return f"The spawner target{alone} is about {rough_amount(dataset.spawners, peak.s_max.estimate or 0)}."


def least_squares_only(size: str) -> str:
    """`size` is from `too_many_for_targets`."""
    return f"Targets for {size} would take minutes, so only least squares is given."


def target_range(peak: SpawnerTarget) -> Vital:
    return Vital(f"It could be anything from {rough(peak.s_max.low or 0)} to {rough(peak.s_max.high or 0)}.")


def below_any_peak(peak: SpawnerTarget | None, spawners: float | None) -> str:
    """Without a target, spawners can still be too few for 90% of the lowest peak that fits. Otherwise it is empty."""
    if peak is None or is_target(peak) or spawners is None or peak.s_max.estimate is None or peak.s_max.low is None:
        return ""
    share = spawners / peak.s_max.low
    return "far below any peak" if share < _FAR else "below any peak" * (share < range_of_share(NEAR_PEAK)[0])


def no_target_sentence(peak: SpawnerTarget | None, spawners: float | None) -> tuple[str, ...]:
    if peak is None or not (below := below_any_peak(peak, spawners)):
        return (NO_TARGET,)
    said, least = f"No target can be set, but spawners are {below}", peak.s_max.low or 0
    return f"{said} (at least {rough_amount(peak.sample.dataset.spawners, least)}).", f"{said}."


def curve_message(peak: SpawnerTarget | None) -> str:
    if peak is None:
        return "The curve alone cannot say how many spawners are needed."
    if is_target(peak):
        dataset = peak.sample.dataset
        amount = rough_amount(dataset.spawners, peak.s_max.estimate or 0)
        return in_terms_of(dataset, f"Recruitment peaks when spawners are about {amount}.")
    return "These data cannot tell where, or whether, recruitment peaks."


def survey_sentence(peaks: Sequence[SpawnerTarget], lead: str = "Survey error") -> str:
    """How noisy the surveys were taken to be, and on whose word."""
    said = []
    for index in range(2):
        sources = dict.fromkeys(peak.survey_cv_source[index] for peak in peaks)
        said.append(
            wording.listed(
                _cv_text(source, [p.survey_cv[index] for p in peaks if p.survey_cv_source[index] == source])
                for source in sources
            )
        )
    both = said[0] if said[0] == said[1] else f"for spawners, {said[0]}; for recruits, {said[1]}"
    return in_terms_of(peaks[0].sample.dataset, f"{lead}: {both}.")


def survey_notes(peaks: Sequence[SpawnerTarget], remedy: str, subject: str = "the target assumes") -> list[Note]:
    """A caution where the error is assumed, which ends with the `remedy`."""
    if not any("assumed" in peak.survey_cv_source for peak in peaks):
        return []
    record = peaks[0].sample.record
    said = f"Where the data give no standard errors, {subject} a survey CV of {record.assumed_cv}."
    return [Note(f"{in_terms_of(record.dataset, said)} {remedy}", "assumed-error")]


def by_cv_table(dataset: Dataset, stocks: Mapping[str, ByCv]) -> Table:
    """A row for each CV where there is one stock, and otherwise one for each region."""
    assumed = Record(dataset).assumed_cv
    if len(stocks) == 1:
        (tried,) = stocks.values()
        return Table(
            [Heading("CV"), Heading(peak_heading(dataset)), Heading("Usable as a target", numeric=False)],
            [
                [f"{cv}{' (assumed)' * (cv == assumed)}", peak_text(peak), grade_text(peak)]
                for cv, peak in tried.items()
            ],
        )
    return Table(
        [Heading("Region", numeric=False), *(Heading(f"CV {cv}{' (assumed)' * (cv == assumed)}") for cv in TRIED_CVS)],
        [[name, *map(peak_text, tried.values())] for name, tried in stocks.items() if tried],
    )


def _cv_text(source: str, cvs: Sequence[float]) -> str:
    size = " to ".join(dict.fromkeys(wording.round_number(cv, 2) for cv in (min(cvs), max(cvs))))
    return {
        "assumed": f"a CV of {size} is assumed",
        "given": f"a CV of {size}, as you set",
        "data": f"a CV of about {size}, from the data",
    }[source]
