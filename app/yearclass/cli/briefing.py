"""yearclass briefing"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

from recruitment_core import YearclassError, load_dataset
from recruitment_core.common import wording
from recruitment_core.data.datasets.listing import listing


def briefing(
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write: .html, .pptx or .xlsx.")],
    source: Annotated[
        str | None, typer.Argument(metavar="[DATA]", help="A data set's id, or a dashboard link with your settings.")
    ] = None,
    agenda: Annotated[str | None, typer.Option(metavar="NAME", help="An agenda, in place of DATA.")] = None,
    lake: Annotated[str | None, typer.Option(metavar="NAME", help="A lake, for its report, in place of DATA.")] = None,
    address: Annotated[
        str, typer.Option(metavar="URL", help="Where the dashboard runs, for the links back to it.")
    ] = "http://127.0.0.1:8050",
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
    full: Annotated[bool, typer.Option("--full", help="Slides of every chart and caution, not ten at most.")] = False,
) -> None:
    """Write the findings and charts of a stock, a lake or an agenda as a document, slides or a workbook."""
    # These bring in Dash, which the other commands start faster without.
    from yearclass.exports import FORMATS, export
    from yearclass.pages import MEETING
    from yearclass.pages.meeting import lake_briefing
    from yearclass.view import stocks
    from yearclass.view.links import parse_query, read_view

    if (suffix := output.suffix.lower().removeprefix(".")) not in FORMATS:
        raise YearclassError(f"{output.name} is not a kind of briefing. End its name with .html, .pptx or .xlsx.")
    if output.exists() and not overwrite:
        raise YearclassError(f"{output} exists already. Choose another name, or add --overwrite.")
    if sum(given is not None for given in (source, agenda, lake)) != 1:
        raise YearclassError("Give either a data set, as in michigan-alewife, or --agenda NAME, or --lake NAME.")
    if agenda is not None:
        content = MEETING.agenda_briefing(agenda)
    elif lake is not None:
        if not (found := stocks.in_lake(listing(), lake)):
            known = sorted(set(map(stocks.lake_name, listing())))
            raise YearclassError(f"No data set is from a lake called {lake[:80]!r}. {wording.choices(lake, known)}")
        content = lake_briefing(read_view({"data": found[0].id})[0])
    elif source is not None:
        view, problems = read_view(
            parse_query(urlsplit(source).query) if "?" in source else {"data": load_dataset(source).id}
        )
        if problems:
            raise YearclassError(f"Nothing was written. {' '.join(problems)}")
        content = MEETING.stock_briefing(view)
    try:
        output.write_bytes(export(replace(content, full=full), suffix, address))
    except OSError as error:
        raise YearclassError(f"{output} cannot be written ({error.strerror}). Close it, or choose another.") from error
    print(f"Wrote {output}")
