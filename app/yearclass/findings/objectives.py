"""A committee's objectives and its comment, in words."""

from recruitment_core.common import wording
from recruitment_core.data.datasets.objectives import Comment
from recruitment_core.models.status.objectives import ObjectiveStanding
from recruitment_core.models.status.stock import Status
from yearclass.findings.origin import marked
from yearclass.findings.overview import subject_text
from yearclass.findings.sentences import Vital
from yearclass.findings.table import Heading, Table
from yearclass.findings.thin import labelled

_VERDICT_HELP = "It is too close to call where the 95% range that the survey's error allows holds the threshold."


def objective_sentences(status: Status) -> list[str]:
    said = [f"“{one.name}”: {one.verdict}. {against_threshold(status, one)}" for one in status.objectives]
    return marked(status.record.dataset, list(map(Vital, said)))


def against_threshold(status: Status, objective: ObjectiveStanding) -> str:
    """As in "The 2017–2021 year classes averaged 2.22 fish/ha, against at least 4.17." A threshold is never rounded."""
    years, amount = objective.years, status.series[objective.of].column.amount(wording.number(objective.value))
    verb = "averaged" if years[1:] else "was" if objective.of == "recruits" else "were"
    span = f" ({_range(objective)})" * (objective.verdict == "too close to call")
    missed = f" That is only {len(years)} of its {objective.span} years." * (len(years) < objective.span)
    if (series := status.series[objective.of]).thin_in(years):
        how = "includes" if not series.leans_on_thin(years) else "leans on" if years[1:] else "rests on"
        missed += f" It {how} a thin survey."
    threshold = wording.round_number(objective.threshold)
    return f"{subject_text(objective.of, years)} {verb} {amount}{span}, against at least {threshold}.{missed}"


def objectives_table(status: Status) -> Table:
    objectives = status.objectives
    return Table.of(
        {
            Heading("Objective", numeric=False): [one.name for one in objectives],
            Heading("Verdict", _VERDICT_HELP, numeric=False): [one.verdict.capitalize() for one in objectives],
            Heading("On", numeric=False): [status.series[one.of].column.label for one in objectives],
            Heading("Years counted", numeric=False): [
                labelled(wording.spans(one.years), status.series[one.of].thin_in(one.years)) for one in objectives
            ],
            Heading("Mean (95% range)"): [f"{wording.number(one.value)} ({_range(one)})" for one in objectives],
            Heading("At least"): [wording.round_number(one.threshold) for one in objectives],
            Heading("Source", numeric=False): [one.source or "–" for one in objectives],
        }
    )


def comment_heading(comment: Comment) -> str:
    return f"Comment of {comment.date.day} {wording.MONTHS[comment.date.month - 1]} {comment.date.year}:"


def comment_sentence(comment: Comment) -> Vital:
    return Vital(f"{comment_heading(comment)} “{comment.text}”")


def _range(objective: ObjectiveStanding) -> str:
    return f"{wording.number(objective.low)} to {wording.number(objective.high)}"
