"""What a drift run found, in sentences and tables. Each carries the marks of its flow."""

from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.models.drift.catches import Agreement
from recruitment_core.models.drift.flow import FlowLabel
from recruitment_core.models.drift.idealised import Summer
from recruitment_core.models.drift.michigan import SECTORS
from recruitment_core.models.drift.report import FEEDING_LEVELS, SETTLE_LENGTHS, Sensitivity, by_sector
from recruitment_core.models.drift.run import FATES, DriftRun
from recruitment_core.models.published import published_drift
from yearclass.findings.origin import with_mark
from yearclass.findings.sentences import Vital, Wordings, within_limits
from yearclass.findings.table import Heading, Table

_SETTLED = Heading("Settled", "The share of all the larvae released.")


def marked(label: FlowLabel, sentences: Sequence[str]) -> list[str]:
    """The first has the whole mark, and the rest its first part, since each may be quoted alone."""
    marks = [label.mark, *[label.mark.partition(",")[0]] * len(sentences)]
    return [with_mark(s, mark) if mark else s for s, mark in zip(sentences, marks, strict=False)]


def percent(share: float) -> str:
    return "under 1%" if 0 < share < 0.005 else "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"


def day_name(run: DriftRun, row: int) -> str:
    time, short = run.paths.times[row], len(run.paths.times) <= 2
    year = "" if run.paths.label.idealised else f" {time.year}"
    return f"{time.day} {wording.MONTHS[time.month - 1]}{year}" + (f", {time:%H:%M}" if short else "")


def source_line(label: FlowLabel, released: int, name: str | None = None) -> str:
    """`name` stands in for the flow's, where several are shown."""
    name = label.name if name is None else name
    flow = f"{wording.capitalised(label.mark)}; no hindcast. {name}" if label.mark else f"Modelled drift in {name}"
    return f"{flow.rstrip('. ')}. n\u00a0=\u00a0{released:,}."


def origin_line(run: DriftRun) -> str:
    label, biology = run.paths.label, run.biology
    depths = "depths approximated from the shore" if label.approximate_depths else "GLERL's depths"
    flow = f"Idealised currents in Lake Michigan, with {depths}: a mechanism, not a hindcast."
    return (
        f"{flow if label.idealised else f'Model output {label.name}: not an observation.'} "
        f"{day_name(run, 0)} to {day_name(run, -1)}; feeding level {biology.feeding:g}."
    )


def drift_finding(run: DriftRun, others: Sequence[float] | None = None) -> list[str]:
    """`others` are the shares that settle with other eddies."""
    sites = run.paths.release.sites
    place = f"at {len(sites)} sites" if len(sites) > 1 else f"at {sites[0].label}"
    if len(sites) == 1 and sites[0].name:
        place = sites[0].name[0].lower() + sites[0].name[1:]
    share = wording.capitalised(percent(run.settled_share)) if len(run.settled) else "None"
    ends = [percent(extreme([*(others or ()), run.settled_share])) for extreme in (min, max)]
    sentences: list[Wordings] = [
        (
            f"{share} of the modelled perch larvae hatched {place} settle by {day_name(run, -1)}.",
            f"{share} of the modelled perch larvae settle by {day_name(run, -1)}.",
        ),
        Vital(f"With other eddies it is {ends[0]} to {ends[1]}." * (ends[0] != ends[1])),
        coast_message(run) if run.self_recruitment is not None else "",
        rest_message(run),
        growth_message(run),
    ]
    return within_limits(sentences, partial(marked, run.paths.label))


def coast_message(run: DriftRun) -> str:
    counts = by_sector(run)["settled"]
    if not counts.sum():
        return "None of the larvae settle."
    if len(counts) == 1 or counts.idxmax() == "Elsewhere":
        return f"{wording.capitalised(percent(run.settled_share))} of the larvae settle."
    leaders = [_sector(str(code)) for code in counts.index[counts == counts.max()] if code != "Elsewhere"]
    return f"More settle in {wording.listed(leaders, most=2)} than anywhere else."


def rest_message(run: DriftRun) -> str:
    """What became of most of those that did not settle."""
    rest = {fate: count for fate, count in run.fates.items() if count and fate != "settled"}
    if not rest:
        return "All the larvae settle."
    fate = max(rest, key=rest.__getitem__)
    verb = {"offshore": "are big enough but still over deep water", "too_small": "are still too small"}
    verb |= {"lethal_heat": "are killed by heat", "starved": "starve", "other_mortality": "die of other causes"}
    return f"By the end, {percent(rest[fate] / run.released)} {verb.get(fate, 'leave the area that the flow covers')}."


def growth_message(run: DriftRun) -> str:
    size, days = f"{run.biology.settle_length:g} mm", run.mean_days_to_size
    return f"Larvae take {days:.0f} days on average to reach {size}." if days else f"None reach {size}."


def drift_notes(run: DriftRun) -> list[Note]:
    label, biology = run.paths.label, run.biology
    idealised = (
        "These currents and temperatures are idealised. They show how circulation can decide where larvae settle, "
        "and say nothing about any real year. Their eddies are arbitrary, and move the results."
    )
    approximate = "Depths are approximated from the distance to shore, and depth decides where a larva can settle."
    settling = f"One settles when it is {biology.settle_length:g} mm long and over less than"
    return [
        *[Note(idealised, "simulated")] * label.idealised,
        *[Note(approximate)] * label.approximate_depths,
        *run.notes,
        Note(f"Larvae do not swim, and all find the same food. {settling} {biology.settle_depth:g} m of water."),
        *[Note("Nothing eats them, so the share that settles is no survival rate.")] * (not biology.mortality),
    ]


