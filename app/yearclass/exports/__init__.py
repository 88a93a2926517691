"""A briefing as a file to take away."""

from importlib import import_module

from yearclass.exports.briefing import Briefing

__all__ = ["FORMATS", "Briefing", "export"]

FORMATS = {"html": "Briefing to read or print (HTML)", "pptx": "Slides (PowerPoint)", "xlsx": "Workbook (Excel)"}
_WRITERS = {"html": "document", "pptx": "slides", "xlsx": "workbook"}


def export(briefing: Briefing, suffix: str, address: str) -> bytes:
    """`address` is where the dashboard runs, for the links back to it. A writer is imported only when it is needed."""
    writer = import_module(f"{__name__}.{_WRITERS[suffix]}")
    return bytes(writer.write(briefing, address.rstrip("/")))
