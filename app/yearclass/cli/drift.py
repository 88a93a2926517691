"""yearclass drift"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from recruitment_core import DriftRun, YearclassError
from recruitment_core.common import wording
from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.models.drift.catches import agreements, read_catches
from recruitment_core.models.drift.files import FlowFiles
from recruitment_core.models.drift.growth import Biology
from recruitment_core.models.drift.idealised import Circulation, Season, Summer
from recruitment_core.models.drift.michigan import fetched_depths
from recruitment_core.models.drift.output import settlement_table, write_trajectories
from recruitment_core.models.drift.release import Release, Site
from recruitment_core.models.drift.run import develop, moment
from recruitment_core.models.drift.transport import track
from yearclass.analyses.drift import Case, Idealised, flow_of, waters
from yearclass.cli.options import AsJson, year_span
from yearclass.cli.output import print_json, print_notes, print_table
from yearclass.findings import drift as findings
from yearclass.runtime.writing import check_target, writing
from yearclass.view import values
from yearclass.view.drift import in_summer, in_year, kinds_of_summer


def drift(
    more: Annotated[list[Path] | None, typer.Argument(metavar="[FILE]...", help="More files, after --flow.")] = None,
    flow: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Model output as NetCDF files or folders of them.")
    ] = None,
    circulation: Annotated[
        Circulation | None, typer.Option(help="Idealised gyres; anticyclonic-small at first.")
    ] = None,
    season: Annotated[Season | None, typer.Option(help="Idealised temperatures; cool at first.")] = None,
    particles: Annotated[int, typer.Option(metavar="N", help="Larvae from each site.")] = Release.particles,
    site: Annotated[
        list[str] | None, typer.Option(metavar="LAT,LON[,KM]", help="A release site, or chicago. May be repeated.")
    ] = None,
    feeding: Annotated[
        float, typer.Option(metavar="P", help="The share of the most that a larva can eat.")
    ] = Biology.feeding,
    settle_length: Annotated[float, typer.Option(metavar="MM")] = Biology.settle_length,
    settle_depth: Annotated[float, typer.Option(metavar="M")] = Biology.settle_depth,
    mortality: Annotated[float, typer.Option(metavar="RATE", help="An instantaneous daily rate.")] = Biology.mortality,
    diffusivity: Annotated[float, typer.Option(metavar="M2/S", help="Horizontal mixing.")] = Release.diffusivity,
    start: Annotated[str | None, typer.Option(metavar="DATE", help="In UTC; by default 1 June.")] = None,
    end: Annotated[str | None, typer.Option(metavar="DATE", help="By default 31 August.")] = None,
    years: Annotated[str | None, typer.Option(metavar="FIRST-LAST|all", help="Make a run for each summer.")] = None,
    summers: Annotated[
        str, typer.Option(metavar="YEAR=KIND,...", help="Idealised summers for years, as in 2010=cyclonic/warm.")
    ] = "",
    seed: Annotated[int, typer.Option(help="Picks the idealised eddies, the mixing and the deaths.")] = Release.seed,
    catches: Annotated[Path | None, typer.Option(metavar="FILE", help="Age-0 catches by sector and year.")] = None,
    trajectories: Annotated[Path | None, typer.Option(metavar="FILE.nc", help="Write the paths as CF NetCDF.")] = None,
    settlement: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write settlement by year.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace files that exist.")] = False,
    as_json: AsJson = False,
) -> None:
    """Follow yellow perch larvae as they drift, grow and settle."""
    places = [*(flow or []), *(more or [])]
    if places and (circulation or season or summers):
        raise YearclassError(
            "--circulation, --season and --summers are for idealised currents. Leave them out, or --flow."
        )
    summer = Summer(circulation or Summer.circulation, season or Summer.season)
    release = Release(
        particles, tuple(map(Site.parse, site or [])), None, moment(start), moment(end), diffusivity, seed
    )
    base = Case(FlowFiles.of(places) if places else Idealised(summer, fetched_depths()), release)
    biology = Biology(feeding, settle_length, settle_depth, mortality)
    caught, notes = read_catches(SourceFile.read(catches)) if catches else ({}, [])
    cases = _yearly(base, years or "all", summers) if years or summers or catches else {None: base}
    files = {
        year: trajectories.with_stem(f"{trajectories.stem}-{year}") if len(cases) > 1 else trajectories
        for year in cases
        if trajectories
    }
    for path in filter(None, [*files.values(), settlement]):
        check_target(path, overwrite=overwrite)

    runs: dict[int, DriftRun] = {}
    for year, case in cases.items():
        with _progress(f"Summer of {year}" if year else "Drifting") as progress:
            run = develop(track(flow_of(case.source, seed), case.release, progress), biology)
        if year in files:
            with writing(files[year]) as staged:
                write_trajectories(run, staged)
            print(f"Wrote {files[year]}", file=sys.stderr)
        runs[year or run.paths.times[0].year] = run.thinned(1)
    if settlement:
        with writing(settlement) as staged:
            staged.write_text(csv_text(settlement_table(runs)), encoding="utf-8-sig")
        print(f"Wrote {settlement}", file=sys.stderr)
        if not places and None in cases:
            notes.append("The table's year is nominal. Give --years or --summers for one that can be joined.")

    found = agreements(caught, runs)
    notes = list(dict.fromkeys([*notes, *(note for run in runs.values() for note in findings.drift_notes(run))]))
    if as_json:
        documents = [{"year": year if places or None not in cases else None} | _json(run) for year, run in runs.items()]
        correlations = [{"sector": one.sector, "years": one.years, "r": asdict(one.r)} for one in found]
        print_json(_together(list(runs.values())) | {"runs": documents, "catches": correlations, "notes": notes})
    elif len(runs) > 1:
        print_table(findings.comparison_table({str(year): run for year, run in runs.items()}))
    else:
        print(*findings.drift_finding(run), findings.origin_line(run), sep="\n")
        for table in (findings.fates_table(run), findings.connectivity_table(run)):
            print()
            print_table(table)
    if found and not as_json:
        print("", *findings.agreement_sentences(run.paths.label, found), sep="\n")
    print_notes(notes)


def _yearly(base: Case, years: str, summers: str) -> dict[int | None, Case]:
    try:
        given = values.summers(summers)
    except ValueError as error:
        raise YearclassError(f"--summers must be {error}.") from None
    kinds, idealised = kinds_of_summer(given), isinstance(base.source, Idealised)
    known = sorted(kinds) if idealised else waters(base.source).years
    wanted = sorted(given) or known
    if years != "all":
        first, last = year_span(f"{years}-{years}" if years.isdigit() else years)
        wanted = list(range(first or min(known, default=0), (last or max(known, default=0)) + 1))
    if (lacking := set(wanted) - set(known)) or not wanted:
        which = wording.spans(lacking) or "any year"
        raise YearclassError(
            f"No kind of summer is known for {which}. Give each, as in --summers 2010=cyclonic/warm."
            if idealised
            else f"The flow does not cover 1 June to 31 August of {which}. Add those files, or choose other years."
        )
    return {year: in_summer(base, kinds[year]) if idealised else in_year(base, year) for year in wanted}


def _together(runs: list[DriftRun]) -> dict[str, Any]:
    days = [day for run in runs for day in run.larvae["days_to_size"].dropna()]
    return {
        "released": sum(run.released for run in runs),
        "fates": {fate: sum(run.fates[fate] for run in runs) for fate in runs[0].fates},
        "mean_days_to_size": sum(days) / len(days) if days else None,
        "idealised": runs[0].paths.label.idealised,
        "approximate_depths": runs[0].paths.label.approximate_depths,
    }


def _json(run: DriftRun) -> dict[str, Any]:
    return _together([run]) | {
        "flow": run.paths.label.name,
        "start": run.paths.times[0].isoformat(),
        "end": run.paths.times[-1].isoformat(),
        "finding": findings.drift_finding(run),
        "mean_days_to_settlement": run.mean("days_to_settlement"),
        "self_recruitment": run.self_recruitment,
        "connectivity": run.connectivity.to_dict("index"),
    }


@contextmanager
def _progress(label: str) -> Iterator[Callable[[float], None]]:
    """A bar on a terminal, where Ctrl+C cancels the run."""
    with typer.progressbar(length=100, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield lambda fraction: bar.update(round(100 * fraction) - bar.pos)
