"""The command line."""

import logging
import os
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from recruitment_core.common.errors import Question, YearclassError
from yearclass.cli import (
    briefing,
    change,
    conditions,
    datasets,
    drift,
    drivers,
    fetch,
    forecast,
    importing,
    index,
    outlook,
    output,
    projection,
    regional,
    reliability,
    worker,
)
from yearclass.cli.options import flag, spread
from yearclass.runtime.settings import settings

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(datasets.datasets)
app.command("import")(spread(importing.import_file))
app.command()(spread(importing.join))
app.add_typer(index.app, name="index")
app.command()(datasets.restore)
app.command()(datasets.delete)
app.command()(fetch.fetch)
app.command()(conditions.conditions)
app.command()(spread(drivers.ricker))
app.command()(spread(change.dlm))
app.command()(spread(regional.regional))
app.command()(spread(reliability.skill))
app.command()(spread(outlook.outlook))
app.command()(spread(forecast.forecast))
app.command("project")(spread(projection.project_command))
app.command()(drift.drift)
app.command()(briefing.briefing)
app.command()(worker.worker)


@app.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes any free one.")] = 8050,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    flows: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Model output for the Larval drift page.")
    ] = None,
    show_version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Fish recruitment for Great Lakes fishery managers. With no command, serve the dashboard."""
    if show_version:
        print(f"Yearclass {version('yearclass')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        from yearclass.server.serve import serve

        if flows:
            if not flows.is_dir():
                raise YearclassError(f"There is no folder {flows}. Give the folder that holds the NetCDF files.")
            os.environ["YEARCLASS_FLOWS"] = str(flows.resolve())
        serve(host, port, open_browser=not no_browser)


def main() -> None:
    output.tolerate_narrow_encodings()
    _log_to_standard_error()
    try:
        settings()  # a faulty one is refused at once
        app(prog_name="yearclass")
    except YearclassError as refusal:
        answer = f' Answer as in {flag(refusal.setting)}="{refusal.example}"' if isinstance(refusal, Question) else ""
        print(f"{refusal}{answer}", file=sys.stderr)
        sys.exit(2)


def _log_to_standard_error() -> None:
    logging.basicConfig(format="%(message)s", level=logging.WARNING)
    # The cache library logs a traceback on the root logger for each damaged entry, which costs the user nothing.
    logging.getLogger().addFilter(lambda record: "cachelib" not in record.pathname)
    logging.getLogger("cachelib").setLevel(logging.ERROR)
    logging.getLogger("flask_caching").setLevel(logging.ERROR)
