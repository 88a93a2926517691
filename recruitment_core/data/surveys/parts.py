"""Which rows of the catches belong to a part, and which might."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.indices.choosing import differs_within
from recruitment_core.data.records.catches import OF_FISH
from recruitment_core.data.records.every_species import label_key
from recruitment_core.data.records.unlabelled import cannot_tell
from recruitment_core.data.tables.ages import Age, age_written
from recruitment_core.data.tables.cells import is_same, quoted
from recruitment_core.data.tables.names import in_full, rejoined, words

_FROM_AGE = re.compile(r"(\d\d?) ?\.\.")


@dataclass(frozen=True, eq=False)
class Share:
    """The share of each row's catch that counts, and the rows whose label leaves that open.

    A part that chooses tows, as a season does, has the `rows` of those.
    """

    counted: Floats
    open: Mask | None = None
    rows: Mask | None = None


class Labels:
    """A column that may keep the young and the adults apart. A blank is the last of its `texts`."""

    def __init__(self, rows: pd.DataFrame, column: str) -> None:
        self.column, self._rows = column, rows
        codes, found = pd.factorize(rows[label_key(column)])
        self.texts = [*map(str, found), ""]
        self.codes = np.where(codes < 0, len(found), codes)
        are_codes = not re.fullmatch(r"(.* )?ages?( (?!code|cd).*)?", words(column))
        ages = {text: age_written(text) for text in self.texts if not (are_codes and text.isdigit())}
        self.ages: dict[str, Age] = {text: age for text, age in ages.items() if age}

    def matching(self, labels: str, setting: str, notes: list[str]) -> list[str]:
        if least := _FROM_AGE.fullmatch(labels):
            asked, found = [], [text for text, age in self.ages.items() if age.age >= int(least[1])]
        else:
            known = {text.casefold() for text in self.texts}
            asked = rejoined([one.strip() for one in labels.split(",")], lambda one: one.casefold() in known)
            found = [text for text in self.texts if any(is_same(one, text) for one in asked)]
        if not found:
            held = sorted(filter(None, self.texts))
            fault = f"No fish has {quoted(labels)} in “{self.column}”. {wording.choices(labels, held)}"
            raise Question(fault, setting, f"{self.column}=A,B")
        if absent := [one for one in asked if not any(is_same(one, text) for text in found)]:
            notes.append(f"No fish has {in_full(absent, 'or')} in “{self.column}”.")
        return found

    def among(self, texts: list[str]) -> Mask:
        """For each row."""
        return np.isin(self.texts, texts)[self.codes]

    def share(self, wanted: list[str], oldest: int = -1) -> Share:
        passes = self.among(wanted)
        if not (OF_FISH.fullmatch(words(self.column)) or differs_within(pd.Series(passes), self._rows["tow"])):
            return Share(passes.astype(float), rows=passes)
        is_open = cannot_tell(self.column, [text for text in wanted if text in self.ages], oldest)
        return Share(passes.astype(float), ~passes & self.among(list(filter(is_open, self.texts))))

    def in_place_of(self, wanted: list[str]) -> list[str]:
        """The labels found only in years that have none of those `wanted`, which they may be new names for."""
        years = self._rows["year"].to_numpy()
        usual = set(np.unique(self.codes[np.isin(years, np.unique(years[self.among(wanted)]))]).tolist())
        ours = {self.ages[text][:2] for text in wanted if text in self.ages}
        others = (text for code, text in enumerate(self.texts[:-1]) if code not in usual)
        return [text for text in others if text not in self.ages or not ours or self.ages[text][:2] in ours]
