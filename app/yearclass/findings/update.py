"""The preview of an update: the new values with the forecasts that they meet, what was revised, and the doubts."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from recruitment_core import Column
from recruitment_core.common import wording
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.importing.saving import Proposal
from recruitment_core.models.shared.issued import IssuedForecast, issued_forecasts
from recruitment_core.models.shared.record import Record, Selection
from yearclass.findings.data import contents_sentence, counts_sentence
from yearclass.findings.issued import (
    FORECAST,
    OUTCOME,
    forecast_cell,
    met_sentence,
    outcome_cell,
    range_sentence,
    side_of_range,
)
from yearclass.findings.origin import in_terms_of, year_title
from yearclass.findings.sentences import Wordings, finding, rough_amount, short, within_limits
from yearclass.findings.table import Heading, Table
from yearclass.findings.thin import Thin, labelled, qualified, survey_text

_KINDS: tuple[Counts, ...] = ("recruits", "spawners")
_MOST_ROWS, _MOST_UNITS = 6, 30


@dataclass(frozen=True)
class Story:
    """In the order in which it is told.

    Attributes:
        finding: A headline on the new values, and up to two more sentences.
        table: The new values, where there are more than the finding gives.
        revised: What else changes.
        notes: The doubts, and the routine notes that are folded with the `account` of reading.
    """

    finding: list[str]
    table: Table | None
    revised: list[str]
    notes: list[str]
    account: list[str]
    has_new_counts: bool


@dataclass(frozen=True, eq=False)
class _Count:
    """One that an update brings, or revises from what it was `before`. `year` is as the Overview gives it."""

    record: Record
    kind: Counts
    year: int
    value: float
    before: float | None
    forecast: IssuedForecast | None

    @property
    def column(self) -> Column:
        return self.record.dataset.recruits if self.kind == "recruits" else self.record.dataset.spawners

    @property
    def is_revised(self) -> bool:
        """A strength is no count, and every update moves it, so it has a sentence of its own among the changes."""
        return self.before is not None and not (self.kind == "recruits" and self.record.revised)

    @property
    def subject(self) -> str:
        name = f"the {self.year} year class" if self.kind == "recruits" else f"the spawners of {self.year}"
        return name + f" in {short(unit)}" if (unit := self.record.selection.unit) else name

    @property
    def thin(self) -> Thin:
        code = getattr(self.record.dataset.info.roles, self.kind)
        return self.record.thin_in(code, [self.year - self.record.shift(self.kind)])


def update_story(proposal: Proposal) -> Story:
    """Of any proposal. One with no new counts leads with what the data set would hold."""
    draft, dataset = proposal.draft, proposal.draft.dataset
    counts = _counts(proposal)
    new = [one for one in counts if one.before is None]
    recruits = [one for one in new if one.kind == "recruits"]
    contents = [contents_sentence(dataset), *filter(None, [counts_sentence(dataset)])]
    revised, table = [*proposal.changes.sentences, *_largest_revision(counts, lambda one: one.subject)], None
    if len(dataset.units) > 1 and recruits:
        shown = _to_show(recruits)
        said = finding(dataset, *_of_many(shown, "spatial unit", _unit))
        table = _table(shown, {"Unit": list(map(_unit, shown))})
    elif new and len(dataset.units) < 2:
        newest = [max(some, key=_year) for kind in _KINDS if (some := [one for one in new if one.kind == kind])]
        said = finding(dataset, *_of_one(*newest))
        table = _table(recruits[::-1][:_MOST_ROWS], {}) if recruits[1:] else None
    else:
        said, contents = contents, []
    notes = [*draft.notes, *(check.message for check in draft.checks)]
    return Story(said, table, [*revised, *contents], notes, list(draft.account), bool(contents))


def survey_story(proposals: Sequence[Proposal], notes: Sequence[str] = (), account: Sequence[str] = ()) -> Story:
    """Of the stocks that one file updates, with its `notes` and `account`."""
    counts = [one for proposal in proposals for one in _counts(proposal)]
    recruits = [one for one in counts if one.before is None and one.kind == "recruits"]
    noun = proposals[0].draft.dataset.info.year_noun if proposals else "year"
    said, table = [f"This file brings no new {noun}."], None
    if recruits:
        shown, dataset = _to_show(recruits), recruits[0].record.dataset
        sentences = _of_many(shown, "stock", lambda one: wording.mid_sentence(_species(one)))
        said = within_limits(sentences, lambda some: [in_terms_of(dataset, one) for one in some])
        table = _table(shown, {"Stock": list(map(_species, shown))})
    changes = []
    if len(years := {one.year for one in recruits}) > 1 and table:
        changes.append(in_terms_of(recruits[0].record.dataset, f"Adds the {wording.spans(years)} year classes."))
    if added := [one.draft.dataset.info.species for one in proposals if one.stored is None]:
        changes.append(f"Adds {wording.counted(len(added), 'stock')}: {wording.listed(added, most=8)}.")
    return Story(said, table, [*changes, *_revisions(proposals, counts)], list(notes), list(account), bool(recruits))


def _revisions(proposals: Sequence[Proposal], counts: Sequence[_Count]) -> list[str]:
    """The recruits and spawners of all the stocks together, and then whatever else is revised or lost in each."""
    said, others = [], defaultdict(list)
    if revised := [one for one in counts if one.is_revised]:
        stocks = wording.listed(dict.fromkeys(wording.mid_sentence(_species(one)) for one in revised), most=3)
        years = wording.spans(map(_year, revised))
        said.append(f"Revises {wording.counted(len(revised), 'count')} of {stocks}, in {years}.")
        said += _largest_revision(revised, lambda one: f"{one.subject} ({_species(one)})")
    told = {one.record.dataset.id for one in revised if not one.record.revised}
    for proposal in proposals:
        dataset, changes = proposal.draft.dataset, proposal.changes
        for other in changes.losses + changes.revisions * (dataset.id not in told):
            others[other].append(dataset.info.species)
    said += [f"{wording.listed(names, most=4)}: {one[0].lower()}{one[1:]}" for one, names in others.items()]
    return said or ["No earlier count is revised."]


def _counts(proposal: Proposal) -> list[_Count]:
    """The recruits and spawners that are new or revised, in the series that were there already."""
    if proposal.stored is None:
        return []
    old, new = proposal.stored.dataset, proposal.to_store
    if not (old.years and new.years) or bool(old.units) != bool(new.units):
        return []
    found = []
    for unit in new.units[:_MOST_UNITS] if len(new.units) > 1 else [None]:
        record = Record(new, Selection(unit))
        forecasts = {one.year_class: one for one in issued_forecasts(record) if one.within is not None}
        for kind in (kind for kind in _KINDS if getattr(old.info.roles, kind) and getattr(new.info.roles, kind)):
            was = Record(old, Selection(unit)).counts(getattr(old.info.roles, kind)).to_dict()
            now = record.counts(getattr(new.info.roles, kind))
            for row, value in zip(now.index.tolist(), now.tolist(), strict=True):
                if row not in was or abs(value - was[row]) > 1e-9 * value:
                    forecast = forecasts.get(row) if kind == "recruits" else None
                    found.append(_Count(record, kind, row + record.shift(kind), value, was.get(row), forecast))
    return found


def _of_one(first: _Count, *others: _Count) -> list[str]:
    """The newest recruits, or else spawners."""
    said = [_amount_sentence(first)]
    if first.forecast:
        said = [met_sentence(first.subject, first.column, first.forecast, first.thin), range_sentence(first.forecast)]
    return [*said, survey_text(first.thin), *map(_amount_sentence, others)]


def _amount_sentence(count: _Count) -> str:
    verb = "is" if count.kind == "recruits" else "are"
    amount = rough_amount(count.column, count.value)
    return qualified(f"{wording.capitalised(count.subject)} {verb} {amount}.", count.thin)


def _to_show(recruits: Sequence[_Count]) -> list[_Count]:
    """Newest first: each series' newest, and any earlier one that meets a forecast."""
    newest = {(one.record.dataset.id, _unit(one)): one for one in sorted(recruits, key=_year)}.values()
    return sorted((one for one in recruits if one.forecast or one in newest), key=_year, reverse=True)


