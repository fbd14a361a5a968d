"""Plays reversi by an alpha-beta search in a local copy of the game."""

from math import inf
from typing import Any

import parlor

EDGES = [(0, 1), (7, 6)]  # each outer row or column, and the one next to it


def search(env: parlor.Env, seat: int, depth: int, alpha: float, beta: float) -> tuple[float, Any]:
    """Returns what the position is worth to the seat on turn, and its best action."""
    if env.result:
        return 1000 * (env.result.scores[seat] - env.result.scores[1 - seat]), None
    if depth == 0:
        view = env.view()
        b, sign = view["board"], 1 if view["toMove"] == "black" else -1
        # A corner is good, and the squares around an empty one give it away.
        corners = sum(30 * b[y][x] or -8 * (b[y][u] + b[v][x] + b[v][u]) for y, v in EDGES for x, u in EDGES)
        return sign * corners + len(env.legal_actions(seat)), None
    best = None
    for action in env.legal_actions(seat):
        with env.clone() as child:
            child.step(seat, action)
            worth = -search(child, 1 - seat, depth - 1, -beta, -alpha)[0]
        if worth > alpha:
            alpha, best = worth, action
        if alpha >= beta:
            break
    return alpha, best


def choose(turn: parlor.Turn) -> Any:
    depth = 8 if sum(turn.state["discs"].values()) >= 58 else 2  # the last few moves are cheap to search
    return search(turn.simulate(), turn.seat, depth, -inf, inf)[1]


print(parlor.play(choose, game="reversi", against="house:random")[0].outcome)
