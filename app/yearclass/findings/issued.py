"""What was forecast before an update, beside what came."""

from recruitment_core import Column
from recruitment_core.common import wording
from recruitment_core.models.shared.issued import IssuedForecast
from yearclass.findings.sentences import rough, rough_amount
from yearclass.findings.table import Heading
from yearclass.findings.thin import Thin, labelled

FORECAST = Heading("Forecast (95% range)", "The last outlook from before the count, as it was then.")
OUTCOME = Heading("Against the range", numeric=False)


def side_of_range(forecast: IssuedForecast) -> str:
    """Of one that can be compared with its count."""
    return "within" if forecast.within else "above" if (forecast.observed or 0) > forecast.high else "below"


def met_sentence(subject: str, recruits: Column, forecast: IssuedForecast, thin: Thin) -> str:
    """As in "The 2021 year class is 390 fish/ha; the forecast was 350"."""
    came = labelled(rough_amount(recruits, forecast.observed or 0), thin)
    return f"{wording.capitalised(subject)} is {came}; the forecast was {rough(forecast.median)}."


def range_sentence(forecast: IssuedForecast) -> str:
    return f"It fell {side_of_range(forecast)} the range of {rough(forecast.low)} to {rough(forecast.high)}."


def forecast_cell(forecast: IssuedForecast) -> str:
    median, low, high = map(wording.number, (forecast.median, forecast.low, forecast.high))
    return f"{median} ({low} to {high})"


def outcome_cell(forecast: IssuedForecast) -> str:
    if forecast.within is None:
        return "Not yet counted" if forecast.observed is None else "On another scale"
    return side_of_range(forecast).capitalize()
