"""The sign-ins that have been ended, so that a copy of a cookie ends with it."""

import logging

from recruitment_core.common.files import remove_abandoned
from recruitment_core.common.locations import home

_log = logging.getLogger(__name__)


class SignedOut:
    """An empty file for each, which every process sees. It is kept for a day, and so outlasts the cookie."""

    def __init__(self) -> None:
        self._folder = home() / "signed-out"
        self._unwritten: set[str] = set()

    def add(self, sign_in: str) -> None:
        try:
            self._folder.mkdir(exist_ok=True)
            remove_abandoned(self._folder)
            (self._folder / sign_in).touch()
        except OSError as error:
            self._unwritten.add(sign_in)
            _log.warning("Cannot write to %s (%s), so a sign-out holds only in this process.", self._folder, error)

    def __contains__(self, sign_in: str) -> bool:
        return sign_in in self._unwritten or (self._folder / sign_in).exists()
