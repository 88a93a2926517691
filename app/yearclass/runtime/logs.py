"""Logs without secrets, and references that tie what a user saw to them."""

import logging
import re
import secrets
from urllib.parse import quote, unquote, urlsplit

from yearclass.runtime.settings import settings

_log = logging.getLogger("yearclass")


class _Scrubbing(logging.Formatter):
    """Nothing logs a secret on purpose. This catches one in a library's message or a traceback."""

    def __init__(self, hidden: list[str]) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")
        spellings = {spelt for text in hidden if text for spelt in (text, quote(text, safe=""), unquote(text))}
        self._hidden = re.compile("|".join(map(re.escape, sorted(spellings, key=len, reverse=True))) or "(?!)")

    def format(self, record: logging.LogRecord) -> str:
        return self._hidden.sub("***", super().format(record))


def log_as_a_server(*also_hidden: str) -> None:
    chosen = settings()
    hidden = [chosen.viewer_password, chosen.editor_password, urlsplit(chosen.redis_url).password or "", *also_hidden]
    logging.basicConfig()  # a process that was spawned has no handler yet
    for handler in logging.getLogger().handlers:
        handler.setFormatter(_Scrubbing(hidden))
    _log.setLevel(chosen.log_level.upper())


def reference_for(error: BaseException, doing: str) -> str:
    """Log an unexpected error with its traceback, and give the sentence that a user sees in its place."""
    reference = secrets.token_hex(4).upper()
    _log.error("Reference %s: failed while %r", reference, doing[:2000], exc_info=error)
    return f"Tell whoever runs Yearclass the reference {reference}."
