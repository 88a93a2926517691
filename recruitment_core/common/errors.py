"""The one exception that Yearclass raises on purpose."""

from collections.abc import Sequence


class YearclassError(ValueError):
    """A refusal. The message is written for the user, and names the cause and the remedy."""


class Question(YearclassError):
    """A refusal that one setting answers. Each front end adds how its user gives that setting.

    `example` is the likeliest answer, or a word in capitals that stands for one. `choices` are the answers that
    can be offered as they are.
    """

    def __init__(self, message: str, setting: str, example: str, choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.setting = setting
        self.example = example
        self.choices = tuple(choices)
