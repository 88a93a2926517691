"""The base of every description that is stored or sent as text."""

from pydantic import BaseModel, ConfigDict


class Schema(BaseModel):
    """An immutable, validated description."""

    model_config = ConfigDict(frozen=True, extra="forbid")
