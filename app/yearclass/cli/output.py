"""Print results for a person or a script."""

import codecs
import io
import json
import sys
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.models.skill.scores import Trial
from recruitment_core.models.skill.verdict import best_rule
from yearclass.findings.scores import scored
from yearclass.findings.table import Table

MODELS_PRINTED = 17


def print_json(document: object) -> None:
    """Strict JSON: a number that is not finite becomes null."""
    print(json.dumps(json.loads(json.dumps(document), parse_constant=lambda _: None), indent=2))


def fitted_json(dataset: Dataset, n: int, years: list[int]) -> dict[str, Any]:
    """The keys with which every analysis says what it was fitted to."""
    return {"dataset": dataset.id, "origin": dataset.info.origin, "n": n, "years": years}


def trial_json(trial: Trial) -> dict[str, Any]:
    predicted = {method: band.centre.tolist() for method, band in trial.predicted.items()}
    return {
        "years": trial.years.tolist(),
        "observed": trial.observed.tolist(),
        "predicted": predicted,
        **{str(name): scores.to_dict() for name, scores in trial.table.items()},
    }


def hindcast_json(trial: Trial) -> dict[str, Any]:
    ratios = {row.method: row.ratio and asdict(row.ratio) for row in scored(trial)}
    return trial_json(trial) | {"best_rule": best_rule(trial), "ratio": ratios}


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


def tolerate_narrow_encodings() -> None:
    """Output sent to a file on Windows is cp1252, which has no minus sign. It must never be lost."""

    def nearest(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return "".join("-" if mark in "−–" else "?" for mark in error.object[error.start : error.end]), error.end

    codecs.register_error("yearclass-nearest", nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="yearclass-nearest")
