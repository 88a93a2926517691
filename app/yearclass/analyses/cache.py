"""A disk cache of results, keyed by content. Whatever goes wrong with it costs only a recomputation."""

import hashlib
import logging
import pickle
from collections.abc import Callable, Mapping, Sequence
from functools import cache, wraps
from importlib.metadata import version
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

from flask_caching.backends import FileSystemCache

import recruitment_core
from recruitment_core import Dataset
from recruitment_core.locations import home

Settings = ParamSpec("Settings")
Result = TypeVar("Result")

_MOST_ENTRIES = 500
_LIFETIME_SECONDS = 90 * 24 * 3600  # not 0: entries that never expire are the first to be evicted
_DIGEST_BYTES = 32

_log = logging.getLogger(__name__)


def cached(analysis: Callable[Settings, Result]) -> Callable[Settings, Result]:
    """Cache an analysis. Its arguments must be data sets, or plain values whose repr is complete."""

    @wraps(analysis)
    def wrapper(*args: Settings.args, **kwargs: Settings.kwargs) -> Result:
        key = content_key(analysis, args, kwargs)
        result = _read(key)
        if result is None:
            result = analysis(*args, **kwargs)
            _write(key, result)
        return cast(Result, result)

    return wrapper


def content_key(analysis: Callable[..., object], args: Sequence[object], kwargs: Mapping[str, object]) -> str:
    contents = [(value.id, value.checksum) if isinstance(value, Dataset) else value for value in args]
    name = f"{analysis.__module__}.{analysis.__qualname__}"
    return hashlib.sha256(repr((code_version(), name, contents, kwargs)).encode()).hexdigest()


@cache
def code_version() -> str:
    """A digest of the code that results depend on, so that an edit or an upgrade empties the cache."""
    digest = hashlib.sha256()
    for folder in (Path(recruitment_core.__file__).parent, Path(__file__).parent):
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes())
    for library in ("numpy", "pandas", "scipy", "statsmodels"):
        digest.update(version(library).encode())
    return digest.hexdigest()


@cache
def _backend(folder: Path) -> FileSystemCache:
    return FileSystemCache(str(folder), threshold=_MOST_ENTRIES, default_timeout=_LIFETIME_SECONDS)


def _read(key: str) -> Any:
    try:
        entry = _backend(home() / "cache").get(key)
        if entry is None:
            return None
        digest, payload = entry[:_DIGEST_BYTES], entry[_DIGEST_BYTES:]
        # A flipped bit inside an array would unpickle without complaint, as a wrong number.
        return pickle.loads(payload) if hashlib.sha256(payload).digest() == digest else None
    except Exception as error:  # a damaged pickle can raise anything
        _log.debug("Could not read the cache: %s", error)
        return None


def _write(key: str, result: object) -> None:
    payload = pickle.dumps(result, pickle.HIGHEST_PROTOCOL)
    folder = home() / "cache"
    try:
        written = _backend(folder).set(key, hashlib.sha256(payload).digest() + payload)
    except Exception as error:
        _log.debug("Could not write the cache: %s", error)
        written = False
    if not written:
        _backend.cache_clear()  # a new backend makes the folder again, and recounts its entries
        _warn_once(folder)


@cache
def _warn_once(folder: Path) -> None:
    _log.warning("A result could not be cached in %s, so it will be computed again when needed.", folder)
