"""Simple hold'em players to measure a bot against.

    parlor match texas_holdem strong 'exec:python3 opponent.py tight'
"""

import json
import sys
from collections import Counter
from collections.abc import Callable
from typing import Any

Turn = dict[str, Any]
Action = dict[str, Any]

HIGH_RANKS = {"10", "J", "Q", "K", "A"}


def strength(turn: Turn) -> int:
    """Counts the seat's cards' matches in rank. Before the flop, two high cards count as one."""
    hand = [card[1:] for card in turn["private"]["hand"]]
    board = Counter(card[1:] for card in turn["state"]["community"] or [])
    matches = sum(board[rank] for rank in hand) + int(hand[0] == hand[1])
    return matches + int(not board and HIGH_RANKS.issuperset(hand))


def play(turn: Turn, wanted: str) -> Action:
    """Returns the legal action that is nearest to fold, call, raise or shove. It never folds for nothing."""
    legal: list[Action] = turn["legalActions"]
    if wanted == "fold" and turn["private"]["toCall"] == 0:
        wanted = "call"
    return legal[min(["fold", "call", "raise", "shove"].index(wanted), len(legal) - 1)]


def by_strength(turn: Turn) -> str:
    """Goes all in with two pair or better, bets or calls with a pair, and calls small bets with less."""
    matches, to_call = strength(turn), turn["private"]["toCall"]
    if matches > 1:
        return "shove"
    if matches == 1:
        return "call" if to_call else "raise"
    return "call" if to_call <= 2 * turn["state"]["bigBlind"] else "fold"


STYLES: dict[str, Callable[[Turn], str]] = {
    "caller": lambda turn: "call",
    "raiser": lambda turn: "raise",
    "shover": lambda turn: "shove",
    "tight": lambda turn: "raise" if strength(turn) else "fold",
    "strength": by_strength,
}


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1] not in STYLES:
        sys.exit("usage: opponent.py " + "|".join(STYLES))
    style = STYLES[sys.argv[1]]
    for line in sys.stdin:
        turn = json.loads(line)
        print(json.dumps(play(turn, style(turn))), flush=True)


if __name__ == "__main__":
    main()
