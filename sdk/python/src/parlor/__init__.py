"""Write bots for a Parlor server, and search or train in its games.

    results = parlor.play(lambda turn: turn.legal_actions[0], game="gomoku", against="house:random")

`play` is enough for most bots, and `connect` gives finer control. `watch` follows a
room as a spectator. `Env` is a local game, which needs no server.
"""

from . import frames
from ._env import Env, Playouts
from ._errors import CannotSimulate, ParlorError
from ._play import play, play_async
from ._result import GameResult, Result
from ._session import Session, connect
from ._turn import Turn
from ._watch import watch, watch_async

__all__ = [
    "CannotSimulate", "Env", "GameResult", "ParlorError", "Playouts", "Result", "Session", "Turn",
    "connect", "frames", "play", "play_async", "watch", "watch_async",
]
