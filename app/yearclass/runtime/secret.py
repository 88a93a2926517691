"""One random secret in the data folder, from which every process derives the same keys."""

import hashlib
import hmac
import logging
import os
import pickle
import secrets
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock

from recruitment_core.common.locations import home

_LENGTH = 64
_SEAL_BYTES = hashlib.sha256().digest_size

_log = logging.getLogger(__name__)


def key_for(purpose: str) -> bytes:
    return hmac.digest(_secret(home()), purpose.encode(errors="surrogatepass"), "sha256")


def sealed(value: object, key: bytes) -> bytes:
    payload = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return hmac.digest(key, payload, "sha256") + payload


def unsealed(entry: bytes, key: bytes) -> Any:
    """Raises ValueError for a broken seal. A flipped bit would unpickle as a wrong number, and a forgery as code."""
    seal, payload = entry[:_SEAL_BYTES], entry[_SEAL_BYTES:]
    if not hmac.compare_digest(seal, hmac.digest(key, payload, "sha256")):
        raise ValueError("the seal is broken")
    return pickle.loads(payload)


@cache
def _secret(folder: Path) -> bytes:
    path, fresh = folder / "secret", secrets.token_hex(_LENGTH // 2).encode()
    try:
        if len(found := path.read_bytes() if path.exists() else b"") >= _LENGTH:
            return found
        with FileLock(folder / "locks" / "secret", timeout=10):
            if not path.exists() or path.stat().st_size < _LENGTH:
                with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as stream:
                    stream.write(fresh)
            return path.read_bytes()
    except OSError as error:
        _log.warning("Cannot use %s (%s), so sign-ins will last only until a restart.", path, error.strerror or error)
        return fresh
