"""Text as a file can hold it."""

import re

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """With a space for each control character, since XML has no way to write most of them."""
    return _UNPRINTABLE.sub(" ", text)
