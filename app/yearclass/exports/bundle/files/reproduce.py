"""Fit every model again from the files beside this script, and say whether the report's numbers come out the same.

    python reproduce.py

It needs Yearclass installed. It works in an empty folder of its own, so it can read no stored data or earlier result.
The exit status is 1 if anything differs.
"""

import json
import os
import shutil
import sys
import tempfile
from dataclasses import replace
from difflib import ndiff
from pathlib import Path

import pandas as pd

from recruitment_core import load_dataset
from yearclass.notebook import stock_report

HERE = Path(__file__).resolve().parent


def main(home: Path) -> int:
    os.environ["YEARCLASS_HOME"] = str(home)
    os.environ.pop("YEARCLASS_REDIS_URL", None)
    shutil.copytree(HERE / "data", home / "datasets" / "under-review")
    asked = json.loads((HERE / "settings.json").read_text(encoding="utf-8"))
    dataset = replace(load_dataset("under-review"), id=asked["id"])
    intact = dataset.checksum == asked["checksum"]
    print(f"The data {'are' if intact else 'are NOT'} those that the report was made from.\n")

    report = stock_report(dataset, asked["pages"], **asked["settings"])
    for question, findings in report.summary().groupby("question", sort=False):
        print(question, *(f"  {sentence}" for sentence in findings["finding"]), sep="\n")

    found = {"findings": report.summary()} | {f"tables/{name}": table for name, table in report.tables.items()}
    reported = {f"tables/{path.stem}" for path in (HERE / "results" / "tables").glob("*.csv")}
    print()
    same = [agrees(name, found.get(name, pd.DataFrame())) for name in dict.fromkeys([*found, *sorted(reported)])]
    print(
        "\nEvery headline number is reproduced." if intact and all(same) else "\nThe results DIFFER from the report's."
    )
    return 0 if intact and all(same) else 1


def agrees(name: str, found: pd.DataFrame) -> bool:
    """To the digits that the report prints."""
    path = HERE / "results" / f"{name}.csv"
    reported = pd.read_csv(path, dtype=str, keep_default_na=False) if path.exists() else pd.DataFrame()
    changes = [line for line in ndiff(lines(reported), lines(found)) if line[0] in "-+"]
    print(f"{name}: {'DIFFERS (- reported, + found)' if changes else 'the same'}", *changes, sep="\n  ")
    return not changes


def lines(table: pd.DataFrame) -> list[str]:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return [" | ".join(str(cell).lstrip("'") for cell in row) for row in [table.columns, *table.to_numpy()]]


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        sys.exit(main(Path(folder)))
