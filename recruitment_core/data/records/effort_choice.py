"""Which columns make up the effort, where no role's name has settled it. One that could change the answer is taken or
asked about."""

import re
from collections.abc import Sequence

import pandas as pd

from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.indices.choosing import EFFORTS
from recruitment_core.data.records import rates, soak
from recruitment_core.data.records.columns import TIMES, best_named, factor_names, is_density
from recruitment_core.data.records.effort import look_in_role
from recruitment_core.data.records.effort_columns import Column, ask_for_gear, ask_for_time, ask_of_rivals, product_of
from recruitment_core.data.records.effort_names import Sort, look_of
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.calendar import date_columns
from recruitment_core.data.tables.coded import together
from recruitment_core.data.tables.names import in_full, words

_PANEL = re.compile(r"(.* )?(mesh|panel)( (size|id|no|number|code|mm|in))?|eff")
_OF_ONE, _OF_ALL = re.compile(r"\b(panel|each|per)\b|effdst"), re.compile(r"\b(total|gang)\b")
_AS_IT_IS = "No, take each catch as it is"
_ROLES = {"length": "net", "time": "nights"}


class Choice:
    """Settles the effort of a table of catches and any list of their tows.

    `question` is to be asked unless the numbers show that the catch is a rate already. `alike` has, by
    column, an effort that was left out since every tow has the same.
    """

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.sheets, self.catches = sheets, sheets[0]
        self.given = {role: name for sheet in sheets for role, name in sheet.recipe.columns.items()}
        self.question: Question | None = None
        self.alike: dict[str, float] = {}
        # An update must divide as the stored years were divided.
        self.is_first = self.catches.occasion == "first"
        self.is_open = self.is_first and "effort" not in self.given

    def settle(self) -> None:
        self._defer_to_the_user()
        name = self.catches.named.get("catch")
        if name and is_density(self.catches.whole, name):
            return
        index, is_wanted = self.catches.recipe.index, self.given.get("effort") != ""
        with_nets = self._of_sorts("count", "gear-time", used=None) or any("net" in one.named for one in self.sheets)
        if index == "gillnet" or (index != "trawl" and with_nets):
            if is_wanted:
                self._find_gear()
            if is_wanted or (self.is_first and index == "gillnet"):  # an answer about the nets is none about the time
                self._find_time()
            if is_wanted:
                self._multiply_length()
            if self.is_open and (gear := self._of_sorts("length", "count", used=True)):
                times, others = self._of_sorts("time", used=True), self._of_sorts("count", "gear-time", "effort")
                self.question = self.question or ask_of_rivals(gear, times, others)
        elif is_wanted:
            self._for_tows()

    def _of_sorts(self, *sorts: Sort, used: bool | None = False) -> list[Column]:
        """Each name once, from the list of tows if both have it."""
        found: dict[str, Column] = {}
        for sheet in self.sheets:
            for role in (role for role in EFFORTS if role in sheet.named and used is not False):
                names = factor_names(sheet.whole, sheet.named[role])
                found |= {name: Column(sheet, name, look_in_role(sheet, role, name)) for name in names}
            for name in sheet.unused if not used else ():
                if (look := look_of(sheet.whole, name)) and (column := Column(sheet, name, look)).has_numbers:
                    found[name] = column
        return [column for column in found.values() if column.look.sort in sorts]

    def _defer_to_the_user(self) -> None:
        """What they name as the effort takes the place of a guess at the same part of it."""
        for sheet in self.sheets:
            if (name := sheet.named.get("nights")) and soak.holds_dates(sheet.whole, name):
                sheet.release("nights")
                sheet.take("lift_time", name)
            if self.given.get("lift_time") == "" or self.given.get("set_time") == "":
                sheet.release(*soak.ENDS)
            elif sheet.named.keys() & soak.ENDS:
                for role, name in zip(soak.ENDS, soak.likely_ends(sheet.whole) or (), strict=False):
                    sheet.take(role, sheet.named.get(role, name))
        named = [one for one in self.sheets if "effort" in one.named and self.catches.recipe.index != "strength"]
        sorts = {
            look_in_role(one, "effort", name).sort
            for one in named
            for name in factor_names(one.whole, one.named["effort"])
        }
        sorts |= {"time" for one in self.sheets if "lift_time" in one.named}
        for time in self._of_sorts("time", used=True) if "other" in sorts and "nights" not in self.given else ():
            is_held = any(one.holds(time) for one in self._of_sorts("other", used=True))
            if is_held and time.sheet.named.get("nights") == time.name:
                time.sheet.set_aside("nights", [time.name], "part of that effort")
        covered = {"swept": sorts, "net": sorts - {"time"}, "nights": sorts & {"time", "gear-time", "effort"}}
        for sheet in self.sheets:
            sheet.release(*(role for role, found in covered.items() if found and role not in self.given))

    def _for_tows(self) -> None:
        used = self._of_sorts("area", "length", "time", "count", "gear-time", "effort", "other", used=True)
        if used or any("lift_time" in one.named for one in self.sheets):
            return
        widths, distances = self._of_sorts("width"), self._of_sorts("length")
        towed = [[speed, time] for speed in self._of_sorts("speed") if speed.varies for time in self._of_sorts("time")]
        lengths = [[one] for one in distances] or towed
        areas = [[one] for one in self._of_sorts("area")]
        nets = [[one] for one in self._of_sorts("count", "length")]
        nets = [[*distances[:1], *self._of_sorts("count")], *nets] if len(nets) > max(len(distances), 1) else nets
        others = [
            *([*gear, time] for time in self._of_sorts("time") if time.is_soak for gear in nets),
            *([*length, width] for length in lengths for width in widths),
            *(lengths if not widths else ()),
            *([one] for one in self._of_sorts("time", "count", "gear-time", "effort")),
        ]
        ways = areas if areas and all(one.is_plain for (one,) in areas) else areas + others
        marked = {sort for one in self.sheets for sort in rates.marked_sorts(one)}
        ways = [way for way in (*areas, *others) if {one.look.sort for one in way} == marked] or ways
        if not ways:
            self._take_ends()
        elif self._has_marks() or any(one.varies or one.may_be_code for way in ways for one in way):
            is_sure = len(ways) == 1 and self._is_a_count() and all(one.is_plain for one in ways[0])
            self._choose(ways, is_sure=is_sure)
        else:  # the years compare as they are
            self._mention(ways[0])

    def _find_gear(self) -> None:
        if self._of_sorts("length", "count", "area", "gear-time", "effort", "other", used=True):
            return
        gear = self._of_sorts("gear-time") or self._of_sorts("length") or self._of_sorts("count", "area", "effort")
        ways, times = [[one] for one in gear], self._of_sorts("time", used=True)
        if len(counts := [one for one in gear if one.look.sort == "count"]) > 1:
            ways.append(counts)
        if len(gear) == 1 and gear[0].look.sort in ("gear-time", "effort") and self.is_open:
            # A plain "Effort" may be the nets alone.
            ways += [[gear[0], one] for one in times if one.varies and gear[0].look.sort == "effort"]
            for sheet in self.sheets:
                sheet.release("nights")
        self._choose(ways, is_sure=len(ways) == 1 and not gear[0].may_be_code)
        if not gear and self.is_open and self._is_gillnet_count and "net" not in self.given:
            self.question = self.question or ask_for_gear(self.sheets)

    def _find_time(self) -> None:
        if self._of_sorts("time", "gear-time", "effort", used=True) or any(
            "lift_time" in one.named for one in self.sheets
        ):
            return
        times = self._of_sorts("time")
        if not times:
            self._take_ends()
            is_timed = "nights" in self.given or any("lift_time" in one.named for one in self.sheets)
            if self.is_first and self._is_gillnet_count and not is_timed:
                self.question = self.question or ask_for_time(self.sheets)
        elif self.is_first and len(times) == 1 and "nights" not in self.given:
            times[0].sheet.take("nights", times[0].name)
        elif any(one.varies for one in times):
            self._choose([[one] for one in times], is_sure=False, role="nights")

    def _multiply_length(self) -> None:
        """A length may be that of one of several nets or panels."""
        if len(lengths := self._of_sorts("length", used=True)) != 1 or self._of_sorts("count", used=True):
            return
        if counts := [one for one in self._of_sorts("count") if (one.values > 1).any()]:
            self._times_count(lengths[0], counts)
        else:
            self._add_panels(lengths[0])

    def _times_count(self, length: Column, counts: list[Column]) -> None:
        """Is the length that of each net, or of all? Lengths that keep step with the count are of all."""
        count, name = counts[0], f"{words(length.name)} {length.sheet.whole.measure_of(length.name)}"
        each = length.values / count.values if length.sheet is count.sheet else length.values
        in_step = count.varies and length.varies and each.max() <= 1.02 * each.min()
        of_one = _OF_ONE.search(name) or (count.look.noun != "net" and count.look.noun in name.split())
        if in_step or (_OF_ALL.search(name) and not of_one) or "total" in name:
            return
        is_sure = len(counts) == 1 and bool(of_one or (count.varies and not length.varies))
        if is_sure or any(one.varies for one in counts):
            ways = [[length, *counts]] * (len(counts) > 1) + [[length, one] for one in counts]
            self._choose(ways, is_sure=is_sure, otherwise=f"“{length.name}” is all the net of a set")
        else:
            self.catches.converter.doubts.append(
                f"“{length.name}” was taken as all the net of a set, though “{count.name}” gives "
                f'{count.values.max():g}. If it is the length of each, say --effort "{length.name}{TIMES}{count.name}".'
            )

    def _add_panels(self, length: Column) -> None:
        sheet = length.sheet
        panels = [
            name
            for name in sheet.unused
            if _PANEL.fullmatch(words(name)) and len(sheet.whole.columns[name].distinct) > 1
        ]
        if not panels or "panel" in self.given or "tow" not in sheet.named or _OF_ALL.search(words(length.name)):
            return
        if self.is_first and (_OF_ONE.search(words(length.name)) or _differs_by_panel(length, panels[0])):
            sheet.take("panel", panels[0])
        else:
            sheet.converter.doubts.append(
                f"“{length.name}” was taken as all the net of a set, whatever “{panels[0]}” says. If it is each "
                f'panel\'s, say --panel "{panels[0]}".'
            )

    def _take_ends(self) -> None:
        if any(self.given.get(role) == "" for role in soak.ENDS):
            return
        for sheet in reversed(self.sheets):
            if (ends := soak.likely_ends(sheet.whole)) and self._matters(sheet, ends):
                if self.is_first and not ({"nights", "swept"} & self.given.keys()):
                    for role, name in zip(soak.ENDS, ends, strict=True):
                        sheet.take(role, name)
                    if not (self._is_a_count() or any(one.named.keys() & EFFORTS for one in self.sheets)):
                        self.question = self.question or Question.offering(
                            f"{in_full(ends)} give the time fished. Is each catch still to be divided by it?",
                            Answer("lift_time", ends[1], "Divide by the time fished"),
                            Answer("lift_time", "", _AS_IT_IS),
                        )
                else:
                    sheet.converter.doubts.append(
                        f"{in_full(ends)} give the time fished, but no catch was divided by it. If it should be, "
                        f'build the series with --set-time "{ends[0]}" --lift-time "{ends[1]}".'
                    )
                return

    def _matters(self, sheet: Sheet, ends: Sequence[str]) -> bool:
        """Tows that all last as long compare as they are. Sets are always put per night."""
        is_set = self.catches.recipe.index == "gillnet"
        try:
            hours = pd.Series(soak.hours_between(sheet, ends)[0]).round(6)
        except YearclassError:  # which is raised again if they are taken
            return is_set
        return hours.nunique() > 1 or (is_set and bool(hours.max() > 0))

    def _choose(self, ways: list[list[Column]], *, is_sure: bool, role: str = "effort", otherwise: str = "") -> None:
        """Each of the `ways` is a product. The first is taken, for good if it `is_sure`."""
        if not ways:
            return
        names = in_full(dict.fromkeys(one.name for way in ways for one in way if one.name in one.sheet.unused), "or")
        declined = ("swept", _ROLES.get(ways[0][-1].look.sort, ""))
        if not (self.is_first if role == "nights" else self.is_open) or any(
            self.given.get(one) == "" for one in declined
        ):
            if role == "nights" or not self.given.get("effort"):
                self.catches.converter.doubts.append(
                    f"{names} looks like effort, but no catch was divided by it. If it should be, build the series "
                    f'with --{role} "{product_of(ways[0]).value}".'
                )
            return
        if not is_sure:
            answers = [product_of(way, role) for way in ways]
            question = f"{names} looks like effort. Is each catch still to be divided by it?"
            has_times = len(ways) > 1 and ways[0] == ways[1][:1]  # the doubt is only whether to multiply them
            answers += [Answer(role, "", otherwise or _AS_IT_IS)] * (not has_times)
            if len(ways) == 1 and ways[0][0].may_be_code:
                question = f"Is {names} only a number that names each one, or is it the effort?"
                answers = [Answer(role, "", "It is only a name"), answers[0]]
            self.question = self.question or Question.offering(question, *answers)
        for one in ways[0]:
            if one.name in one.sheet.unused and (is_sure or one.is_plain):
                one.sheet.take(role, one.name)

    def _mention(self, way: list[Column]) -> None:
        text = TIMES.join(one.name for one in way)
        said = f'Every tow has the same {in_full(one.name for one in way)}. To divide by it, say --effort "{text}".'
        self.catches.notes.append(Note(said, "method"))
        self.alike = {one.name: float(one.values.max()) for one in way}

    @property
    def _is_gillnet_count(self) -> bool:
        """Not a row for each fish, whose other numbers are the fish's."""
        return self.catches.recipe.index == "gillnet" and "catch" in self.catches.named

    def _has_marks(self) -> bool:
        return any("rate_mark" in one.named for one in self.sheets)

    def _is_a_count(self) -> bool:
        """Fractions may be rates already, and so may a column of an unknown name. A weight need not be whole."""
        name = self.catches.named.get("catch")
        if not name or self._has_marks() or self.catches.is_weight(name):
            return True
        is_known = best_named([name], "catch") or re.search(r"\b(catch|count|fish|number)\b", words(name))
        return bool(is_known) and not (self.catches.glance(name) % 1 > 0).any()


def _differs_by_panel(length: Column, panel: str) -> bool:
    sheet = length.sheet
    keys = [*filter(None, map(sheet.named.get, ("year", "tow"))), *date_columns(sheet.whole)]

    def count(*more: str) -> int:
        return int(together(sheet.whole.columns[name].codes for name in (*keys, *more)).max())

    return count(length.name) > count() and count(panel, length.name) == count(panel)
