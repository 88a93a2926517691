"""Which numbers rest on a trial: on anything but the stored data and the usual settings.

A view reports each trial setting as it is read. A number cannot be worked out before its settings are read, so whatever
is drawn afterwards takes the mark, and no page has to remember it.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from recruitment_core.common import wording
from yearclass.findings.origin import with_mark

_READ: ContextVar[list[str] | None] = ContextVar("trials_read", default=None)


@contextmanager
def watching() -> Iterator[list[str]]:
    """The names of the trials that are read within this."""
    read: list[str] = []
    token = _READ.set(read)
    try:
        yield read
    finally:
        _READ.reset(token)


def report(name: str) -> None:
    if (read := _READ.get()) is not None and name not in read:
        read.append(name)


def mark() -> str:
    """As in "trial with a typed survey", or empty while none has been read."""
    read = _READ.get()
    return f"trial with {wording.listed(read, most=2)}" if read else ""


def marked(sentences: Sequence[str]) -> list[str]:
    """The first sentence takes the mark, since it may be quoted alone."""
    return [with_mark(sentences[0], mark()), *sentences[1:]] if sentences and mark() else list(sentences)


def explanation(names: Sequence[str]) -> str:
    """For an export, which lacks the line under the bar."""
    return f"This includes a trial with {wording.listed(names)}. The stored data and usual settings may say otherwise."
