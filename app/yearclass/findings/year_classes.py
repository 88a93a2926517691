"""A year class's forecast, in words and a table that the outlook and the early forecast share."""

from collections.abc import Callable, Sequence

from recruitment_core import Column
from recruitment_core.common import wording
from recruitment_core.models.shared.year_classes import STRENGTHS, YearClassForecast
from yearclass.findings.table import PROBABLE, Heading, Table

_LIKELY = 0.5
"""A strength is named only if it is more likely than the other two together."""

_SUREST = 0.95
"""A few dozen year classes cannot vouch for a chance beyond this."""


def strength_chance(chance: float) -> str:
    if chance > _SUREST:
        return f"over {_SUREST:.0%}"
    return f"under {1 - _SUREST:.0%}" if chance < 1 - _SUREST else f"{chance:.0%}"


def recruits_text(recruits: Column, made: YearClassForecast) -> str:
    """As in "130 million (95% range 2.6 to 1,900)"."""
    median, low, high = _rounded(made)
    return f"{recruits.amount(median)} (95% range {low} to {high})"


def lead_sentence(recruits: Column, made: YearClassForecast) -> str:
    said = "could go either way"
    if leaning := _leaning(made):
        said = f"{leaning[0]} {leaning[1]} ({strength_chance(made.chances[leaning[1]])} chance)"
    median, low, high = _rounded(made)
    amounts = f"about {recruits.amount(median)}, and anything from {low} to {high}"
    return f"The {made.year_class} year class {said}: expect {amounts}."


def others_sentences(forecasts: Sequence[YearClassForecast]) -> list[str]:
    groups: dict[str, list[int]] = {}
    for made in forecasts:
        groups.setdefault(" ".join(_leaning(made) or ("is", "uncertain")), []).append(made.year_class)
    parts = [
        f"{wording.spans(years)} {said if len(years) == 1 else said.replace('is ', 'are ').replace('leans', 'lean')}"
        for said, years in groups.items()
    ]
    return [f"Of the others not yet counted, {'; '.join(parts)}."] if parts else []


def forecasts_table(
    recruits: Column, forecasts: Sequence[YearClassForecast], heading: str, remark: Callable[[YearClassForecast], str]
) -> Table:
    """The last column has this `heading`, and a `remark` on each forecast."""
    headings = [
        Heading("Year class", numeric=False),
        Heading(recruits.titled("Median"), "Recruits are as likely to be above it as below."),
        Heading("95% range"),
        Heading("Weak", "The chance of being in the weakest third of the year classes fitted, or of none."),
        Heading("Average"),
        Heading("Strong"),
        Heading(heading, numeric=False),
    ]
    rows = [
        [
            str(made.year_class),
            wording.number(made.median),
            f"{wording.number(made.low)} to {wording.number(made.high)}",
            *(strength_chance(made.chances[strength]) for strength in STRENGTHS),
            remark(made),
        ]
        for made in forecasts
    ]
    return Table(headings, rows)


def _rounded(made: YearClassForecast) -> list[str]:
    return [wording.number(float(f"{value:.2g}"), 2) for value in (made.median, made.low, made.high)]


def _leaning(made: YearClassForecast) -> tuple[str, str] | None:
    """A verb for how likely the likeliest strength is, and that strength."""
    strength = next((strength for strength in STRENGTHS if made.chances[strength] > _LIKELY), None)
    return ("is probably" if made.chances[strength] >= PROBABLE else "leans", strength) if strength else None
