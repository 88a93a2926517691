"""What was forecast before an update, beside what came."""

from recruitment_core.common import wording
from recruitment_core.models.shared.issued import IssuedForecast
from yearclass.findings.sentences import rough
from yearclass.findings.table import Heading

FORECAST = Heading("Forecast (95% range)", "The last outlook from before the year class was counted, as it was then.")
OUTCOME = Heading("Against the range", numeric=False)


def side_of_range(forecast: IssuedForecast) -> str:
    """Of one that can be compared with its count."""
    return "within" if forecast.within else "above" if (forecast.observed or 0) > forecast.high else "below"


def range_sentence(forecast: IssuedForecast) -> str:
    return f"That is {side_of_range(forecast)} the forecast’s range of {rough(forecast.low)} to {rough(forecast.high)}."


def forecast_cell(forecast: IssuedForecast) -> str:
    median, low, high = map(wording.number, (forecast.median, forecast.low, forecast.high))
    return f"{median} ({low} to {high})"


def outcome_cell(forecast: IssuedForecast) -> str:
    if forecast.within is None:
        return "Not yet counted" if forecast.observed is None else "On another scale"
    return side_of_range(forecast).capitalize()
