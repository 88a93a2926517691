"""The words for a count that comes from a thin survey.

Each takes the thin surveys behind a number, as `Counted.thin_in` and `Record.thin_in` give them, and says nothing if
there are none.
"""

from collections.abc import Mapping

from recruitment_core.common import wording
from yearclass.findings.origin import with_mark

THIN = "thin survey"

Thin = Mapping[int, str]
"""What was lacking, by the calendar year of the survey. It is empty text where nobody has said."""


def qualified(sentence: str, thin: Thin) -> str:
    """As in "The 2021 year class was weak (thin survey)." A `Vital` stays one."""
    return with_mark(sentence, THIN) if thin and sentence else sentence


def qualified_by_year(sentence: str, thin: Thin) -> str:
    """As in "Changed since 2019: … (thin survey in 2021).", for a sentence that names another year."""
    return with_mark(sentence, f"{THIN} in {wording.spans(thin)}") if thin else sentence


def labelled(text: str, thin: Thin | bool) -> str:
    """The same for a title, a verdict or a table's cell."""
    return f"{text} ({THIN})" if thin else text


def rests_on(thin: Thin) -> str:
    """As in "It rests on 8 tows where 15 are usual.", to follow a sentence on one count."""
    return f"It rests on {reason(thin)}." if len(thin) == 1 else survey_text(thin)


def named(thin: Thin) -> str:
    """As in "The 2021 survey was thin.", where there is no room for the reason."""
    if len(thin) == 1:
        return f"The {min(thin)} survey was thin."
    return f"The surveys of {wording.spans(thin)} were thin." * bool(thin)


def survey_text(thin: Thin) -> str:
    """As in "The 2021 survey had 8 tows where 15 are usual.", which can stand anywhere."""
    return f"The {min(thin)} survey had {reason(thin)}." if len(thin) == 1 else named(thin)


def reason(thin: Thin) -> str:
    """What the earliest lacked. There must be one."""
    return thin[min(thin)] or "far fewer samples than usual"
