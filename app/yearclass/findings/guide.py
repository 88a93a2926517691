"""The manager's guide, which is also where each term gets its definition."""

import re
from functools import cache

from recruitment_core.common.locations import bundled


@cache
def guide_text() -> str:
    return (bundled("docs") / "guide.md").read_text(encoding="utf-8")


def anchor(heading: str) -> str:
    """As GitHub makes it, so that one link works there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@cache
def definitions() -> dict[str, str]:
    """From the table under "Words", by each lower-case name in its first column."""
    rows = re.findall(r"^\| (.+?) \| (.+?) \|$", guide_text().partition("\n## Words\n")[2], re.MULTILINE)[1:]
    return {name: meaning for names, meaning in rows for name in names.lower().split(", ")}


def find_terms(text: str, seen: set[str]) -> list[tuple[str, str]]:
    """The text in pieces, each with its definition or with none. Those `seen` already are not given again."""
    pieces, start = [], 0
    for found in _terms().finditer(text):
        if (meaning := definitions()[found[1].lower()]) not in seen:
            seen.add(meaning)
            pieces += [(text[start : found.start()], ""), (found[0], meaning)]
            start = found.end()
    return [piece for piece in (*pieces, (text[start:], "")) if piece[0]]


@cache
def _terms() -> re.Pattern[str]:
    names = "|".join(map(re.escape, sorted(definitions(), key=len, reverse=True)))
    return re.compile(rf"(?<!times as )\b({names})(?:e?s)?\b", re.IGNORECASE | re.ASCII)
