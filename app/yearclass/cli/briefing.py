"""yearclass briefing"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

from recruitment_core import YearclassError, load_dataset
from recruitment_core.common import wording
from recruitment_core.data.datasets.listing import listing
from yearclass.runtime.writing import USUAL_ADDRESS, check_target


def briefing(
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The file to write: .docx, .html, .pptx, .xlsx or .zip.")
    ],
    source: Annotated[
        str | None, typer.Argument(metavar="[DATA]", help="A data set's id, or a dashboard link with your settings.")
    ] = None,
    agenda: Annotated[str | None, typer.Option(metavar="NAME", help="An agenda, in place of DATA.")] = None,
    lake: Annotated[str | None, typer.Option(metavar="NAME", help="A lake, for its report, in place of DATA.")] = None,
    address: Annotated[
        str, typer.Option(metavar="URL", help="Where the dashboard runs, for the links back to it.")
    ] = USUAL_ADDRESS,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
    full: Annotated[
        bool, typer.Option("--full", help="Every chart and caution, in slides or a stock's report.")
    ] = False,
) -> None:
    """Write the findings and charts of a stock, a lake or an agenda as a report, slides or a workbook.

    A .zip holds what a reviewer needs to run a stock's analysis again.
    """
    # These bring in Dash, which the other commands start faster without.
    from yearclass.exports import FORMATS, format_of, save
    from yearclass.pages import MEETING
    from yearclass.pages.meeting import lake_briefing
    from yearclass.view import stocks
    from yearclass.view.links import parse_query, read_view

    if format_of(output) not in FORMATS and (agenda, lake) != (None, None):
        raise YearclassError("A reviewer's .zip holds one stock. Give a data set, and not --agenda or --lake.")
    check_target(output, overwrite=overwrite)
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
    save(replace(content, full=full), output, address)
    print(f"Wrote {output}")
