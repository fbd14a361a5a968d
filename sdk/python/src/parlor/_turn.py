"""What a bot is told when it must act, and what it answers."""

from __future__ import annotations

import json
import math
import os
import threading
import time
from dataclasses import dataclass, field
from typing import Any, Awaitable, Callable, Mapping, Optional

from ._env import Env
from ._json import encode
from .frames import Error, Event, Play, Player, RoomState

_MAX_NOTE_BYTES = 4096

Choose = Callable[["Turn"], Any]
Accept = Callable[[RoomState], "bool | Awaitable[bool]"]
OnEvent = Callable[[Event], Optional[Awaitable[None]]]


class Mirror:
    """A room's moves, and a local game that follows them once a bot asks for one."""

    def __init__(self) -> None:
        self.moves: list[dict[str, Any]] = []
        self._lock = threading.Lock()
        self._env: Env | None = None
        self._followed = 0

    def record(self, event: Event) -> None:
        if event["type"] in ("action_applied", "action_rejected", "turn_timed_out"):
            payload = {name: value for name, value in event["payload"].items() if name in ("seat", "seats", "action")}
            self.moves.append({"type": event["type"], "sequence": event["sequence"], "payload": payload})

    def env_after(self, count: int, state: Any, start: Callable[[], Env]) -> Env:
        """Returns a new Env after that many of the moves, which must lead to the given public view."""
        with self._lock:
            env, self._env = self._env, None  # an Env that fails to follow is not used again
            if env is None or self._followed > count:
                env, self._followed = start(), 0
            env._move("follow", events=self.moves[self._followed:count], state=state)
            self._env, self._followed = env, count
            return env.clone()


@dataclass(eq=False)
class Turn:
    """What a seat knows when it must act."""

    room_id: str
    game_id: str
    seat: int
    players: list[Player]
    options: Mapping[str, Any]
    phase: str
    clocks: list[float]
    """The seconds that each seat had as the turn began, if the room has clocks."""
    state: Any
    """The game's public view."""
    private: Any
    """The seat's own view. In a game without secrets it equals `state`."""
    legal_actions: list[Any]
    """Actions to return as they are. It is empty only if the game cannot know them, as when revealing in RPS."""
    rejections: list[Error]
    """Why earlier answers to this turn were refused."""
    events: list[Event] = field(repr=False)
    """All that the seat has seen since the function was last called for this room."""
    deadline: float
    """The last `time.monotonic()` at which to answer, corrected for the server's clock and the link's delay."""
    _mirror: Mirror = field(repr=False)

    def __post_init__(self) -> None:
        self._move_count = len(self._mirror.moves)
        self._state_json = encode(self.state)  # a bot may try moves on its own copy of the board
        self._remarks: Play = {}

    @property
    def time_left(self) -> float:
        """The seconds until the deadline. It is 0 once the turn has ended."""
        return max(0.0, self.deadline - time.monotonic())

    def note(self, text: str = "", *, eval: float | None = None) -> None:
        """Adds a line to the note that goes with this move, and sets how good the position is for the mover.

        The note is cut at 4 KiB. An eval that is not finite is left out.
        """
        if text:
            whole = f"{self._remarks['note']}\n{text}" if "note" in self._remarks else str(text)
            self._remarks["note"] = whole.encode(errors="replace")[:_MAX_NOTE_BYTES].decode(errors="ignore")
        if eval is not None and math.isfinite(eval):
            self._remarks["eval"] = float(eval)

    def simulate(self, *, plugins: str | os.PathLike[str] | None = None) -> Env:
        """Returns a local game at this position. Raises `CannotSimulate` if the game has secrets or randomness."""
        def start() -> Env:
            players = [player["id"] for player in self.players]
            return Env(self.game_id, options=self.options, players=players, plugins=plugins)

        return self._mirror.env_after(self._move_count, json.loads(self._state_json), start)


def such_as(legal_actions: list[Any]) -> str:
    """Returns the end of a sentence that gives an example of an action, if there is one."""
    return f", such as {legal_actions[0]!r}" if legal_actions else ""


def answer_of(turn: Turn, action: Any) -> Play:
    """Returns the fields of the move that a choosing function has made, or raises if it returned no action."""
    if not isinstance(action, dict):
        example = such_as(turn.legal_actions)
        raise TypeError(f"the choosing function must return an action, which is a dict{example}, not {action!r:.100}")
    answer = turn._remarks.copy()
    answer["action"] = json.loads(encode(action))  # a copy, since it may have to be sent again later
    return answer
