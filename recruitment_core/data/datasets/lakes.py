"""Know a Great Lake by its usual spellings."""

import re
import unicodedata

GREAT_LAKES = ("Superior", "Michigan", "Huron", "Erie", "Ontario")

_NAME = "superior|superieur|michigan|huron|erie|ontario"
_PART = r"(?:(?:north|south|east|west)(?:ern)?|central|main|basin|lakewide|us|usa|canadian|waters)"
_WITH_LAKE = re.compile(rf"\b(?:lakes?|lk|lac|l) ?({_NAME})\b(?: (?:and )?({_NAME})\b(?! waters))?")
# Michigan and Ontario are also a state and a province, so a name without "Lake" must stand alone.
_ALONE = re.compile(rf"(?:{_PART} )*({_NAME}|l[smheo])(?:,? {_PART})*")
_OTHER_LAKE = re.compile(
    rf"\blittle (?=lake)|\b(?:lake|lac)\b(?! (?:{_NAME}|wide)\b)"  # as in "Lake Simcoe, north of Lake Ontario"
    rf"|\b(?!(?:{_PART}|of|in|bay|upper|lower) )\w+ lake (?:michigan|ontario)\b"  # as in "Rice Lake Ontario"
)
_SPELLINGS = {"superieur": "Superior"} | {
    spelling.lower(): lake for lake in GREAT_LAKES for spelling in (lake, f"L{lake[0]}")
}


def great_lake(text: str) -> str | None:
    """One of `GREAT_LAKES`, from "L. Erie", "western Lake Erie", "ERIE" or "LE". None if in any doubt."""
    plain = unicodedata.normalize("NFKD", text.replace("–", "-").replace("(", ",")).encode("ascii", "ignore").decode()
    words = " ".join(re.findall("[a-z0-9]+|,", plain.lower())).replace(" ,", ",")
    if _OTHER_LAKE.search(words):
        return None
    names = [name for pair in _WITH_LAKE.findall(words) for name in pair if name]
    if not names and (alone := _ALONE.fullmatch(words)):
        names = [alone[1]]
    lakes = {_SPELLINGS[name] for name in names}
    return lakes.pop() if len(lakes) == 1 else None
