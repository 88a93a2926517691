"""The whole view, as an immutable value."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import urlencode

from recruitment_core import Dataset
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.fishery import SCHEDULE, Fishery
from recruitment_core.models.dlm.comparison import DlmSettings
from recruitment_core.models.dlm.discounts import Discounts
from recruitment_core.models.projection.fishery import in_force
from recruitment_core.models.projection.life import schedule_of
from recruitment_core.models.projection.timeline import ProjectionSettings
from recruitment_core.models.regional.comparison import RegionalSettings
from recruitment_core.models.ricker.comparison import RickerSettings
from recruitment_core.models.scenarios.replacement import Schedule
from recruitment_core.models.shared.record import Selection
from recruitment_core.models.skill.report import SkillSettings
from recruitment_core.models.target.estimate import TargetSettings
from yearclass.view import options, trials
from yearclass.view.fishery import fishery_of
from yearclass.view.options import OPTIONS, Parameter, Value
from yearclass.view.values import join_list

CHECKSUM_DIGITS = 8


@dataclass(frozen=True, eq=False)
class View:
    """`model` holds the predictors of the one model drawn, or None for the average of all.

    `options` holds the valid text of each option that the link set. `version` numbers an earlier version of the data.
    `missing` is the id of the link's data set, where that cannot be opened and another stands in. In an action, `seen`
    is the stamp of whatever the button was drawn from.
    """

    dataset: Dataset
    predictors: tuple[str, ...]
    unit: str | None = None
    first_year: int | None = None
    last_year: int | None = None
    leave_out: tuple[int, ...] = ()
    model: tuple[str, ...] | None = None
    options: Mapping[str, str] = field(default_factory=dict)
    version: int | None = None
    missing: str | None = None
    seen: str | None = None

    def get(self, option: Parameter[Value]) -> Value:
        text = self.options.get(option.key, option.default)
        if text != option.default and (name := option.tried(text)):
            trials.report(name)
        return option.parse(text)

    def without(self, *dropped: Parameter[Any]) -> "View":
        keys = [option.key for option in dropped]
        return replace(self, options={key: text for key, text in self.options.items() if key not in keys})

    @property
    def trials(self) -> dict[str, list[str]]:
        """By name, the parameters that make each."""
        found: dict[str, list[str]] = {}
        for key, text in self.options.items():
            if name := OPTIONS[key].tried(text):
                found.setdefault(name, []).append(key)
        return found

    @property
    def linked_id(self) -> str:
        """The data set that a change is for, which is never a stand-in."""
        return self.dataset.id if self.missing is None else self.missing

    @property
    def open_folds(self) -> list[str]:
        """Those that the link lists, and those that it sets up, unless it lists them after a minus sign."""
        listed = self.get(options.OPEN)
        implied = (fold for fold in self._set_up if f"-{fold}" not in listed)
        return list(dict.fromkeys(fold for fold in (*listed, *implied) if not fold.startswith("-")))

    def folds_text(self, opened: Collection[str]) -> str:
        """The parameter that has just these folds open."""
        return join_list([*opened, *(f"-{fold}" for fold in self._set_up if fold not in opened)])

    @property
    def _set_up(self) -> list[str]:
        return [fold for fold, own in options.SET_UP_BY.items() if any(self.options.get(one.key) for one in own)]

    @property
    def log(self) -> bool:
        return self.get(options.AXIS) == "log"

    @property
    def selection(self) -> Selection:
        return Selection(self.unit, self.first_year, self.last_year, self.leave_out, self.get(options.ZEROS))

    @property
    def ricker_settings(self) -> RickerSettings:
        return RickerSettings(self.predictors, self.get(options.CRITERION), self.get(options.AVERAGING), self.selection)

    @property
    def target_settings(self) -> TargetSettings:
        return TargetSettings(self.predictors, self.selection, self.get(options.SURVEY_CV))

    @property
    def dlm_settings(self) -> DlmSettings:
        discounts = Discounts(*map(self.get, options.DISCOUNTS.values()))
        return DlmSettings(self.predictors, self.get(options.RANKING), discounts, self.selection)

    @property
    def regional_settings(self) -> RegionalSettings:
        every_unit, habitat = replace(self.selection, unit=None), tuple(self.get(options.HABITAT).items())
        groupings, scoring = self.get(options.GROUPINGS), self.get(options.SCORING)
        return RegionalSettings(self.predictors, groupings, scoring, every_unit, habitat, self.get(options.HABITAT_USE))

    @property
    def skill_settings(self) -> SkillSettings:
        return SkillSettings(self.ricker_settings, self.get(options.AGE), outlook=False)

    @property
    def fishery(self) -> Fishery:
        """What the link tries in place of the stock's own."""
        return fishery_of({part: self.get(option) for part, option in options.FISHERY.items()})

    @property
    def schedule(self) -> Schedule | None:
        """The link's or else the stock's. Raises YearclassError for one that cannot be used."""
        tried = {part: self.get(options.FISHERY[part]) for part in SCHEDULE}
        return schedule_of(in_force(self.dataset, self.unit, fishery_of(tried)))

    @property
    def projection_settings(self) -> ProjectionSettings:
        selection, age, survey_cv = self.selection, self.get(options.AGE), self.get(options.SURVEY_CV)
        return ProjectionSettings(self.predictors, selection, age, self.fishery, survey_cv, self.get(options.HORIZON))

    @property
    def parameters(self) -> dict[str, str]:
        """The data set and predictors always, so that a link outlives a change of defaults."""
        optional = {"unit": self.unit, "from": self.first_year, "to": self.last_year, "version": self.version}
        return {
            "data": self.dataset.id,
            "predictors": join_list(self.predictors),
            **{key: str(value) for key, value in optional.items() if value is not None},
            **({"without": join_list(self.leave_out)} if self.leave_out else {}),
            **({"model": join_list(self.model)} if self.model is not None else {}),
            **{
                key: text
                for key, option in OPTIONS.items()
                if (text := self.options.get(key, option.default)) != option.default
            },
            **({} if store.is_bundled(self.dataset.id) else {"checksum": self.dataset.checksum[:CHECKSUM_DIGITS]}),
        }

    @property
    def analysis_parameters(self) -> dict[str, str]:
        return self.without(*options.ARRANGING).parameters

    @property
    def query(self) -> str:
        return query_string(self.parameters)


def query_string(parameters: Mapping[str, str]) -> str:
    return "?" + urlencode(parameters, safe=",:/=")