def fates_table(run: DriftRun) -> Table:
    headings = [Heading(_titled("Fate", run.paths.label), numeric=False), Heading("Larvae"), Heading("Share")]
    return Table(headings, [[FATES[f], f"{n:,}", percent(n / run.released)] for f, n in run.fates.items() if n])


def connectivity_table(run: DriftRun) -> Table:
    counts, released = run.connectivity[by_sector(run).index], run.larvae["site"].value_counts(sort=False)
    at_home = (run.settled["sector"] == run.settled["home"]).groupby(run.settled["site"], observed=False).mean()
    headings = [
        Heading(
            _titled("Released at", run.paths.label), "Sectors give the share of its larvae that settle there.", False
        ),
        *(Heading(SECTORS[str(sector)]) for sector in counts),
        Heading("All"),
        Heading("Self-recruitment", "The share of its settled larvae that stayed in the sector where they hatched."),
    ]
    rows = [
        [
            str(site),
            *(percent(count / total) for count in (*row, sum(row))),
            "none" if pd.isna(home) or run.self_recruitment is None else percent(home),
        ]
        for (site, *row), total, home in zip(counts.itertuples(), released, at_home, strict=True)
    ]
    return Table(headings, rows)


def sensitivity_sentence(run: DriftRun, varied: Sensitivity) -> list[str]:
    feeding, length = run.biology.feeding, run.biology.settle_length
    by_food = [percent(varied.settled[level, length][-1]) for level in (FEEDING_LEVELS[0], FEEDING_LEVELS[-1])]
    by_size = [percent(varied.settled[feeding, size][-1]) for size in (SETTLE_LENGTHS[0], SETTLE_LENGTHS[-1])]
    sentences = [
        f"The share that settles is {by_food[0]} at a feeding level of 0.4, and {by_food[1]} at 1.",
        f"It is {by_size[0]} if larvae can settle at 30 mm, and {by_size[1]} if they must wait until 50 mm.",
    ]
    return marked(run.paths.label, sentences)


def sensitivity_table(label: FlowLabel, varied: Sensitivity) -> Table:
    levels, lengths = (sorted({key[part] for key in varied.settled}) for part in (0, 1))
    explained = "The share of the most that a larva can eat. The cells give the share that settles."
    return Table(
        [Heading(_titled("Feeding level", label), explained, False), *(Heading(f"At {mm:g} mm") for mm in lengths)],
        [[f"{level:g}", *(percent(varied.settled[level, mm][-1]) for mm in lengths)] for level in levels],
    )


def comparison_table(runs: Mapping[str, DriftRun]) -> Table:
    tables = {name: by_sector(run)["settled"] / run.released for name, run in runs.items()}
    sectors = [sector for sector in SECTORS if any(sector in table for table in tables.values())]
    headings = [
        Heading(_titled("Summer", next(iter(runs.values())).paths.label), numeric=False),
        _SETTLED,
        *(Heading(sector, f"{SECTORS[sector]}." * (SECTORS[sector] != sector)) for sector in sectors),
        Heading("Days to size"),
        Heading("Days to settle"),
    ]
    rows = [
        [
            name,
            percent(run.settled_share),
            *(percent(tables[name].get(sector, 0)) for sector in sectors),
            *(_days(run.mean(column)) for column in ("days_to_size", "days_to_settlement")),
        ]
        for name, run in runs.items()
    ]
    return Table(headings, rows)


def published_table() -> Table:
    paper = published_drift()
    headings = [
        Heading("Year (as published)", f"Table 3 of {paper.source}, from their hindcast. It is not our result.", False),
        Heading("Summer", numeric=False),
        *map(Heading, ("Settled", "Days to 30 mm", "Days to settle", "Length at settlement (mm)")),
    ]
    rows = [
        [
            f"{y.year}",
            Summer.parse(y.summer).name,
            f"{y.settled}%",
            *map(str, (y.days_to_size, y.days_to_settlement, y.length)),
        ]
        for y in paper.years
    ]
    return Table(headings, rows)


def agreement_sentences(label: FlowLabel, found: Sequence[Agreement]) -> list[str]:
    sentences = []
    for one in found:
        start, years = f"In {_sector(one.sector)}, ", wording.counted(len(one.years), "year")
        if one.r.estimate is None or one.r.low is None or one.r.high is None or one.weakest is None:
            reason = "the catch or the settlement never varies" if len(one.years) > 3 else "at least 4 are needed"
            sentences.append(f"{start}there is no correlation to give: it has {years} with both, and {reason}.")
            continue
        link = "rise with" if one.r.low > 0 else "fall with" if one.r.high < 0 else "show no clear link with"
        r, low, high, least = map(wording.decimal, (one.r.estimate, one.r.low, one.r.high, one.weakest[1]))
        sentences.append(
            f"{start}catches {link} modelled settlement over {years}: r = {r}, 95% interval {low} to {high}, and "
            f"{least} without {one.weakest[0]}."
        )
    return marked(label, sentences)


def _sector(code: str) -> str:
    return "the northern basin" if code == "North" else f"the {SECTORS[code]} sector"


def _titled(heading: str, label: FlowLabel) -> str:
    return f"{heading} ({label.mark})" if label.mark else heading


def _days(value: float | None) -> str:
    return "none" if value is None else f"{value:.0f}"
