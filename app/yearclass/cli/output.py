"""Print results for a person or a script."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.common.notes import Note, doubts_and_routine
from recruitment_core.data.tables.account import as_list
from yearclass.cli.options import flag
from yearclass.findings.table import Table

MODELS_PRINTED = 17


def print_json(document: object) -> None:
    """Strict JSON: a number that is not finite becomes null."""
    print(json.dumps(json.loads(json.dumps(document), parse_constant=lambda _: None), indent=2))


def fitted_json(dataset: Dataset, n: int, years: list[int]) -> dict[str, Any]:
    """The keys with which every analysis says what it was fitted to."""
    return {"dataset": dataset.id, "origin": dataset.info.origin, "n": n, "years": years}


def opening(account: Sequence[str], *, as_json: bool) -> list[str]:
    """Begin with how the files were read. For JSON, the account is given back instead, to lead the notes."""
    if as_json:
        return list(account)
    for paragraph in account:
        print(paragraph, end="\n\n", file=sys.stderr, flush=True)
    return []


def print_notes(notes: Iterable[str]) -> None:
    sys.stdout.flush()
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def print_reading(working: Iterable[str], notes: Iterable[str], account: Iterable[str]) -> None:
    """What follows a result from a file: any worked tow, the doubts, and then how it was read, in short lines."""
    doubts, routine = doubts_and_routine(notes)
    first = [*filter(None, working), *(f"Note: {with_offer(note)}" for note in doubts)]
    lists = [*map(as_list, account), *[("Also:", tuple(routine))] * bool(routine)]
    rest = [line for head, lines in lists for line in (head, *(f"  {line}" for line in lines))]
    sys.stdout.flush()
    for lines in filter(None, (first, rest)):
        print("", *lines, sep="\n", file=sys.stderr, flush=True)


def with_offer(note: str) -> str:
    if not (isinstance(note, Note) and note.offer):
        return note
    return f'{note} To {wording.mid_sentence(note.offer.label)}, say {flag(note.offer.setting)}="{note.offer.value}".'


def print_table(table: Table) -> None:
    lines = [[heading.text for heading in table.headings], *table.rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = zip(line, widths, table.headings, strict=True)
        print(
            "  ".join(cell.rjust(width) if head.numeric else cell.ljust(width) for cell, width, head in cells).rstrip()
        )


def print_models(table: Table, total: int) -> None:
    print_table(table)
    if total > len(table.rows):
        print(f"{wording.counted(total - len(table.rows), 'more model')}; --json lists them all.")
