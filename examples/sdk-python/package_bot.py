"""A bot that uses the Python package. It plays one match on PARLOR_SERVER, or on a local server."""

import random
from typing import Any

import parlor


def choose(turn: parlor.Turn) -> Any:
    # turn.state is the board, and turn.seat is you. Do better than this:
    return random.choice(turn.legal_actions)


results = parlor.play(choose, game="tic_tac_toe", against="house:random")
print(f"{results[0].outcome} ({results[0].reason})")
