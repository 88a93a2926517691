"""One ZIP of a stock's tables, recipe, methods, results and versions, with the scripts that check them."""

import hashlib
import io
import json
import platform
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import PackageNotFoundError, requires, version
from importlib.resources import files
from typing import Any

import pandas as pd

from recruitment_core import Dataset, YearclassError
from recruitment_core.common.locations import bundled
from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.data.datasets.folder import folder_files
from recruitment_core.data.importing.recipes import StoredSource
from recruitment_core.data.surveys.lineage import lineage_of
from yearclass.exports.briefing import Briefing
from yearclass.exports.bundle.least_squares import least_squares_files
from yearclass.exports.report.blocks import Paragraph, Subheading
from yearclass.exports.report.methods import methods_chapter
from yearclass.exports.results import charts_of, findings_of, tables_of
from yearclass.exports.text import printable

_NOT_SETTINGS = ("data", "checksum", "version")


def write(briefing: Briefing, address: str) -> bytes:
    """Larval drift is left out, since it rests on none of the stock's data."""
    own = replace(briefing, parts=[part for part in briefing.parts if part.page.of_one_stock])
    if not own.answered:
        raise YearclassError("No page has an answer from this stock's data, so a reviewer would have nothing to check.")
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in _contents(own):
            archive.writestr(name, content)
    return stream.getvalue()


def _contents(briefing: Briefing) -> Iterator[tuple[str, str | bytes]]:
    view = briefing.parts[0].view
    for name in ("README.md", "reproduce.py", "refit.R"):
        yield name, (files(__package__) / "files" / name).read_bytes()
    yield "CITATION.cff", (bundled("docs").parent / "CITATION.cff").read_bytes()
    yield "methods.txt", _methods(briefing)
    yield "versions.txt", _versions()
    settings = {key: text for key, text in view.analysis_parameters.items() if key not in _NOT_SETTINGS}
    pages = [part.page.label for part in briefing.parts]
    yield (
        "settings.json",
        _json({"id": view.dataset.id, "checksum": view.dataset.checksum, "pages": pages, "settings": settings}),
    )
    yield "recipe.json", _json(_recipe(view.dataset))
    yield from ((f"data/{name}", content) for name, content in folder_files(view.dataset).items())
    results: dict[str, pd.DataFrame] = {"findings": findings_of(briefing)}
    results |= {f"tables/{name}": table for name, table in tables_of(briefing).items()}
    results |= {f"charts/{name}": chart.numbers for name, chart in charts_of(briefing).items()}
    yield from ((f"results/{name}.csv", csv_text(table)) for name, table in results.items())
    yield from ((f"least-squares/{name}.csv", csv_text(table)) for name, table in least_squares_files(view).items())


def _methods(briefing: Briefing) -> str:
    lines = [briefing.title, briefing.imprint]
    for block in methods_chapter(briefing, "").blocks:
        if isinstance(block, Subheading):
            lines.append(block.text.upper())
        elif isinstance(block, Paragraph):
            lines.append(f"{block.lead} {block.text}".strip())
    doubts = dict.fromkeys(one for part in briefing.answered for one in part.sentences("warning", "caution"))
    lines += ["DOUBTS", *(one for one in doubts if not any(one in line for line in lines))]
    return printable("\n\n".join(lines)) + "\n"


def _versions() -> str:
    """As pip reads them, with Yearclass's own requirements as they are installed here."""
    lines = [f"# Yearclass {version('yearclass')}, on Python {platform.python_version()} and {platform.system()}"]
    needs = (re.split(r"[^\w.-]", need)[0] for need in requires("yearclass") or () if "extra ==" not in need)
    for name in dict.fromkeys(needs):
        with suppress(PackageNotFoundError):  # it is for another platform
            lines.append(f"{name}=={version(name)}")
    return "\n".join(lines) + "\n"


def _recipe(dataset: Dataset) -> dict[str, Any]:
    """The original files may be large, and may hold other species, so each is given by its checksum."""
    lineage = lineage_of(dataset)

    def entry(source: StoredSource) -> dict[str, Any]:
        tows = {"tows": original(source.tows.name, source.tows.stored_as)} if source.tows else {}
        return original(source.name, source.stored_as) | tows | {"recipe": source.recipe.model_dump(exclude_none=True)}

    def original(name: str, stored_as: str) -> dict[str, Any]:
        with suppress(OSError), lineage.originals[stored_as].open("rb") as stream:
            return {"file": name, "sha256": hashlib.file_digest(stream, "sha256").hexdigest()}
        return {"file": name, "sha256": None}

    survey = {"plan": lineage.plan.model_dump(), "files": list(map(entry, lineage.surveyed))} if lineage.plan else None
    columns = {code: column.description for code, column in dataset.info.columns.items() if column.description}
    source = dataset.info.citation or dataset.info.source
    return {"source": source, "columns": columns, "survey": survey, "files": list(map(entry, lineage.own))}


def _json(document: object) -> str:
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"
