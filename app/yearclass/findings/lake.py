"""A lake's newest year, in sentences and tables."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.data.datasets.public import catalogue
from recruitment_core.models.shared.issued import issued_forecasts
from recruitment_core.models.status.counted import SIDES, Counted
from recruitment_core.models.status.lake import MOST_UNITS, Lake, LakeStock, Vote, species_of
from recruitment_core.models.status.objectives import ObjectiveStanding
from yearclass.findings.issued import FORECAST, forecast_cell
from yearclass.findings.origin import SIMULATED, data_end, with_mark
from yearclass.findings.sentences import Vital, Wordings, short, within_limits
from yearclass.findings.table import Heading, Table
from yearclass.findings.thin import THIN, labelled, survey_text

_MOST_NAMED = 5
_THIN_SIGN = "◇"
_OF_CATCH = Heading(FORECAST.text, "The last outlook from before the catch was counted, as it was then.")


def _origin(dataset: Dataset) -> str:
    if dataset.info.survey:
        return wording.capitalised(
            f"{dataset.info.survey.id.replace('-', ' ').removesuffix('survey').strip()} survey".strip()
        )
    return "public" if dataset.id in catalogue().datasets else dataset.info.source


_TELLING_APART: tuple[Callable[[Dataset], str], ...] = (
    lambda dataset: dataset.info.title or _origin(dataset),
    _origin,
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
            by_species.setdefault(species_of(dataset), []).append(dataset)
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

    def has_namesake(self, stock: LakeStock) -> bool:
        """Whether another data set is of its species."""
        return self._per_species[species_of(stock.dataset)] > 1

    @cached_property
    def _per_species(self) -> Counter[str]:
        return Counter(map(species_of, self.names))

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


def species_name(dataset: Dataset) -> str:
    """For the middle of a sentence."""
    return short(wording.mid_sentence(dataset.info.species.strip()) or dataset.id)


def lake_finding(report: Report) -> list[str]:
    """Only the stocks that were counted in the newest year. Year classes lead, and whole catches follow."""
    kinds = [votes for all_ages in (False, True) if (votes := report.lake.votes(all_ages=all_ages))]
    if not kinds:
        year = report.lake.year
        return report.finding(f"The stocks counted in {year} have too few counts to call that year weak or strong.")
    leading, *others = kinds
    named = [_named(report, leading, side) for side in (1, -1) if leading[1:]]
    return report.finding(_tally(report, leading), *(tuple(map(Vital, _tally(report, one))) for one in others), *named)


def _tally(report: Report, votes: Sequence[Vote]) -> tuple[str, ...]:
    stocks = [stock for vote in votes for stock in vote.stocks]
    thin = [bool(stock.recruits.thin[-1]) for stock in stocks]
    doubt = f" ({'partly a ' * (not all(thin))}{THIN})" * any(thin)
    year, *other_years = {stock.recruits.newest.year for stock in stocks}
    subject = f"In {report.lake.year} recruitment" if other_years else f"The {year} year class"
    subject = f"The {report.lake.year} catch of all ages" if stocks[0].all_ages else subject
    start = f"{subject} {'looks' if any(stock.recruits.is_revised for stock in stocks) else 'was'}"
    among, sides = f"{len(votes)} {'species' if _several(votes) else 'stocks'}", Counter(vote.side for vote in votes)
    if len(sides) == 1 and (side := votes[0].side) is not None:
        every = f"in {f'all {among}' if votes[2:] else f'both {among[2:]}'}"
        every += f" counted in {report.lake.year}" * (len(report.lake.current) < len(report.lake.stocks))
        where = [every] if votes[1:] else [f"for {report.listed(stocks)}", "in one stock"]
        return tuple(f"{start} {SIDES['recruits'][side + 1]} {place}{doubt}." for place in where)
    strong, weak = (sides[side] or "none" for side in (1, -1))
    return (
        f"{start} strong in {strong} of {among} and weak in {weak}{doubt}.",
        f"{start} strong in {strong} of {among}{doubt}.",
    )


def _several(votes: Sequence[Vote]) -> bool:
    return len({species_of(vote.stocks[0].dataset) for vote in votes}) > 1


def _named(report: Report, votes: Sequence[Vote], side: int) -> tuple[str, ...]:
    if not (stocks := [vote.stocks[0] for vote in votes if vote.side == side]):
        return ()
    names = [species_name(one.dataset) if _several(votes) else report.listed([one]) for one in stocks]
    lists = (wording.listed(names, most=most) for most in range(_MOST_NAMED + 1, 1, -1))
    whole = " catches" * stocks[0].all_ages
    return tuple(f"{SIDES['recruits'][side + 1].title()}{whole}: {listed}." for listed in lists)


def _thin_warnings(report: Report) -> list[str]:
    """One for each reason. Where the headline has called every count thin, one with no reason adds nothing."""
    year, current = report.lake.year, report.lake.current
    by_reason: dict[str, list[LakeStock]] = {}
    for stock in (stock for stock in current if stock.recruits.thin[-1]):
        by_reason.setdefault(stock.dataset.info.thin_because.get(str(year), ""), []).append(stock)
    if len(by_reason) > 1 and sum(map(len, by_reason.values())) == len(current):
        by_reason.pop("", None)
    said = []
    for reason, stocks in by_reason.items():
        text, which = survey_text({year: reason}), f"{len(stocks)} stocks" if stocks[2:] else report.listed(stocks)
        said.append(text if len(stocks) == len(current) else f"For {which}, {text[0].lower()}{text[1:]}")
    return said


def lake_warnings(report: Report) -> list[str]:
    """What the headline rests on, and what it leaves out."""
    lake = report.lake
    said = _thin_warnings(report)
    votes = (vote for all_ages in (False, True) for vote in lake.votes(all_ages=all_ages))
    if split := dict.fromkeys(species_name(vote.stocks[0].dataset) for vote in votes if vote.side is None):
        said.append(f"The stocks of {wording.listed(split, most=3)} disagree, so count as neither weak nor strong.")
    if ended := [stock.counted_in for stock in lake.stocks if stock.counted_in < lake.year]:
        last, older = max(ended), sum(year < max(ended) for year in ended)
        lately, more = wording.counted(len(ended) - older, "stock"), f", and {older} that ended earlier" * bool(older)
        said.append(f"This leaves out {lately} whose counts ended in {last}{more}.")
    latest = max(lake.current, key=lambda stock: max(one.newest.year for one in stock.status.series.values()))
    return [*said, data_end(latest.status.record)]


def objectives_sentence(report: Report) -> list[str]:
    """Of the stocks that are still counted. The table has the others'."""
    verdicts = Counter(_verdict(stock, one) for stock in report.lake.current for one in stock.status.objectives)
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
    ranks += " “Was” gives a standing from before an update." * any(
        one.then.verdict != one.now.verdict for stock in stocks for one in stock.compared
    )
    recruits = [_amount(stock.recruits, _age(stock) * report.has_namesake(stock)) for stock in stocks]
    columns = {
        Heading("Stock", numeric=False): list(map(report.label, stocks)),
        Heading(year, numeric=False): [str(stock.recruits.newest.year) for stock in stocks],
        **_counts(what, [stock.recruits for stock in stocks], recruits),
        _OF_CATCH if stocks[0].all_ages else FORECAST: list(map(_forecast, stocks)),
        Heading("Standing", ranks, numeric=False): list(map(_standing, stocks)),
        **_counts("Spawners", [stock.status.series.get("spawners") for stock in stocks], list(map(_spawners, stocks))),
        Heading("Objectives", numeric=False): list(map(_objectives, stocks)),
    }
    return Table.of({heading: [cell or "–" for cell in cells] for heading, cells in columns.items() if any(cells)})


