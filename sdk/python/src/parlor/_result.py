"""How games and matches ended."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, Mapping

from .frames import MatchResult


@dataclass(frozen=True)
class GameResult:
    """How a game ended. `scores` is indexed by seat, and `winner_seats` is empty in a draw."""

    reason: str
    winner_seats: list[int]
    scores: list[int]
    forfeited_seats: list[int]
    extra: Any


@dataclass(frozen=True)
class Result(GameResult):
    """How a match on a server ended, for the bot that sat in `seat`."""

    room_id: str
    game_id: str
    seat: int
    outcome: Literal["win", "draw", "loss", "cancelled"]
    winner_id: str | None
    """None unless there is exactly one winner."""
    winner_ids: list[str]
    message: str
    """Why the match was cancelled, if it was."""
    rating: int | None
    """The bot's rating after the match, if that was rated."""

    @property
    def cancelled(self) -> bool:
        """Whether the match counts as neither won, drawn nor lost."""
        return self.outcome == "cancelled"


def game_result(result: Mapping[str, Any]) -> GameResult:
    return GameResult(
        result["reason"], result["winnerSeats"], result["scores"], result.get("forfeitedSeats", []),
        result.get("extra"),
    )


def match_result(result: MatchResult, game_id: str, seat: int) -> Result:
    ratings = result.get("ratings")
    return Result(
        **vars(game_result(result)), room_id=result["roomId"], game_id=game_id, seat=seat,
        outcome=_outcome(result, seat), winner_id=result["winnerId"], winner_ids=result["winnerIds"],
        message=result.get("message", ""), rating=ratings[seat]["after"] if ratings else None,
    )


def _outcome(result: MatchResult, seat: int) -> Literal["win", "draw", "loss", "cancelled"]:
    if result.get("cancelled"):
        return "cancelled"
    if seat in result["winnerSeats"]:
        return "win"
    return "loss" if result["winnerSeats"] or seat in result.get("forfeitedSeats", []) else "draw"
