"""A local game to search and train in."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Mapping, NoReturn, Sequence

from ._result import GameResult, game_result
from ._simulator import simulator_for


@dataclass(frozen=True)
class Playouts:
    """The sum of some random games. Its lists are indexed by seat."""

    games: int
    wins: list[int]
    draws: int
    mean_scores: list[float]


class Env:
    """One game, run by the parlor binary under a server's rules, but with no clocks and no pauses.

    The binary is PARLOR_BIN, or else `parlor` on the PATH. `options` are those of a room,
    `players` are ids by seat, and `plugins` is a folder of games to add. The same `seed` gives
    the same deals and playouts.

    A refusal, such as that of an illegal action, is a `ParlorError` and changes nothing.
    An Env is freed by `close`, by `with`, or when nothing refers to it.
    """

    _is_open = False

    def __init__(
        self, game: str, *, seed: int | None = None, options: Mapping[str, Any] | None = None,
        players: Sequence[str] | None = None, plugins: str | os.PathLike[str] | None = None,
    ) -> None:
        self._simulator = simulator_for(plugins)
        self._number = next(self._simulator.numbers)
        self._move("start", gameId=game, seed=seed, options=dict(options or {}), players=players)
        self._is_open = True

    @property
    def seats(self) -> list[int]:
        """The seats that are on turn: several in a simultaneous turn, and none once the game is over."""
        return list(self._position["seats"])

    @property
    def phase(self) -> str:
        """The kind of turn, such as "move". It is empty once the game is over."""
        return str(self._position.get("phase", ""))

    @property
    def result(self) -> GameResult | None:
        """How the game ended, or None while it goes on."""
        result = self._position["result"]
        return None if result is None else game_result(result)

    def legal_actions(self, seat: int) -> list[Any]:
        """Returns the actions that a seat may play, or none if it is not on turn."""
        seats = self._position["seats"]
        return list(self._position["legalActions"][seats.index(seat)]) if seat in seats else []

    def step(self, seat: int, action: Any) -> None:
        """Plays an action: a dict, or a string in the game's notation, such as "e4"."""
        self._move("step", seat=seat, action=action)

    def view(self, seat: int | None = None) -> Any:
        """Returns a seat's own view, which is `Turn.private`; with no seat, the public one, which is `Turn.state`."""
        return self._ask("view", seat=seat)["view"]

    def text(self, seat: int | None = None) -> str:
        """Describes all that a seat may see, in plain text. With no seat, it describes what a spectator sees."""
        return str(self._ask("text", seat=seat)["text"])

    def playout(self, n: int, *, seed: int | None = None) -> Playouts:
        """Plays n games of random moves from this position, inside the binary. This Env does not move."""
        answer = self._ask("playout", n=n, seed=seed)
        return Playouts(answer["games"], answer["wins"], answer["draws"], answer["meanScores"])

    def clone(self) -> Env:
        """Returns an independent copy, with the same hidden cards and the same deals to come."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _number=next(self._simulator.numbers))
        self._simulator.defer({"op": "clone", "env": self._number, "as": twin._number})
        self._simulator.limit_deferred()
        return twin

    def close(self) -> None:
        """Frees the game. Its clones live on."""
        if self._is_open:
            self._is_open = False
            self._simulator.defer({"op": "drop", "env": self._number})

    def __enter__(self) -> Env:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()

    def __copy__(self) -> Env:
        return self.clone()

    def __deepcopy__(self, _: object) -> Env:
        return self.clone()

    def __reduce__(self) -> NoReturn:
        raise TypeError("an Env cannot be pickled or sent to another process; start one there, and step it to here")

    def _ask(self, op: str, **fields: Any) -> Any:
        return self._simulator.ask({"op": op, "env": self._number, **fields})

    def _move(self, op: str, **fields: Any) -> None:
        """Makes a request that changes the position. The legal actions come with it, which saves a round trip."""
        self._position: dict[str, Any] = self._simulator.ask({"op": op, "env": self._number, "legal": True, **fields})