def _counts(title: str, series: Sequence[Counted | None], cells: list[str]) -> dict[Heading, list[str]]:
    """A column that is all from thin surveys says so in its heading. Otherwise those cells get the grid's sign."""
    thin = [one is not None and bool(one.thin[-1]) for one in series]
    if sum(thin) == sum(one is not None for one in series):
        return {Heading(labelled(title, any(thin)), numeric=False): cells}
    heading = Heading(title, f"{_THIN_SIGN} marks a {THIN}." * any(thin), numeric=False)
    return {heading: [cell + f"\u00a0{_THIN_SIGN}" * is_thin for cell, is_thin in zip(cells, thin, strict=True)]}


def _amount(series: Counted, after: str = "") -> str:
    return series.column.amount(wording.number(series.newest.value)) + after + " (filled in)" * bool(series.filled[-1])


def _age(stock: LakeStock) -> str:
    age = stock.dataset.info.recruit_age
    return "" if stock.all_ages else ", age not given" if age is None else f" at age {age}"


def _was(stock: LakeStock, kind: str, of: str, name: str = "") -> str:
    """Empty unless an update changed that standing."""
    pairs = (one for one in stock.compared if (one.now.kind, one.now.of, one.now.name) == (kind, of, name))
    return next((f", was {one.then.verdict}" for one in pairs if one.then.verdict != one.now.verdict), "")


def _forecast(stock: LakeStock) -> str:
    """Of the newest count, unless the counts have been put on another scale since."""
    issued = (one for one in issued_forecasts(stock.status.record) if one.year_class == stock.recruits.newest.year)
    return next((forecast_cell(one) for one in issued if one.within is not None), "")


def _standing(stock: LakeStock) -> str:
    newest = stock.recruits.newest
    if stock.side is None:
        return "Too few counts"
    word = SIDES["recruits"][stock.side + 1].title() + " so far" * stock.recruits.is_revised
    rank = f"{newest.rank} of {newest.of}" if newest.value else "none caught"
    return f"{word}, {rank}{_was(stock, 'count', 'recruits')}"


def _spawners(stock: LakeStock) -> str:
    if (series := stock.status.series.get("spawners")) is None:
        return ""
    side, was = series.side(series.newest.value), _was(stock, "count", "spawners")
    return _amount(series, f" in {series.newest.year}") + f", {SIDES['spawners'][side + 1]}{was}" * bool(side or was)


def _objectives(stock: LakeStock) -> str:
    return "; ".join(
        f"{one.name}: {_verdict(stock, one)}{_was(stock, 'objective', one.of, one.name)}"
        for one in stock.status.objectives
    )


def _verdict(stock: LakeStock, objective: ObjectiveStanding) -> str:
    return labelled(objective.verdict, stock.status.series[objective.of].thin_in(objective.years))
