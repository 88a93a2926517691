"""A stock now, against what was said before its updates: the forecast that was met, and the standings that changed."""

from collections.abc import Sequence
from datetime import date

from recruitment_core.common import wording
from recruitment_core.data.datasets.said import Standing
from recruitment_core.models.shared.issued import issued_forecasts
from recruitment_core.models.status.standings import Compared
from recruitment_core.models.status.stock import Status
from yearclass.findings.issued import FORECAST, OUTCOME, forecast_cell, met_sentence, outcome_cell, range_sentence
from yearclass.findings.origin import in_terms_of, year_title
from yearclass.findings.sentences import finding, short
from yearclass.findings.table import Heading, Table
from yearclass.findings.thin import Thin, labelled, qualified_by_year

_LIMIT = {"below": "probably below", "above": "probably above", "unclear": "unclear", "narrow": "untested"}
_STOOD = Heading("Stood until", "The day of the update, and the versions of the data set and of Yearclass.", False)


def since_finding(status: Status, pairs: Sequence[Compared]) -> list[str]:
    """Empty for a stock that has had no update."""
    recruits, said = status.series["recruits"], []
    for one in issued_forecasts(status.record):
        if one.year_class == recruits.newest.year and one.within is not None:
            thin = recruits.thin_in([one.year_class])
            said = [met_sentence(f"the {one.year_class} year class", recruits.column, one, thin), range_sentence(one)]
    return finding(status.record.dataset, *said, _changes(status, pairs))


def forecasts_table(status: Status) -> Table:
    """Newest first."""
    forecasts, recruits = issued_forecasts(status.record)[::-1], status.series["recruits"]
    counts = [
        "–" if one.observed is None else labelled(wording.number(one.observed), recruits.thin_in([one.year_class]))
        for one in forecasts
    ]
    return Table.of(
        {
            Heading(year_title(status.record.dataset), numeric=False): [str(one.year_class) for one in forecasts],
            FORECAST: map(forecast_cell, forecasts),
            Heading(recruits.column.titled("What came")): counts,
            OUTCOME: map(outcome_cell, forecasts),
            _STOOD: [_stood(one.date, one.version, one.yearclass) for one in forecasts],
        },
        title="Earlier forecasts, and what came",
    )


def standings_table(status: Status, pairs: Sequence[Compared]) -> Table:
    names = (wording.capitalised(in_terms_of(status.record.dataset, _subject(one.now))) for one in pairs)
    return Table.of(
        {
            Heading("Standing", numeric=False): names,
            Heading("Before", numeric=False): [_cell(status, one.then) for one in pairs],
            Heading("Now", numeric=False): [_cell(status, one.now) for one in pairs],
            Heading(_STOOD.text, numeric=False): [
                _stood(one.said.date, one.said.version, one.said.yearclass) for one in pairs
            ],
        },
        title="Standings before the updates, and now",
    )


def _changes(status: Status, pairs: Sequence[Compared]) -> tuple[str, ...]:
    """With fewer and fewer of them named."""
    since = since_text(pairs)
    if not (changed := [one for one in pairs if one.then.verdict != one.now.verdict]):
        return (f"No standing has changed{since}." * bool(pairs),)
    moves = [move_text(one) + since_text([one]) * (not since) for one in changed]
    thin = {year: why for one in changed for year, why in thin_under(status, one.now).items()}
    ways = [
        f"Changed{since}: {'; '.join(moves[:named])}{f'; and {len(moves) - named} more' * (named < len(moves))}."
        for named in range(len(moves), 0, -1)
    ]
    return tuple(qualified_by_year(way, thin) for way in (*ways, f"{wording.counted(len(moves), 'standing')} changed."))


def since_text(pairs: Sequence[Compared]) -> str:
    """As in " since 2019", where all were last judged in one earlier year."""
    years = {one.then.year for one in pairs}
    return f" since {min(years)}" if len(years) == 1 and any(one.then.year < one.now.year for one in pairs) else ""


def move_text(pair: Compared) -> str:
    return f"{_subject(pair.now)} from {_verdict(pair.then)} to {_verdict(pair.now)}"


def thin_under(status: Status, standing: Standing) -> Thin:
    """The thin surveys in any of the years that it is judged on."""
    return status.series[standing.of].thin_in(range(standing.year - standing.span + 1, standing.year + 1))


def _subject(standing: Standing) -> str:
    if standing.kind == "count":
        return "recruitment" if standing.of == "recruits" else "spawners"
    return f"“{short(standing.name)}”" if standing.kind == "objective" else "spawners against their limit"


def _verdict(standing: Standing) -> str:
    return _LIMIT.get(standing.verdict, standing.verdict) if standing.kind == "limit" else standing.verdict


def _cell(status: Status, standing: Standing) -> str:
    text = f"{_verdict(standing).capitalize()} in {standing.year}"
    return labelled(text, thin_under(status, standing))


def _stood(day: date, version: int, yearclass: str) -> str:
    return f"{day} ({f'version {version}' if version else 'as first given'}, Yearclass {yearclass})"
