"""yearclass fetch"""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.data.catalogue import fetch as public
from recruitment_core.data.datasets.public import catalogue
from yearclass.cli.options import AsJson
from yearclass.cli.output import print_json

Mirror = Annotated[
    str | None, typer.Option("--from", metavar="FOLDER", help="Take the files from here, not the internet.")
]


def check_mirror(mirror: str | None) -> None:
    if mirror is not None and "://" not in mirror and not (mirror and Path(mirror).expanduser().is_dir()):
        raise YearclassError(f"There is no folder {mirror!r}. Give --from a folder that holds the public files.")


def fetch(
    ids: Annotated[list[str] | None, typer.Argument(metavar="[ID]...", help="By default, all of them.")] = None,
    mirror: Mirror = None,
    as_json: AsJson = False,
    update: Annotated[bool, typer.Option("--update", help="Take the updates on offer. Your changes stay.")] = False,
) -> None:
    """Download public data sets, check them and build them."""
    check_mirror(mirror)
    total = len(set(ids or catalogue().entries))
    outcomes = []
    wanted = dict.fromkeys(catalogue().entries if update else ())
    for count, outcome in enumerate(public.fetch(ids or (), mirror, wanted), 1):
        outcomes.append(outcome)
        state = {"fetched": "ready", "present": "already here"}.get(outcome.status, outcome.status)
        result = f"{state}. {outcome.message}" if outcome.message else state
        stream = sys.stderr if as_json or outcome.status == "failed" else sys.stdout
        print(f"[{count}/{total}] {outcome.id}: {result}", file=stream, flush=True)
    if as_json:
        print_json([asdict(outcome) for outcome in outcomes])
    if failed := [outcome.id for outcome in outcomes if outcome.status == "failed"]:
        raise YearclassError(f"Not fetched: {wording.listed(failed)}. Mend the causes above and run this again.")
