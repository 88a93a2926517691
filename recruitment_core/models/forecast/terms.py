"""Which column or series plays which part in a forecast."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.datasets.dataset import STATIONS, Column, Dataset, named_as_condition
from recruitment_core.data.tables.vocabulary import TERM_NAMES, plainly_named
from recruitment_core.models.forecast.larvae import Weighting
from recruitment_core.models.shared.record import STATION_MEAN, Selection

WEIGHTED, RAW = "survey", STATION_MEAN
"""The codes of the two indices that come from a data set's stations."""

WINDOWS: dict[str, Sequence[int]] = {name[:3]: [month] for month, name in enumerate(wording.MONTHS, 1)} | {
    "JFM": (1, 2, 3),
    "AMJ": (4, 5, 6),
    "JAS": (7, 8, 9),
    "JFMA": (1, 2, 3, 4),
    "MJ": (5, 6),
    "Year": range(1, 13),
}

_INDICES = {
    WEIGHTED: Column(name="Weighted larval index", unit="per station"),
    RAW: Column(name="Raw larval index", unit="per station"),
}


@dataclass(frozen=True)
class Terms:
    """Each is a column's code, a monthly series (whose window is searched), or one window, as in "wind:May"."""

    larvae: str
    predator: str | None = None
    temperature: str | None = None
    linear: tuple[str, ...] = ()

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.larvae, self.predator, self.temperature, *self.linear)))


@dataclass(frozen=True)
class ForecastSettings:
    """None leaves the threshold year or the order to the search. `fill_from` stands in for a missed survey."""

    terms: Terms
    threshold_year: int | None = None
    ar_order: int | None = None
    selection: Selection = field(default_factory=Selection)
    weighting: Weighting = field(default_factory=Weighting)
    fill_from: str | None = None
    zero_larvae: float | None = None


def larval_choices(dataset: Dataset) -> tuple[str, ...]:
    return (*((WEIGHTED, RAW) if STATIONS in dataset.companions else ()), *dataset.predictors)


def usual_term(dataset: Dataset, role: str) -> str | None:
    """The data set's own choice for a role, or else a guess."""
    own = dataset.info.forecast
    if own and own.larvae in larval_choices(dataset):
        code: str | None = getattr(own, role)
        return code if code in (own.larvae, *dataset.predictors) or split_window(dataset, code or "") else None
    if role == "larvae" and STATIONS in dataset.companions:
        return WEIGHTED
    return plainly_named([*dataset.predictors, *(dataset.info.series if role == "temperature" else ())], role)


def usual_series(dataset: Dataset) -> tuple[str, ...]:
    """The monthly series that are linear terms unless the user says otherwise."""
    linear = dataset.info.forecast.linear if dataset.info.forecast else ()
    return tuple(code for code in linear if split_window(dataset, code))


def choose_terms(
    dataset: Dataset,
    larvae: str | None = None,
    predator: str | None = None,
    temperature: str | None = None,
    linear: Iterable[str] | None = None,
) -> Terms:
    """Once `larvae` is named, only named terms are used. Until then None takes the data set's own, and "" none."""
    if larvae is None:
        usual = {role: usual_term(dataset, role) for role in TERM_NAMES}
        if (larvae := usual["larvae"]) is None:
            codes = [code for code in dataset.predictors if not named_as_condition(dataset, code)]
            remedy = wording.choices("", codes) if codes else "Add one, such as an age-0 catch."
            question = f"Which column of {dataset.id} is the index of larvae or young of the year? {remedy}"
            raise Question(question, "larvae", "COLUMN")
        predator = usual["predator"] if predator is None else predator
        temperature = usual["temperature"] if temperature is None else temperature
        if linear is None:
            known = [*dataset.info.roles.predictors, *usual_series(dataset)]
            linear = [code for code in known if code not in (*usual.values(), predator, temperature)]
    terms = Terms(
        larvae if larvae in larval_choices(dataset) else dataset.find_predictors([larvae])[0],
        dataset.find_predictors([predator])[0] if predator else None,
        _find(dataset, temperature) if temperature else None,
        tuple(dict.fromkeys(_find(dataset, name) for name in ([linear] if isinstance(linear, str) else linear or ()))),
    )
    if twice := [code for code in terms.codes if terms.codes.count(code) > 1]:
        raise YearclassError(f"{describe(dataset, twice[0]).name} has two parts in the forecast. Give it one.")
    return terms


def split_window(dataset: Dataset, code: str) -> tuple[str, str] | None:
    """The monthly series and its window, which is empty if it is to be searched. None for a column."""
    series, _, window = code.partition(":")
    return (series, window) if series in dataset.info.series and code not in dataset.predictors else None


def window_name(window: str) -> str:
    months = WINDOWS[window]
    return "Annual" if len(months) == 12 else wording.months(months[0], months[-1])


def describe(dataset: Dataset, code: str) -> Column:
    if parts := split_window(dataset, code):
        column = dataset.info.series[parts[0]]
        return (
            column.model_copy(update={"name": f"{window_name(parts[1])} {wording.mid_sentence(column.name)}"})
            if parts[1]
            else column
        )
    return _INDICES[code] if code in _INDICES and code not in dataset.predictors else dataset.column(code)


def _find(dataset: Dataset, name: str) -> str:
    if not (parts := split_window(dataset, name)):
        try:
            return dataset.find_predictors([name])[0]
        except YearclassError:
            choices = wording.choices(name, [*dataset.predictors, *dataset.info.series])
            raise YearclassError(f"{dataset.id} has no column or monthly series called {name!r}. {choices}") from None
    window = next((known for known in ("", *WINDOWS) if known.casefold() == parts[1].casefold()), None)
    if window is None:
        raise YearclassError(f"There is no window called {parts[1]!r}. " + wording.choices(parts[1], WINDOWS))
    return f"{parts[0]}:{window}" if window else parts[0]