def _of_many(counts: Sequence[_Count], noun: str, name: Callable[[_Count], str]) -> list[Wordings]:
    """Of the newest year class in several stocks or spatial units, and of the forecasts that any missed."""
    newest = [one for one in counts if one.year == counts[0].year]
    judged = [(one, one.forecast) for one in newest if one.forecast]
    thin = {year: lacking for one in newest for year, lacking in one.thin.items()}
    said = labelled(f"The {newest[0].year} year class is in for {wording.counted(len(newest), noun)}", thin)
    if judged:
        within = sum(bool(forecast.within) for _, forecast in judged)
        share = "all" if within == len(newest) > 1 else f"{within} of {len(judged)}"
        said += f"; {share} fell within the forecast’s range"
    return [f"{said}.", survey_text(thin), _misses(counts, name)]


def _misses(counts: Sequence[_Count], name: Callable[[_Count], str]) -> Wordings:
    """By name, or else by number."""
    missed = [(one, side_of_range(one.forecast)) for one in counts if one.forecast and not one.forecast.within]
    names, is_dated = defaultdict(list), any(one.year < counts[0].year for one, _ in missed)
    for one, side in missed:
        names[f"{side.capitalize()} the range" + f" in {one.year}" * is_dated].append(short(name(one)))
    named = " ".join(f"{lead}: {wording.listed(some, most=3)}." for lead, some in names.items())
    years = wording.spans(one.year for one, _ in missed)
    return (named, f"The range missed {wording.counted(len(missed), 'count')}, in {years}.") if missed else ""


def _table(counts: Sequence[_Count], names: dict[str, list[str]]) -> Table:
    dataset = counts[0].record.dataset
    columns = {Heading(text, numeric=False): cells for text, cells in names.items()} | {
        Heading(year_title(dataset), numeric=False): [labelled(str(one.year), one.thin) for one in counts],
        Heading("New value"): [one.column.amount(wording.number(one.value)) for one in counts],
    }
    if any(one.forecast for one in counts):
        columns[FORECAST] = [forecast_cell(one.forecast) if one.forecast else "–" for one in counts]
        columns[OUTCOME] = [outcome_cell(one.forecast) if one.forecast else "–" for one in counts]
    return Table.of(columns)


def _largest_revision(counts: Sequence[_Count], name: Callable[[_Count], str]) -> list[str]:
    """By its ratio."""
    revised = [
        (abs(one.value - one.before) / (one.value + one.before), one.before, one)
        for one in counts
        if one.before is not None and one.is_revised
    ]
    if not revised:
        return []
    _, before, most = max(revised, key=lambda item: item[0])
    digits = next((n for n in range(3, 12) if wording.number(before, n) != wording.number(most.value, n)), 12)
    was, now = (wording.round_number(value, digits) for value in (before, most.value))
    lead = "The largest revision is to" if revised[1:] else "The revised count is"
    return [in_terms_of(most.record.dataset, f"{lead} {name(most)}, from {was} to {most.column.amount(now)}.")]


def _unit(count: _Count) -> str:
    return str(count.record.selection.unit)


def _year(count: _Count) -> int:
    return count.year


def _species(count: _Count) -> str:
    return count.record.dataset.info.species
