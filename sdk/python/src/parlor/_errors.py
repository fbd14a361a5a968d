"""The package's errors and its logger."""

from __future__ import annotations

import logging
from typing import Any, Mapping

log = logging.getLogger("parlor")

# The request changed nothing, unless its details say that the outcome is unknown.
_TEMPORARY = {"STORAGE_UNAVAILABLE", "SERVER_RESTARTING", "ROOM_BUSY", "FRAME_RATE_LIMIT", "RATE_LIMITED", "NO_SERVER"}
# The request may have taken effect.
_IN_DOUBT = {"SERVER_ERROR", "ROOM_UNREACHABLE", "NO_ANSWER"}


class ParlorError(Exception):
    """A refusal or a failure. Compare its `code`, since messages may change."""

    def __init__(self, code: str, message: str, details: Mapping[str, Any] | None = None) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message
        self.details = dict(details or {})

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class CannotSimulate(ParlorError):
    """The live position cannot be rebuilt locally. The message says why."""


def without_own_frames(error: Exception) -> Exception:
    """Cuts the frames of this package and of asyncio from the start of a traceback, where they bury the cause.

    If no other code is in it, an error that is not a `ParlorError` keeps them: it may be a fault of the package.
    """
    rest = error.__traceback__
    while rest and rest.tb_frame.f_globals.get("__name__", "").split(".")[0] in ("parlor", "asyncio", "contextlib"):
        rest = rest.tb_next
    return error.with_traceback(rest) if rest or isinstance(error, ParlorError) else error


def error_from(refusal: Mapping[str, Any]) -> ParlorError:
    """Converts an error object of the protocol."""
    kind = CannotSimulate if refusal["code"] == "CANNOT_SIMULATE" else ParlorError
    return kind(refusal["code"], refusal["message"], refusal.get("details"))


def may_pass(error: ParlorError) -> bool:
    """Reports whether to try again with a request that is harmless to repeat."""
    return error.code in _TEMPORARY or error.code in _IN_DOUBT or error.details.get("outcome") == "unknown"


def may_pass_and_changed_nothing(error: ParlorError) -> bool:
    """Reports whether to try again with a request that must not take effect twice."""
    return error.code in _TEMPORARY and error.details.get("outcome") != "unknown"
