"""A year class's forecast, in words and a table that the outlook and the early forecast share."""

from collections.abc import Callable, Sequence

from recruitment_core import Column
from recruitment_core.common import wording
from recruitment_core.models.shared.year_classes import STRENGTHS, YearClassForecast
from yearclass.findings.sentences import Vital, Wordings, rough, rough_amount
from yearclass.findings.table import PROBABLE, Heading, Table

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


def forecast_sentences(recruits: Column, made: YearClassForecast) -> list[Wordings]:
    """The verdict leads if there is one, and otherwise the amount."""
    (_, low, high), about, year = _rounded(made), rough_amount(recruits, made.median), made.year_class
    if not made.middle[1]:
        return [f"Expect none from the {year} year class.", Vital(f"It could be anything from 0 to {high}.")]
    if verdict := probable_strength(made):
        return [
            f"The {year} year class is {verdict}.",
            amount_expected(recruits, made),
        ]
    return [
        (
            f"Expect about {about} from the {year} year class, and anything from {low} to {high}.",
            expectation(recruits, made),
        ),
        Vital("These data cannot tell whether it will be weak or strong."),
    ]


def amount_expected(recruits: Column, made: YearClassForecast) -> Vital:
    """To follow a headline that names the year class."""
    _, low, high = _rounded(made)
    return Vital(f"Expect about {rough_amount(recruits, made.median)}, and anything from {low} to {high}.")


def probable_strength(made: YearClassForecast) -> str:
    """As in "probably weak" or "probably not strong". Empty where the chances earn neither."""
    sure = [strength for strength in STRENGTHS if made.chances[strength] >= PROBABLE]
    ruled_out = [strength for strength in ("weak", "strong") if made.chances[strength] <= 1 - PROBABLE]
    if sure:
        return f"probably {sure[0]}"
    return f"probably not {min(ruled_out, key=lambda strength: made.chances[strength])}" if ruled_out else ""


def expectation(recruits: Column, made: YearClassForecast) -> str:
    _, low, high = _rounded(made)
    return (
        f"For {made.year_class}, expect about {rough_amount(recruits, made.median)}, and anything from {low} to {high}."
    )


def chances_message(made: YearClassForecast) -> str:
    weak, average, strong = (strength_chance(made.chances[strength]) for strength in STRENGTHS)
    return f"The chances for {made.year_class} are {weak} weak, {average} average and {strong} strong."


def forecasts_table(
    recruits: Column, forecasts: Sequence[YearClassForecast], heading: str, remark: Callable[[YearClassForecast], str]
) -> Table:
    """The last column has this `heading`, and a `remark` on each forecast."""
    headings = [
        Heading("Year class", numeric=False),
        Heading(recruits.titled("Median"), "Recruits are as likely to be above it as below."),
        Heading("95% range"),
        Heading("Weak", "The chance of being in the weakest third of past year classes, or of none."),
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
    return [rough(value) for value in (made.median, made.low, made.high)]
