"""A survey's recruits, spawners and counts at age for each species, and which species make a stock."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.intervals import Mask
from recruitment_core.data.datasets.dataset import FEWEST_YEARS
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.indices.annual import AnnualIndex
from recruitment_core.data.records.unlabelled import MANY, MOST
from recruitment_core.data.surveys import species
from recruitment_core.data.surveys.parts import Labels, Share
from recruitment_core.data.surveys.recipe import Part, Plan
from recruitment_core.data.surveys.tally import Count, Tally
from recruitment_core.data.tables.ages import Age
from recruitment_core.data.tables.names import in_full

_OFTEN = 0.5
"""A series is worth keeping if it caught fish in this share of its years."""

_SOME = 0.05
_WORDS = {"recruits": "young", "spawners": "adults"}


@dataclass(frozen=True, eq=False)
class Series:
    """`fish` says which they are, as in "age 2+". `fault` is why it is not worth keeping, if it is not."""

    index: AnnualIndex
    fish: str
    fault: str
    caveats: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class OfSpecies:
    """`series` has the "recruits" and any "spawners". `at_age` is the table of counts at age, if there are ages."""

    name: str
    series: Mapping[Counts, Series]
    at_age: pd.DataFrame | None


class SurveySeries:
    """`all_ages` says that every fish stands for the young, and that nobody has given them an age."""

    def __init__(self, rows: pd.DataFrame, settings: Mapping[str, str], plan: Plan) -> None:
        self.plan, self.tally, self._parts = plan, (tally := Tally(rows, settings)), plan.parts
        self._labels = {column: Labels(tally.rows, column) for column in plan.marking}
        self._wanted = {
            fish: self._labels[part.column].matching(part.labels, f"{fish}_from", tally.notes)
            for fish, part in self._parts.items()
            if part.column
        }
        self._counts = {
            fish: tally.count(self._share(fish, part), may_fail=fish == "recruits")
            for fish, part in self._parts.items()
        }
        self._at_age: dict[Age, Count] = {}
        by_setting = {"min_length", "max_length"} & settings.keys()
        whole = self._parts["recruits"] == Part() or self._counts["recruits"].rows is not None
        self._is_whole = whole and not by_setting
        self.all_ages = self._is_whole and plan.recruit_age is None
        self._check_parts()

    def fault(self, name: str, fish: Counts = "recruits") -> str:
        """Why a species' series is not worth keeping. Empty if it is."""
        count, one = self._counts[fish], self.tally.names.index(name)
        told, word = count.told[:, one], self._word(fish)
        seen, hidden = int((told & (count.caught[:, one] > 0)).sum()), int((~told).sum())
        if not species.is_one_species(name) and fish == "recruits":
            return "it is not one species of fish"
        if seen >= max(_OFTEN * told.sum(), min(FEWEST_YEARS, _OFTEN * len(told))) and seen:
            return ""
        if hidden > seen:
            return f"the file seldom says which of them are the {word}"
        return f"the {word} were caught in {f'only {seen}' if seen else 'none'} of {wording.counted(len(told), 'year')}"

    def of(self, names: Sequence[str], plus_groups: Mapping[str, int] = {}) -> list[OfSpecies]:
        """`plus_groups` has, by `species.key_of`, the oldest age of each stock that is stored already."""
        places = [self.tally.names.index(name) for name in names]
        ages = {one: self._ages_of(one, plus_groups.get(species.key_of(self.tally.names[one]))) for one in places}
        wanted = [(count, one) for one in places for count in (*self._counts.values(), *ages[one].values())]
        indices, found = iter(self.tally.indices(wanted)), []
        for name, one in zip(names, places, strict=True):
            series = {
                fish: Series(next(indices), self._which(fish, one), self.fault(name, fish), self._caveats(fish, one))
                for fish in self._counts
            }
            found.append(OfSpecies(name, series, self._table(one, {age: next(indices) for age in ages[one]})))
        return found

    @cached_property
    def recruits_are_one_age(self) -> bool:
        ages = self._ages("recruits", self._wanted.get("recruits", []))
        return {age[:2] for age in ages} == {(self.plan.recruit_age, False)}

    def _word(self, fish: Counts) -> str:
        return "fish" if self.all_ages and fish == "recruits" else _WORDS[fish]

    def _share(self, fish: Counts, part: Part) -> Share | None:
        if not part.column:
            return self.tally.between(part.cut_offs) if part.cut_offs else None
        labels, wanted = self._labels[part.column], self._wanted[fish]
        share = labels.share(wanted)
        if share.open is None or not (others := labels.in_place_of(wanted)):
            return share
        if others := [one for one in others if not any(one in known for known in self._wanted.values())]:
            self.tally.notes.append(
                f"Some years have {in_full(others)} in “{part.column}”, and none of {in_full(wanted, 'or')}. If any "
                f"means the same, add it to the labels of the {_WORDS[fish]}."
            )
        return Share(share.counted, share.open | labels.among(others))

    def _check_parts(self) -> None:
        notes, young = self.tally.notes, self._ages("recruits", self._wanted.get("recruits", []))
        if young and not self.recruits_are_one_age:
            notes.append(
                f"The young are {in_full(self._wanted['recruits'])}, yet were placed as fish of age "
                f"{self.plan.recruit_age}. Check their age, or the year classes will be wrong."
            )
        if "spawners" in self._parts and not self.all_ages and self._parts_overlap():
            notes.append("Some fish count both as young and as adults. Check which are which.")
        if any(part.cut_offs for part in self._parts.values()) and len(self.tally.names) > 1:
            notes.append("The same lengths were used for every species. Leave out any that they do not suit.")

    def _parts_overlap(self) -> bool:
        """Known only where one column, or the lengths, mark both. Fish that were not measured are shared out."""
        young, adults = self._parts["recruits"], self._parts["spawners"]
        in_both = self._counts["recruits"].catch * self._counts["spawners"].catch > 0
        if young.cut_offs and adults.cut_offs:
            return bool(in_both[self.tally.rows["length"].to_numpy() > 0].any())
        return bool(young.column and young.column == adults.column and in_both.any())

    def _ages(self, fish: Counts, texts: Iterable[str]) -> list[Age]:
        """Empty unless each label is an age."""
        labels = self._labels.get(self._parts[fish].column)
        ages = [labels.ages.get(text) for text in texts] if labels else []
        return [] if None in ages else list(filter(None, ages))

    @cached_property
    def _by_label(self) -> dict[str, dict[str, np.ndarray]]:
        """By column and label, the catch of each year and species. It has the labels that are ages or are wanted."""
        whole, wanted = self.tally.count().catch, {text for texts in self._wanted.values() for text in texts}
        return {
            column: {text: self.tally.yearly(whole * labels.among([text])) for text in {*labels.ages, *wanted}}
            for column, labels in self._labels.items()
        }

    def _usual_labels(self, fish: Counts, one: int) -> list[str]:
        """Those wanted, without a wider group of ages that this species has in only a few of its years."""
        labels, wanted = self._labels[self._parts[fish].column], self._wanted[fish]
        years = {text: np.count_nonzero(self._by_label[labels.column][text][:, one]) for text in wanted}
        groups = [text for text in wanted if text in labels.ages and labels.ages[text].plus]
        usual = max(groups, key=lambda text: self._by_label[labels.column][text][:, one].sum(), default=None)
        rare = [text for text in groups if usual and labels.ages[text].age < labels.ages[usual].age]
        return [text for text in wanted if text not in rare or years[text] > MOST * years[str(usual)]]

    def _which(self, fish: Counts, one: int) -> str:
        part = self._parts[fish]
        if not part.column:
            ends = {"from": part.min_length, "under": part.max_length}
            said = [f"{word} {text.split(',')[0]} mm" for word, text in ends.items() if text]
            return " to ".join(said) or ("all ages" if fish != "recruits" or self.all_ages else "")
        texts = self._usual_labels(fish, one)
        if not (ages := self._ages(fish, texts)) or (fish == "recruits" and not self.recruits_are_one_age):
            return wording.listed(map(wording.mid_sentence, texts), most=3)
        is_open = any(age.plus for age in ages) or part.labels.endswith("..")
        return f"age {min(ages).age}+" if is_open else wording.ages([age.age for age in ages])

    def _caveats(self, fish: Counts, one: int) -> tuple[str, ...]:
        count, word = self._counts[fish], self._word(fish)
        said = {
            "The records of {years} do not say how many were {word}, so there is no value.": count.lost[:, one],
            "The {word} of {years} may be too low: many fish had no label to tell them by.": count.doubtful[:, one],
            "Some tows of {years} have no count of the {word}, and were left out.": count.partial[:, one],
        }
        others = ~(count.lost | count.doubtful)[:, one]
        if others.any() and count.open[others, one].mean() > _SOME:
            said["Some fish had no label and were not counted, so the {word} may be a little low."] = others
        if fish == "recruits" and self._is_whole and not self.all_ages:
            said[f"Nothing marks the young, and every fish was taken to be of age {self.plan.recruit_age}."] = others
        if column := self._parts[fish].column:
            wanted, usual, ages = self._wanted[fish], self._usual_labels(fish, one), self._labels[column].ages
            groups = [ages[text].age for text in usual if text in ages and ages[text].plus]
            within = {text for text, age in ages.items() if groups and age.age >= min(groups)}
            for fault, texts in (
                ("high: they include younger fish", set(wanted) - set(usual)),
                ("low: some fish of their ages had another label", within - set(wanted)),
            ):
                caught = np.sum([self._by_label[column][text][:, one] for text in texts], axis=0)
                said[f"The {{word}} of {{years}} may be too {fault}."] = caught > MANY * count.caught[:, one]
        return tuple(text.format(word=word, years=self._spans(years)) for text, years in said.items() if years.any())

    def _spans(self, years: Mask) -> str:
        return wording.spans(self.tally.years[years].tolist())

    @cached_property
    def _aged(self) -> Labels | None:
        """The column of the recruits, if that holds ages. Counts at age are for a stock with no spatial units."""
        labels = self._labels.get(self._parts["recruits"].column)
        return labels if self.recruits_are_one_age and "unit" not in self.tally.rows else None

    def _ages_of(self, one: int, plus_group: int | None) -> dict[Age, Count]:
        """The ages that this species is sorted into, by default up to its commonest plus group. Empty for one."""
        if (labels := self._aged) is None:
            return {}
        totals: dict[Age, float] = {}
        for text, age in labels.ages.items():
            key = Age(age.age, age.plus)
            totals[key] = totals.get(key, 0) + self._by_label[labels.column][text][:, one].sum()
        caught = [age for age in sorted(totals) if totals[age] > 0]
        oldest = max((age for age in caught if age.plus), key=totals.__getitem__, default=None)
        oldest = oldest if plus_group is None else Age(plus_group, True)
        ages = [age for age in caught if not age.plus and (oldest is None or age.age < oldest.age)]
        ages += [oldest] if oldest else []
        if len(ages) < 2 or Age(self.plan.recruit_age or 0, False) not in ages:
            return {}
        for age in (age for age in ages if age not in self._at_age):
            texts = [
                text for text, its in labels.ages.items() if its[:2] == age[:2] or (age.plus and its.age >= age.age)
            ]
            is_recruits = age[:2] == (self.plan.recruit_age, False)
            self._at_age[age] = (
                self._counts["recruits"]
                if is_recruits
                else self.tally.count(labels.share(texts), may_fail=not age.plus)
            )
        return {age: self._at_age[age] for age in ages}

    @cached_property
    def _months(self) -> dict[Any, float]:
        rows = self.tally.rows
        tows = rows[~rows["tow"].duplicated().to_numpy()].reindex(columns=["year", "month"])
        return tows["month"].astype(float).groupby(tows["year"].to_numpy()).mean().round(1).to_dict()

    def _table(self, one: int, indices: Mapping[Age, AnnualIndex]) -> pd.DataFrame | None:
        """A count that may be too low is left out, unless it is of the recruits, whose caveat says so."""
        if not indices:
            return None
        years = next(iter(indices.values())).table["year"].to_numpy()
        sound = [
            ~np.isin(years, self.tally.years[count.doubtful[:, one]]) | (count is self._counts["recruits"])
            for count in map(self._at_age.__getitem__, indices)
        ]
        columns = {
            "year": np.repeat(years, len(indices)),
            "age": np.tile([age.age for age in indices], len(years)),
            "catch": np.column_stack([index.table["value"] for index in indices.values()]).ravel(),
            "se": np.column_stack([index.table["se"] for index in indices.values()]).ravel(),
            "plus": np.tile([int(age.plus) for age in indices], len(years)),
            "month": np.repeat([self._months.get(year, np.nan) for year in years], len(indices)),
        }
        kept = np.column_stack(sound).ravel() & ~np.isnan(columns["catch"])
        return pd.DataFrame({"survey": "", **{name: column[kept] for name, column in columns.items()}})
