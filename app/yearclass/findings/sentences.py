"""The limits that every finding keeps to, and the rounding that suits a sentence."""

from collections.abc import Callable, Sequence

from recruitment_core import Column, Dataset
from recruitment_core.common import wording
from yearclass.findings.origin import marked
from yearclass.findings.thin import Thin, named, qualified, survey_text

HEADLINE_WORDS, MOST_WORDS, MOST_SENTENCES = 20, 50, 3

_NAME_WORDS = 6
_FRACTIONS = {"half": 2, "a third": 3, "a quarter": 4, "a fifth": 5, "a tenth": 10}

Wordings = str | tuple[str, ...]
"""A sentence, or several ways to say it with the fullest first. An empty one has nothing to say."""


class Vital(str):
    """A doubt or a second result that goes wherever its headline goes, even into a summary."""


def finding(dataset: Dataset, *sentences: Wordings, thin: Thin | None = None) -> list[str]:
    """A headline, then as many of the other sentences as fit. Give them by falling importance.

    A headline that rests on `thin` surveys says so. The reason follows the second sentence, or the last `Vital` one.
    """
    if thin:
        headline, *others = filter(None, map(_ways, sentences))
        vital = max((place for place, ways in enumerate(others, 1) if isinstance(ways[0], Vital)), default=1)
        others.insert(vital, (survey_text(thin), named(thin)))
        sentences = (tuple(qualified(way, thin) for way in headline), *others)
    return within_limits(sentences, lambda said: marked(dataset, said))


def within_limits(sentences: Sequence[Wordings], mark: Callable[[list[str]], list[str]]) -> list[str]:
    """The words that `mark` adds count too. A headline's last wording is used even if it is too long."""
    said: list[str] = []
    for wordings in sentences:
        ways = list(_ways(wordings))
        most = MOST_WORDS if said else HEADLINE_WORDS
        fitting = [way for way in ways if count_words(mark([*said, way])) <= most]
        if len(said) < MOST_SENTENCES:
            said += fitting[:1] if fitting or said else ways[-1:]
    return mark(said)


def _ways(wordings: Wordings) -> tuple[str, ...]:
    return tuple(filter(None, [wordings] if isinstance(wordings, str) else wordings))


def count_words(sentences: Sequence[str]) -> int:
    return sum(len(sentence.split()) for sentence in sentences)


def short(name: str) -> str:
    """A user's name for something, cut to what a headline can hold. Its end is kept, since that tells names apart."""
    words, half = name.split(), _NAME_WORDS // 2
    return name if len(words) <= _NAME_WORDS else f"{' '.join(words[:half])}… {' '.join(words[-half:])}"


def name_of(column: Column) -> str:
    return short(wording.mid_sentence(column.name))


def rough(value: float) -> str:
    return wording.number(value, 2)


def rough_amount(column: Column, value: float) -> str:
    return short(column.amount(rough(value)))


def times(ratio: float) -> str:
    """As in "about a third of" and "about 2.5 times", to go before what the ratio is to."""
    if abs(ratio - 1) < 0.05:
        return "about the same as"
    if ratio > 1:
        return f"about {wording.round_number(ratio, 2)} times"
    if ratio < 0.01:
        return "under 1% of"
    near = [name for name, parts in _FRACTIONS.items() if abs(ratio * parts - 1) <= 0.1]
    share = round(ratio * 20) / 20 if ratio > 0.1 else ratio
    return f"about {near[0] if near else f'{share:.0%}'} of"
