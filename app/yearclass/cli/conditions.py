"""yearclass conditions"""

from typing import Annotated

import typer

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.data.catalogue.conditions import adding, copies
from recruitment_core.data.catalogue.conditions.offer import conditions_for, find_condition, known_lake
from recruitment_core.data.catalogue.conditions.refresh import refresh
from recruitment_core.data.catalogue.conditions.series import build_condition, condition_recipe, meaning
from recruitment_core.data.catalogue.download import Downloader
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.draft import Draft
from yearclass.cli.fetch import Mirror, check_mirror
from yearclass.cli.importing import DryRun, finish
from yearclass.cli.index import Name, series_json
from yearclass.cli.options import AsJson
from yearclass.cli.output import print_json, print_table
from yearclass.findings.conditions import standings_table


def conditions(
    lake: Annotated[str | None, typer.Option(help="The lake to list; or a data set's, if that is asked.")] = None,
    add_to: Annotated[str | None, typer.Option(metavar="ID", help="Add a condition to this data set.")] = None,
    series: Annotated[str | None, typer.Option(metavar="NAME", help="Which, as in ice or level.")] = None,
    months: Annotated[str | None, typer.Option(metavar="5-6", help="By default the series' usual ones.")] = None,
    statistic: Annotated[str | None, typer.Option(metavar="mean|max|min|sum", help="By default the mean.")] = None,
    lag: Annotated[int | None, typer.Option(min=-100, max=100, help="Year t+N goes to year class t.")] = None,
    name: Name = None,
    refreshing: Annotated[
        bool, typer.Option("--refresh", help="With --lake: get the providers' latest files. No data set changes.")
    ] = False,
    update: Annotated[str | None, typer.Option(metavar="ID", help="Accept refreshed values into a data set.")] = None,
    mirror: Mirror = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    """List a Great Lake's ice, level, temperature and climate series, add one to a data set, or refresh them."""
    check_mirror(mirror)
    listing = lake is not None and not add_to
    if [listing, bool(add_to), bool(update)].count(True) != 1 or (refreshing and not listing):
        raise YearclassError("Give one of: --lake L, with or without --refresh; --add-to ID; or --update ID.")
    if not add_to and any(given is not None for given in (series, months, statistic, lag, name)):
        raise YearclassError("--series and its options add a condition to a data set. Give that with --add-to ID.")
    if refreshing and dry_run:
        raise YearclassError("--refresh changes no data set, so it has no dry run. Leave out --dry-run.")

    if add_to:
        stored = saving.open_stored(add_to)
        lake = adding.lake_of(stored, lake)
        if series is None:
            raise YearclassError(f"Say which --series to add: {wording.listed(conditions_for(lake), 'or')}.")
        condition = find_condition(series, lake)
        recipe = condition_recipe(condition, months, statistic, lag or 0, name or "")
        built = build_condition(recipe, copies.latest_copy(condition, Downloader(mirror)), stored)
        draft, summary, more = adding.draft_condition(stored, built), f"Added {built.name}", series_json(built)
        finish(draft, stored, summary, [meaning(recipe)], None, dry_run=dry_run, as_json=as_json, more=more)
    elif update:
        stored = saving.open_stored(update)
        nothing = ["No condition of this data set has newer values. To look for some, use --lake L --refresh."]
        draft = adding.draft_newer(stored) or Draft(stored.dataset, tuple(stored.sources), tuple(nothing))
        finish(draft, stored, adding.ACCEPTED, [], None, dry_run=dry_run, as_json=as_json)
    else:
        lake = known_lake(lake or "")
        faults = refresh(lake, Downloader(mirror)) if refreshing else []
        _print_list(lake, as_json=as_json)
        if faults:
            raise YearclassError("\n".join(faults))


def _print_list(lake: str, *, as_json: bool) -> None:
    standings = [copies.standing(condition) for condition in conditions_for(lake).values()]
    if not as_json:
        print_table(standings_table(standings, with_codes=True))
        return
    print_json(
        [
            {
                **one.condition.model_dump(include={"series", "name", "unit"}),
                "first_year": one.years[0],
                "last_year": one.years[1],
                "fetched": one.fetched and one.fetched.date().isoformat(),
                "refreshed": one.refreshed,
            }
            for one in standings
        ]
    )
