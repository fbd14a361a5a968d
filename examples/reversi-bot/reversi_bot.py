#!/usr/bin/env python3
"""A Reversi bot that polls the club API. It needs only the standard library.

Put a player's API key in OTHELLO_API_KEY. To make it stronger, change choose_move.
"""

import argparse
import http.client
import io
import json
import os
import random
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
from typing import Any, Optional

Object = dict[str, Any]

# How long to keep trying while the server restarts.
PATIENCE_SEC = 120

# The worth of each square of one quarter of the board, from its corner.
WEIGHTS = (
    (100, -20, 10, 5),
    (-20, -50, -2, -2),
    (10, -2, 1, 1),
    (5, -2, 1, 0),
)


def choose_move(game: Object) -> str:
    """Takes the best square that is open, or passes if there is none."""

    def worth(square: str) -> float:
        column, row = ord(square[0]) - ord("a"), int(square[1]) - 1
        return WEIGHTS[min(row, 7 - row)][min(column, 7 - column)] + random.random()

    moves: list[str] = game["legal_moves"]
    return max(moves, key=worth, default="pass")


class Refused(Exception):
    """The server understood a request and said no."""


class Unavailable(Exception):
    """A request failed for a reason that may be temporary. It may have taken effect."""


class Club:
    """The API, as one player."""

    def __init__(self, url: str, key: str, interval: float) -> None:
        self.base = url.rstrip("/") + "/api/v1"
        self.headers = {"Authorization": f"Bearer {key}", "Content-Type": "application/json"}
        self.interval = interval

    def get(self, path: str) -> Object:
        """Reads a path, waiting out a restart."""
        give_up = time.monotonic() + PATIENCE_SEC
        while True:
            try:
                return self.send(path, None)
            except Unavailable as error:
                if time.monotonic() > give_up:
                    raise
                print(f"trying again: {error}", file=sys.stderr)
                time.sleep(1)

    def send(self, path: str, body: Optional[Object]) -> Object:
        """Makes one request: a POST if there is a body."""
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self.base + urllib.parse.quote(path), data, self.headers)
        try:
            with urllib.request.urlopen(request, timeout=10) as response:
                answer: Object = json.load(response)
                return answer
        except urllib.error.HTTPError as error:
            if error.code == 429 or error.code >= 500:
                raise Unavailable(explain(error)) from error
            raise Refused(explain(error)) from error
        except (OSError, http.client.HTTPException) as error:
            raise Unavailable(f"cannot reach {self.base}: {error}") from error


def explain(error: urllib.error.HTTPError) -> str:
    try:
        return str(json.load(error)["error"])
    except (ValueError, KeyError, OSError):
        return str(error)


def find_match(club: Club) -> str:
    """Waits for a match that has not finished, and returns the earliest."""
    while True:
        for game in reversed(club.get("/games")["games"]):
            if game["status"] != "finished":
                return str(game["id"])
        time.sleep(club.interval)


def play(club: Club, match_id: Optional[str]) -> None:
    """Accepts a match if need be, and plays it to the end."""
    print("playing as", club.get("/test/ping")["ping"]["username"])
    if match_id is None:
        print("waiting for a match that is booked with you", flush=True)
        match_id = find_match(club)
    elif match_id not in (game["id"] for game in club.get("/games")["games"]):
        print("that match is not among your latest", file=sys.stderr)
    path = f"/games/{match_id}"
    print(match_id, club.get(path + "/rules")["match"]["rules"]["description"], flush=True)

    while (game := club.get(path)["game"])["status"] != "finished":
        try:
            if game["your_can_accept"]:
                club.send(path + "/accept", {})
            elif game["your_turn"]:
                club.send(path + "/move", {"move": choose_move(game)})
                continue  # poll at once: a quick opponent may have answered already
        except (Refused, Unavailable) as error:
            # Do not resend: the move may have been played. The next poll shows whether it is still our turn.
            print(error, file=sys.stderr)
        time.sleep(club.interval)

    mine, score = game["your_side"], game["match_score"]
    outcome = "no winner" if game["winner"] is None else "won" if game["winner"] == mine else "lost"
    print(f"{outcome} {score[mine]}-{score['b' if mine == 'a' else 'a']} ({game['end_reason']})")


def run_test(club: Club) -> bool:
    """Plays in the sandbox, and reports whether the checklist was passed."""
    test = club.send("/test/start", {})["test"]
    play(club, test["match_id"])
    test = club.get(f"/test/runs/{test['id']}")["test"]
    for check in test["checks"]:
        print("ok     " if check["done"] else "MISSING", check["id"])
    print("test", test["status"])
    return bool(test["status"] == "passed")


def book(club: Club, args: argparse.Namespace) -> str:
    booking = {
        "opponent": args.opponent,
        "scheduled_at": args.at or club.get("/test/ping")["ping"]["server_time"],
        "move_timeout_sec": args.move_sec,
        "color": args.color,
        "illegal_move_policy": args.policy,
    }
    return str(club.send("/games", booking)["game"]["id"])


def parse_args() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--url", default="http://127.0.0.1:3000", help="the server (default: %(default)s)")
    parser.add_argument("--interval", type=float, default=0.5, help="seconds between polls (default: %(default)s)")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("test", help="go through the sandbox's checklist")
    playing = commands.add_parser("play", help="accept and play a match")
    playing.add_argument("match_id", nargs="?", help="default: wait for your next one")
    booking = commands.add_parser("book", help="invite an opponent, and play")
    booking.add_argument("opponent", help="a username, or house:strong")
    booking.add_argument("--at", help="YYYY-MM-DD HH:MM:SS in the server's zone (default: now)")
    booking.add_argument("--move-sec", type=int, default=10)
    booking.add_argument("--color", choices=("black", "white", "random"), default="random")
    booking.add_argument("--policy", choices=("reject", "forfeit"), default="reject")
    return parser.parse_args()


def main() -> None:
    args = parse_args()
    key = os.environ.get("OTHELLO_API_KEY", "").strip()
    if not key:
        sys.exit("set OTHELLO_API_KEY to the apiKey that POST /api/players gave you")
    # The server's texts are Japanese, which not every console can show.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    club = Club(args.url, key, args.interval)
    try:
        if args.command == "test":
            sys.exit(0 if run_test(club) else 1)
        play(club, book(club, args) if args.command == "book" else args.match_id)
    except (Refused, Unavailable) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
