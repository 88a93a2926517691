"""Print results for a person or a script."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from recruitment_core import Dataset
from recruitment_core.common import wording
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
