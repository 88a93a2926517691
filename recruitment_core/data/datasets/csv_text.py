"""CSV that is safe to open in a spreadsheet."""

import pandas as pd

_NEEDS_APOSTROPHE = ("=", "+", "-", "@", "\t", "\r", "'")


def csv_text(table: pd.DataFrame) -> str:
    """CSV at full precision. An apostrophe goes before any text that could be taken for a formula."""
    texts = {name: table[name].astype(object).map(_inert) for name in table.select_dtypes(exclude=["number", "bool"])}
    if texts:
        table = pd.DataFrame({name: texts.get(name, table[name]) for name in table})
    return table.to_csv(index=False, header=[str(_inert(name)) for name in table], lineterminator="\n")


def original_text(text: str) -> str:
    """Undo `csv_text`'s apostrophe."""
    return text[1:] if text[:1] == "'" and _inert(text[1:]) == text else text


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_NEEDS_APOSTROPHE) else cell
