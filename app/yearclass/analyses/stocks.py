"""Several stocks side by side, by their summed weights."""

from dataclasses import dataclass
from typing import Literal

from recruitment_core import Dataset, YearclassError, list_datasets, load_dataset
from recruitment_core.data.datasets.public import catalogue
from recruitment_core.models.dlm.comparison import DlmSettings
from recruitment_core.models.published import PublishedWeights, is_stock, published_weights
from recruitment_core.models.ricker.comparison import RickerSettings
from recruitment_core.models.shared.record import Selection
from yearclass.analyses.change import awaited_dlm_models
from yearclass.analyses.drivers import ricker_models

Method = Literal["dlm", "ricker"]


@dataclass(frozen=True, eq=False)
class Stock:
    """A data set, or one of its spatial units."""

    dataset: Dataset
    unit: str | None = None

    @property
    def key(self) -> str:
        return f"{self.dataset.id}/{self.unit}" if self.unit else self.dataset.id


@dataclass(frozen=True, eq=False)
class Weighed:
    """Summed weights by each predictor's plain name, and the first and last year behind them."""

    stock: Stock | PublishedWeights
    weights: dict[str, float]
    years: tuple[int, int] | None


def stocks_of(dataset: Dataset) -> list[Stock]:
    return [Stock(dataset, unit) for unit in dataset.units[:50] or [None]]


def comparable() -> list[Stock | PublishedWeights]:
    stocks = (stock for dataset in list_datasets() if dataset.years for stock in stocks_of(dataset))
    return [*stocks, *published_weights().values()]


def with_its_papers(stock: Stock) -> list[Stock | PublishedWeights]:
    """A stock that has years, and the published weights for its lake and species."""
    papers = [table for table in published_weights().values() if is_stock(table.stock, stock.dataset.info)]
    return [stock, *papers] if stock.dataset.years else []


def find_stock(key: str) -> Stock | PublishedWeights:
    if key in published_weights():
        return published_weights()[key]
    dataset_id, _, unit = key.partition("/")
    dataset = load_dataset(dataset_id)
    if unit and unit not in dataset.units:
        raise YearclassError(f"{dataset_id} has no spatial unit {unit!r}.")
    return Stock(dataset, unit or next(iter(dataset.units), None))


def weigh(stock: Stock | PublishedWeights, method: Method) -> Weighed:
    """Each data set with its own predictors and all its years. Spawners are in nearly every model, so are left out."""
    if isinstance(stock, PublishedWeights):
        return Weighed(stock, {stock.names[code]: weight for code, weight in stock.importance.items()}, stock.years)
    dataset, selection = stock.dataset, Selection(stock.unit)
    predictors = dataset.info.roles.predictors
    models = (
        awaited_dlm_models(dataset, DlmSettings(predictors, selection=selection))
        if method == "dlm"
        else ricker_models(dataset, RickerSettings(predictors, selection=selection))
    )
    # A public data set that was fetched long ago may have an older name for a column.
    public = (
        entry.info.columns if (entry := catalogue().entries.get(dataset.id)) and entry.info and entry.reserved else {}
    )
    weights = {public.get(code, dataset.column(code)).name: models.importance[code] for code in predictors}
    return Weighed(stock, weights, (models.years[0], models.years[-1]) if models.years else None)
