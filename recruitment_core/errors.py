"""The one exception that Yearclass raises on purpose."""


class YearclassError(ValueError):
    """A refusal. The message is written for the user, and names the cause and the remedy."""
