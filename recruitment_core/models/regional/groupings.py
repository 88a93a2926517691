"""Ways to group spatial units into regions, and their form as text: "Name: West=A,B;East=C,D"."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import quote, unquote

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError

SEARCHED = "Searched"
"""Begins the name of a grouping that a search found, so that it keeps its warning."""


@dataclass(frozen=True)
class Region:
    name: str
    units: tuple[str, ...]


@dataclass(frozen=True)
class Grouping:
    name: str
    regions: tuple[Region, ...]

    @classmethod
    def of(cls, name: str, regions: Mapping[str, Sequence[str]]) -> "Grouping":
        return cls(
            name or " | ".join(regions), tuple(Region(region, tuple(units)) for region, units in regions.items())
        )

    @classmethod
    def parse(cls, text: str) -> "Grouping":
        name, _, body = text.partition(":") if ":" in text.partition("=")[0] else ("", "", text)
        regions: dict[str, list[str]] = {}
        for part in filter(str.strip, body.split(";")):
            region, _, units = part.partition("=")
            members = [unquote(unit.strip()) for unit in units.split(",") if unit.strip()]
            if not region.strip() or not members or unquote(region.strip()) in regions:
                raise YearclassError(
                    f"The grouping cannot be read at {part.strip()[:60]!r}. Give each region once, with its units, "
                    'as in "West=A,B;East=C,D".'
                )
            regions[unquote(region.strip())] = members
        if not regions:
            raise YearclassError('The grouping is empty. Give each region with its units, as in "West=A,B;East=C,D".')
        return cls.of(unquote(name.strip()), regions)

    @property
    def text(self) -> str:
        return f"{_escaped(self.name)}:{self.regions_text}"

    @property
    def regions_text(self) -> str:
        return ";".join(f"{_escaped(region.name)}={','.join(map(_escaped, region.units))}" for region in self.regions)

    @property
    def partition(self) -> frozenset[frozenset[str]]:
        """What is left when the names are taken away."""
        return frozenset(frozenset(region.units) for region in self.regions)

    def checked(self, units: Sequence[str]) -> "Grouping":
        """This grouping in the data set's own spelling. It must hold each of `units` exactly once."""
        spellings = {unit.casefold(): unit for unit in units} | {unit: unit for unit in units}
        regions = {}
        for region in self.regions:
            for unit in region.units:
                if unit not in spellings and unit.casefold() not in spellings:
                    raise YearclassError(
                        f"The grouping {self.name} has an unknown spatial unit, {unit!r}. "
                        + wording.choices(unit, units)
                    )
            regions[region.name] = [spellings.get(unit) or spellings[unit.casefold()] for unit in region.units]
        counts = Counter(unit for members in regions.values() for unit in members)
        for fault, faulty in (
            ("repeats", [unit for unit in units if counts[unit] > 1]),
            ("leaves out", [unit for unit in units if not counts[unit]]),
        ):
            if faulty:
                raise YearclassError(
                    f"The grouping {self.name} {fault} {wording.listed(faulty)}. Put each unit in exactly one region."
                )
        return Grouping.of(self.name, regions)

    def within(self, units: Sequence[str]) -> "Grouping":
        """Without the units that have no usable year, and without any region that this empties."""
        kept = {region.name: [unit for unit in region.units if unit in units] for region in self.regions}
        return Grouping.of(self.name, {name: members for name, members in kept.items() if members})


def _escaped(name: str) -> str:
    return re.sub(r"[%:;=,|]", lambda mark: quote(mark[0], safe=""), name)
