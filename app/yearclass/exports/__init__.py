"""A briefing as a file to take away."""

from importlib import import_module
from pathlib import Path

from recruitment_core import YearclassError
from recruitment_core.common import files, wording
from yearclass.exports.briefing import Briefing
from yearclass.runtime.writing import writing

__all__ = ["FORMATS", "STOCK_FORMATS", "Briefing", "export", "format_of", "save"]

FORMATS = {
    "docx": "Report (Word)",
    "html": "Report to read or print (HTML)",
    "pptx": "Slides (PowerPoint)",
    "xlsx": "Workbook (Excel)",
}
STOCK_FORMATS = FORMATS | {"zip": "Files for a reviewer (ZIP)"}
_WRITERS = {"docx": "report.word", "html": "report.web", "zip": "bundle.archive", "pptx": "slides", "xlsx": "workbook"}


def export(briefing: Briefing, suffix: str, address: str) -> bytes:
    """`address` is where the dashboard runs, for the links back to it. A writer is imported only when it is needed."""
    writer = import_module(f"{__name__}.{_WRITERS[suffix]}")
    return bytes(writer.write(briefing, address.rstrip("/")))


def format_of(path: Path) -> str:
    if (suffix := path.suffix.lower().removeprefix(".")) not in STOCK_FORMATS:
        endings = wording.listed((f".{one}" for one in STOCK_FORMATS), "or")
        raise YearclassError(f"{path.name} is not a kind of briefing. End its name with {endings}.")
    return suffix


def save(briefing: Briefing, path: Path, address: str) -> None:
    content = export(briefing, format_of(path), address)
    with writing(path) as staged:
        files.write(staged, content)
