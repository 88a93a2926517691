"""The one exception that Yearclass raises on purpose."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self


class YearclassError(ValueError):
    """A refusal. The message is written for the user, and names the cause and the remedy."""


class Answer(NamedTuple):
    """One way to answer a question. `label` says in plain words what it means, where the `value` alone does not.

    An answer that picks some of a file's rows may say how many `rows` those are.
    """

    setting: str
    value: str
    label: str = ""
    rows: int = 0


class Question(YearclassError):
    """A refusal that one setting answers. Each front end adds how its user gives that setting.

    `example` is the likeliest answer, or a word in capitals that stands for one. `choices` are the answers that
    can be offered as they are, and `answers` those with their settings and meanings. Each must lead somewhere right.
    """

    def __init__(self, message: str, setting: str, example: str, choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.setting = setting
        self.example = example
        self.choices = tuple(choices)
        self.answers = tuple(Answer(setting, choice) for choice in choices)

    @classmethod
    def offering(cls, message: str, *answers: Answer) -> Self:
        """The likeliest answer comes first. The others may use other settings."""
        setting, example, *_ = answers[0]
        question = cls(message, setting, example, [answer.value for answer in answers if answer.setting == setting])
        question.answers = answers
        return question

    def renamed(self, names: Mapping[str, str]) -> Self:
        """For a front end that has other `names` for some settings."""
        question = type(self)(str(self), names.get(self.setting, self.setting), self.example, self.choices)
        question.answers = tuple(one._replace(setting=names.get(one.setting, one.setting)) for one in self.answers)
        return question
