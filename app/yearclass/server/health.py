"""What is wrong with the server's surroundings, for a monitor and for the top of every page."""

import time
from functools import lru_cache
from pathlib import Path

import flask

from recruitment_core.common.files import can_write
from recruitment_core.common.locations import home
from yearclass.analyses import jobs
from yearclass.runtime.settings import settings
from yearclass.runtime.shared import UnavailableError

_TROUBLES = {
    "storage": "The server's disk is full or cannot be written to, so nothing can be saved and pages may be slow.",
    "redis": "The server's shared cache (Redis) is not answering, so pages may be slow.",
    "workers": "No worker is answering, so long work runs on the web server and may be slow.",
}


def register(server: flask.Flask) -> None:
    @server.get("/health")
    def health() -> dict[str, object]:
        """Always 200, since the dashboard still serves without any of these, and a restart would not mend them."""
        parts = _parts()
        return {"status": "degraded" if False in parts.values() else "ok", **parts}


def troubles() -> list[str]:
    said = [_TROUBLES[part] for part, works in _parts().items() if works is False]
    return [*said, "Results and stored data are not affected. Tell whoever runs Yearclass."] if said else []


def _parts() -> dict[str, bool | None]:
    """None for a part that is not in use, or cannot be asked."""
    return _looked_at(home(), settings().redis_url, int(time.monotonic()))


@lru_cache(maxsize=1)
def _looked_at(folder: Path, redis_url: str, _second: int) -> dict[str, bool | None]:
    try:
        workers, redis = jobs.workers_answering(), True
    except UnavailableError:
        workers, redis = None, False
    return {"storage": can_write(folder), "redis": redis if redis_url else None, "workers": workers}
