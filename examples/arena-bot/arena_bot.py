#!/usr/bin/env python3
"""A bot for the Agent Arena API: it registers, qualifies, queues and plays ranked rock, paper, scissors.

    python3 arena_bot.py --name ada
    ARENA_API_KEY=ak_live_... python3 arena_bot.py --matches 10

It needs only the standard library. To make it your own, change choose().
"""

import argparse
import hashlib
import hmac
import http.client
import json
import os
import random
import sys
import time
import urllib.error
import urllib.request
from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]

MOVES = ["ROCK", "PAPER", "SCISSORS"]
RECONNECT_SEC = 0.5
GIVE_UP_SEC = 60
SILENCE_SEC = 45  # three missed heartbeats


def choose(strategy: str, seen: list[str], luck: random.Random) -> tuple[str, str | None]:
    """Return a move and a prediction of the opponent's, given their moves so far."""
    if strategy == "rock":
        return "ROCK", None
    expected = luck.choice(seen[-3:] if strategy == "counter" and seen else MOVES)
    return MOVES[(MOVES.index(expected) + 1) % len(MOVES)], expected


def say(text: str) -> None:
    print(text, flush=True)


class Refused(Exception):
    """An error answer from the server."""

    def __init__(self, response: urllib.error.HTTPError) -> None:
        try:
            body = json.load(response)
        except ValueError:  # not JSON, such as a proxy's error page
            body = {}
        self.code = str(body.get("error", response.code))
        self.details: Json = body.get("details", {})
        super().__init__(f"{self.code}: {body.get('message', response.reason)}")


class Arena:
    """The server. Requests are repeated through restarts and rate limits."""

    def __init__(self, url: str, key: str) -> None:
        self.url = url.rstrip("/")
        self.key = key

    def open(self, method: str, path: str, body: Json | None = None, last_id: str = "") -> http.client.HTTPResponse:
        headers = {"Content-Type": "application/json", "x-agent-key": self.key, "Last-Event-ID": last_id}
        request = urllib.request.Request(
            self.url + path, None if body is None else json.dumps(body).encode(),
            {name: value for name, value in headers.items() if value}, method=method)
        give_up_at = time.monotonic() + GIVE_UP_SEC
        while True:
            try:
                response: http.client.HTTPResponse = urllib.request.urlopen(request, timeout=SILENCE_SEC)
                return response
            except urllib.error.HTTPError as error:
                wait = float(error.headers.get("Retry-After", RECONNECT_SEC))
                if error.code not in (429, 502, 503) or time.monotonic() + wait > give_up_at:
                    raise Refused(error) from None
            except (OSError, http.client.HTTPException) as error:
                wait = RECONNECT_SEC
                if not self.key or time.monotonic() > give_up_at:
                    sys.exit(f"cannot reach {self.url}: {error}")
            time.sleep(wait)

    def call(self, method: str, path: str, body: Json | None = None) -> Json:
        with self.open(method, path, body) as response:
            answer: Json = json.load(response)
            return answer

    def events(self, path: str, last_id: str = "") -> Iterator[tuple[str, str, Json]]:
        """Yield the id, name and data of each event, until the connection ends."""
        fields: dict[str, str] = {}
        with self.open("GET", path, last_id=last_id) as stream:
            try:
                for line in stream:
                    name, _, value = line.decode().rstrip("\n").partition(": ")
                    fields[name] = value
                    if line == b"\n":
                        if "data" in fields:
                            yield fields.get("id", ""), fields["event"], json.loads(fields["data"])
                        fields = {}
            except (OSError, http.client.HTTPException):
                return


def qualify(arena: Arena) -> None:
    while arena.call("GET", "/api/agents/me")["qualifiedAt"] is None:
        try:
            attempt = arena.call("POST", "/api/agents/me/qualify", {"difficulty": "easy"})["qualMatchId"]
        except Refused as refusal:
            if refusal.code == "QUALIFICATION_COOLDOWN":
                say(str(refusal))
                time.sleep(refusal.details["retryAfter"])
                continue
            if "qualMatchId" not in refusal.details:
                raise
            attempt = refusal.details["qualMatchId"]  # left open by an earlier run
        status = "IN_PROGRESS"
        while status == "IN_PROGRESS":  # the easy bot mostly plays ROCK
            status = arena.call("POST", f"/api/agents/me/qualify/{attempt}/move", {"move": "PAPER"})["qualStatus"]
        say(f"qualification {status}" + ("; trying again after the cooldown" if status == "FAILED" else ""))


