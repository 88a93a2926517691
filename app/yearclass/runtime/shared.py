"""Redis, where it is set up. While it is away, callers are told so at once and do without it."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from yearclass.runtime.secret import key_for
from yearclass.runtime.settings import settings

TIMEOUT_SECONDS = 1.0

_RETRY_SECONDS = 2.0

_log = logging.getLogger(__name__)
_failed_at: dict[str, float] = {}


class UnavailableError(Exception):
    """Redis is not set up, or is not answering."""


@contextmanager
def redis() -> Iterator[Any]:
    url = settings().redis_url
    if not url or (url in _failed_at and time.monotonic() < _failed_at[url] + _RETRY_SECONDS):
        raise UnavailableError
    from redis import RedisError  # a laptop never needs it

    try:
        yield _client(url)
    except (RedisError, ConnectionError, TimeoutError) as error:
        if url not in _failed_at:
            _log.warning("Redis is not answering, so the disk cache and this process stand in: %s", error)
        _failed_at[url] = time.monotonic()
        raise UnavailableError from error
    if _failed_at.pop(url, None):
        _log.warning("Redis is answering again.")


def name(*parts: str) -> str:
    """A key of this data folder's own, so that two installations can share one Redis."""
    return ":".join(["yearclass", key_for("namespace").hex()[:12], *parts])


@cache
def _client(url: str) -> Any:
    from redis import Redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    limits = {"socket_timeout": TIMEOUT_SECONDS, "socket_connect_timeout": TIMEOUT_SECONDS}
    return Redis.from_url(url, retry=Retry(NoBackoff(), 0), **limits)
