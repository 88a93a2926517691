"""A lake's newest year, in sentences and tables."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.models.status.counted import SIDES, Counted
from recruitment_core.models.status.issued import issued_forecasts
from recruitment_core.models.status.lake import MOST_UNITS, Lake, LakeStock
from yearclass.findings.issued import FORECAST, forecast_cell
from yearclass.findings.origin import SIMULATED, data_end, with_mark
from yearclass.findings.sentences import Vital, Wordings, short, within_limits
from yearclass.findings.table import Heading, Table

_MOST_NAMED = 5
_OF_CATCH = Heading(FORECAST.text, "The last outlook from before the catch was counted, as it was then.")

_TELLING_APART: tuple[Callable[[Dataset], str], ...] = (
    lambda dataset: dataset.info.title,
    lambda dataset: dataset.info.survey.id if dataset.info.survey else dataset.info.source,
    lambda dataset: dataset.id,
)


@dataclass(frozen=True, eq=False)
class Report:
    """A lake under its `name`. The `damaged` data sets cannot be read."""

    name: str
    lake: Lake
    damaged: Sequence[str] = ()

    @cached_property
    def names(self) -> dict[Dataset, str]:
        """The species, and where it has several data sets, the first thing that tells them apart."""
        by_species: dict[str, list[Dataset]] = {}
        for dataset in dict.fromkeys(stock.dataset for stock in self.lake.stocks):
            by_species.setdefault(dataset.info.species.casefold().strip(), []).append(dataset)
        names = {}
        for alike in by_species.values():
            detail = next(way for way in _TELLING_APART if len(set(map(way, alike)) - {""}) == len(alike))
            for dataset in alike:
                species = wording.capitalised(dataset.info.species.strip()) or dataset.id
                names[dataset] = f"{species} ({detail(dataset)})" if alike[1:] else species
        return names

    @property
    def simulated(self) -> bool:
        return any(stock.dataset.info.origin == "simulated" for stock in self.lake.stocks)

    def label(self, stock: LakeStock) -> str:
        return self.names[stock.dataset] + f", {stock.unit}" * (len(stock.dataset.units) > 1)

    def mention(self, dataset: Dataset) -> str:
        """For the middle of a sentence."""
        name, bracket, detail = self.names[dataset].partition(" (")
        return short(f"{wording.mid_sentence(name)}{bracket}{detail}")

    def listed(self, stocks: Sequence[LakeStock], most: int = _MOST_NAMED) -> str:
        names = (self.mention(one.dataset) + f" in {one.unit}" * (len(one.dataset.units) > 1) for one in stocks)
        return wording.listed(names, most=most)

    def marked(self, sentences: Sequence[str]) -> list[str]:
        return [with_mark(one, "simulated data") if self.simulated else one for one in sentences if one]

    def finding(self, *sentences: Wordings) -> list[str]:
        return within_limits(sentences, self.marked)

    def credit(self, stocks: Sequence[LakeStock]) -> str:
        sources = list(filter(None, dict.fromkeys(stock.dataset.info.source.rstrip(".") for stock in stocks)))
        more = f"; and {len(sources) - _MOST_NAMED} more" * (len(sources) > _MOST_NAMED)
        data = f" Data: {'; '.join(sources[:_MOST_NAMED])}{more}." * bool(sources)
        return f"{SIMULATED if self.simulated else self.name}, {wording.counted(len(stocks), 'stock')}.{data}"


def lake_finding(report: Report) -> list[str]:
    """Only the stocks that were counted in the newest year. Year classes lead, and whole catches follow."""
    year, graded = report.lake.year, [stock for stock in report.lake.current if stock.side is not None]
    if not graded:
        return report.finding(f"The stocks counted in {year} have too few counts to call that year weak or strong.")
    leading = [stock for stock in graded if not stock.all_ages] or graded
    others = [stock for stock in graded if stock not in leading]
    named = tuple(_named(report, leading, most) for most in range(_MOST_NAMED + 1, 1, -1))
    if not leading[1:]:
        named = ()
    return report.finding(
        _tally(report, leading),
        Vital(_tally(report, others)[0]) if others else tuple(first for first, _ in named),
        () if others else tuple(second for _, second in named),
    )


def _tally(report: Report, stocks: Sequence[LakeStock]) -> tuple[str, ...]:
    thin = [bool(stock.recruits.thin[-1]) for stock in stocks]
    doubt = ", on a thin survey" if all(thin) else ", partly on thin surveys" if any(thin) else ""
    what, year = "the whole catch" if stocks[0].all_ages else "recruitment", report.lake.year
    start = f"In {year} {what} {'looked' if any(stock.recruits.is_revised for stock in stocks) else 'was'}"
    sides = Counter(stock.side for stock in stocks)
    if len(sides) == 1:
        word = SIDES["recruits"][(stocks[0].side or 0) + 1]
        where = [f"in all {len(stocks)} stocks"] if stocks[1:] else [f"for {report.listed(stocks)}", "in one stock"]
        return tuple(f"{start} {word} {place}{doubt}." for place in where)
    strong, weak = (sides[side] or "none" for side in (1, -1))
    return (
        f"{start} strong in {strong} of {len(stocks)} stocks and weak in {weak}{doubt}.",
        f"{year}: {what} strong in {strong} of {len(stocks)} stocks, weak in {weak}{doubt}.",
    )


def _named(report: Report, stocks: Sequence[LakeStock], most: int) -> tuple[str, str]:
    strong, weak = (report.listed([stock for stock in stocks if stock.side == side], most) for side in (1, -1))
    return f"It was strong for {strong}." * bool(strong), f"It was weak for {weak}." * bool(weak)


def lake_warnings(report: Report) -> list[str]:
    """What the headline rests on, and what it leaves out."""
    lake = report.lake
    thin: dict[str, list[LakeStock]] = {}
    for stock in (stock for stock in lake.current if stock.recruits.thin[-1]):
        thin.setdefault(stock.dataset.info.thin_because.get(str(lake.year), ""), []).append(stock)
    said = [
        f"The {lake.year} survey{f' of {report.listed(stocks, 3)}' * (len(stocks) < len(lake.current))} was thin: "
        f"{why or 'it took fewer samples than usual'}."
        for why, stocks in thin.items()
    ]
    if ended := [stock for stock in lake.stocks if stock.counted_in < lake.year]:
        years = wording.extent([stock.counted_in for stock in ended]).replace("–", " to ")
        said.append(f"That leaves out {wording.counted(len(ended), 'stock')} last counted in {years}.")
    latest = max((stock.status.record for stock in lake.current), key=lambda record: record.last_count)
    return [*said, data_end(latest)]


def objectives_sentence(report: Report) -> list[str]:
    """Of the stocks that are still counted. The table has the others'."""
    verdicts = Counter(one.verdict for stock in report.lake.current for one in stock.status.objectives)
    said = wording.listed(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    return report.marked([Vital(f"Objectives: {said}.")] if verdicts else [])


def omissions(report: Report) -> list[str]:
    """The data sets, or parts of them, that the report does not have."""
    said = [
        f"{name} has {len(dataset.units):,} spatial units, and only the first {MOST_UNITS} are here."
        for dataset, name in report.names.items()
        if len(dataset.units) > MOST_UNITS
    ]
    if ids := [dataset.id for dataset in report.lake.left_out]:
        said.append(f"Left out, with no recruits by year: {wording.listed(ids)}.")
    if report.damaged:
        said.append(f"Cannot be read: {wording.listed(report.damaged)}. See the Data page.")
    return said


def newest_table(report: Report, stocks: Sequence[LakeStock]) -> Table:
    """Of stocks that all have year classes, or all have whole catches. A column with nothing in it is dropped."""
    year, what = ("Year counted", "Whole catch") if stocks[0].all_ages else ("Year class", "Recruits")
    ranks = "The count against the stock's own record, and its rank from the top."
    columns = {
        Heading("Stock", numeric=False): list(map(report.label, stocks)),
        Heading(year, numeric=False): [str(stock.recruits.newest.year) for stock in stocks],
        Heading(what, numeric=False): [_amount(stock.recruits) for stock in stocks],
        _OF_CATCH if stocks[0].all_ages else FORECAST: list(map(_forecast, stocks)),
        Heading("Standing", ranks, numeric=False): list(map(_standing, stocks)),
        Heading("Spawners", numeric=False): [_spawners(stock.status.series.get("spawners")) for stock in stocks],
        Heading("Objectives", numeric=False): list(map(_objectives, stocks)),
    }
    return Table.of({heading: [cell or "–" for cell in cells] for heading, cells in columns.items() if any(cells)})


def _amount(series: Counted) -> str:
    doubts = ["thin survey"] * bool(series.thin[-1]) + ["filled in"] * bool(series.filled[-1])
    return series.column.amount(wording.number(series.newest.value)) + f" ({', '.join(doubts)})" * bool(doubts)


def _forecast(stock: LakeStock) -> str:
    """Of the newest count, unless the counts have been put on another scale since."""
    issued = (one for one in issued_forecasts(stock.status.record) if one.year_class == stock.recruits.newest.year)
    return next((forecast_cell(one) for one in issued if one.within is not None), "")


def _standing(stock: LakeStock) -> str:
    newest = stock.recruits.newest
    if stock.side is None:
        return "Too few counts"
    word = SIDES["recruits"][stock.side + 1].title() + " so far" * stock.recruits.is_revised
    return f"{word}, {newest.rank} of {newest.of}" if newest.value else f"{word}, none caught"


def _spawners(series: Counted | None) -> str:
    if series is None:
        return ""
    side = series.side(series.newest.value)
    return f"{_amount(series)} in {series.newest.year}" + f", {SIDES['spawners'][side + 1]}" * bool(side)


def _objectives(stock: LakeStock) -> str:
    return "; ".join(
        f"{one.name}: {one.verdict}" + " (thin survey)" * stock.status.series[one.of].leans_on_thin(one.years)
        for one in stock.status.objectives
    )