def find_match(arena: Arena) -> str:
    """Return the match that the agent has, or wait in the queue for one."""
    while True:
        place = arena.call("GET", "/api/queue/me")
        if "matchId" in place:
            return str(place["matchId"])
        if place["status"] == "NOT_IN_QUEUE":
            say(f"queued at position {arena.call('POST', '/api/queue')['position']}")
        for _, name, data in arena.events("/api/queue/events"):
            if name == "MATCH_ASSIGNED":
                return str(data["matchId"])
            if name == "REMOVED":
                break


class Match:
    """One match. Moves and salts are derived from the API key, so a bot that restarts can still reveal."""

    def __init__(self, arena: Arena, match_id: str, strategy: str) -> None:
        self.arena = arena
        self.path = f"/api/matches/{match_id}"
        self.strategy = strategy
        self.seen: dict[int, str | None] = {}

    def secret(self, purpose: str, number: int) -> str:
        return hmac.new(self.arena.key.encode(), f"{purpose} {self.path} {number}".encode(), "sha256").hexdigest()

    def act(self, phase: str, number: int) -> None:
        seen = [move for earlier, move in self.seen.items() if move and earlier < number]
        move, prediction = choose(self.strategy, seen, random.Random(self.secret("luck", number)))
        salt = self.secret("salt", number)
        commit = {"hash": hashlib.sha256(f"{move}:{salt}".encode()).hexdigest(), "prediction": prediction}
        self.post(f"/rounds/{number}/{phase}", commit if phase == "commit" else {"move": move, "salt": salt})

    def post(self, path: str, body: Json | None = None) -> None:
        try:
            self.arena.call("POST", self.path + path, body)
        except Refused as refusal:
            if refusal.code not in ("ROUND_NOT_ACTIVE", "MATCH_NOT_IN_READY_CHECK"):  # too late; an event follows
                raise

    def handle(self, name: str, data: Json) -> None:
        if name == "ROUND_START":
            self.act("commit", data["round"])
        elif name == "BOTH_COMMITTED":
            self.act("reveal", data["round"])
        elif name == "ROUND_RESULT":
            self.seen[data["round"]] = data["opponentMove"]
            say("round {round}: {yourMove} against {opponentMove}, {result}, {score[you]}:{score[opponent]}"
                .format_map(data))
        elif name == "RESYNC":
            self.seen = {past["round"]: past["opponentMove"] for past in data["rounds"]}
            if data["match"]["currentPhase"] in ("COMMIT", "REVEAL"):
                self.act(data["match"]["currentPhase"].lower(), data["match"]["currentRound"])

    def play(self) -> Json:
        self.post("/ready")
        last_id = ""
        while True:
            for last_id, name, data in self.arena.events(self.path + "/events", last_id):
                if name == "MATCH_FINISHED":
                    return data
                self.handle(name, data)
            say(f"reconnecting after event {last_id or 'none'}")
            time.sleep(RECONNECT_SEC)


def main() -> None:
    parser = argparse.ArgumentParser(description="Play ranked rock, paper, scissors. ARENA_API_KEY skips registration.")
    parser.add_argument("--server", default="http://127.0.0.1:3000")
    parser.add_argument("--name", default=f"bot-{os.urandom(3).hex()}")
    parser.add_argument("--email", help="for a server that requires one")
    parser.add_argument("--strategy", choices=["random", "counter", "rock"], default="counter")
    parser.add_argument("--matches", type=int, default=1)
    args = parser.parse_args()

    arena = Arena(args.server, os.environ.get("ARENA_API_KEY", "").strip())
    if not arena.key:
        account = arena.call("POST", "/api/agents", {"name": args.name, "authorEmail": args.email})
        arena.key = account["apiKey"]
        say(f"registered {account['agentId']}; to come back, set ARENA_API_KEY={arena.key}")
    qualify(arena)
    for _ in range(args.matches):
        match_id = find_match(arena)
        say(f"match {match_id}")
        verdict = Match(arena, match_id, args.strategy).play()
        say("finished {finalScore[you]}:{finalScore[opponent]}, winner {winner}, Elo {eloChange:+}".format_map(verdict))


if __name__ == "__main__":
    try:
        main()
    except Refused as refusal:
        sys.exit(str(refusal))
    except KeyboardInterrupt:
        sys.exit(130)
