"""Plays one match on a raw WebSocket, through lost connections and server restarts.

    python3 socket_bot.py http://127.0.0.1:3000 tic_tac_toe

It waits in the queue, where "parlor bot --game tic_tac_toe" can join it. It plays as PARLOR_KEY, or else registers.
It needs the websockets package, such as Debian's python3-websockets.
"""
# Version 10 of websockets hides its exports from type checkers.
# mypy: disable-error-code="attr-defined"
import asyncio
import http.client
import json
import os
import random
import secrets
import sys
import urllib.error
import urllib.request
from typing import Any

import websockets

Json = dict[str, Any]

TRY_AGAIN = {
    "STORAGE_UNAVAILABLE", "ROOM_UNREACHABLE", "SERVER_RESTARTING", "SERVER_ERROR",
    "RATE_LIMITED", "FRAME_RATE_LIMIT", "SOCKET_LIMIT",
}
TOO_LATE = {"ACTION_STALE", "MATCH_ALREADY_FINISHED"}


def choose(private: Json) -> Any:
    """Your bot goes here. private["state"] is what your seat sees."""
    return random.choice(private["legalActions"])


class Match:
    """The state of one match, which is kept across reconnections."""

    def __init__(self, game: str) -> None:
        self.game = game
        self.room_id = ""
        self.seen = 0  # the sequence of the last event
        self.result: Json | None = None

    def replies_to(self, frame: Json) -> list[Json]:
        kind = frame["type"]
        if kind == "error" and frame["code"] in TRY_AGAIN:
            raise ConnectionError(frame["message"])
        if kind == "error" and frame["code"] not in TOO_LATE:
            sys.exit(frame["message"])
        if kind == "welcome":
            return self.enter(frame["rooms"]) or [{"type": "queue", "gameId": self.game}]
        if kind == "room_assigned" and not self.room_id:
            return self.enter([frame])
        if kind == "room_state":  # it tells of a turn that began while we were away
            return self.act(frame["state"]["turn"], frame["private"])
        if "payload" in frame and frame["sequence"] > self.seen:
            self.seen = frame["sequence"]
            if kind == "match_result":
                self.result = frame["payload"]
            if kind == "turn_started":
                return self.act(frame["sequence"], frame["private"])
        return []

    def enter(self, rooms: list[Json]) -> list[Json]:
        """Anybody can send a challenge, so only a room from the queue is taken up."""
        for room in rooms:
            if not self.room_id and room["source"] == "queue" and room["gameId"] == self.game:
                self.room_id = room["roomId"]
        if not self.room_id:
            return []
        return [
            {"type": "join_room", "roomId": self.room_id, "sinceSeq": self.seen},
            {"type": "ready", "roomId": self.room_id},
        ]

    def act(self, turn: int, private: Json) -> list[Json]:
        """The actionId is made from the turn, so answering a turn again after a reconnection plays only one move."""
        if not private.get("legalActions"):
            return []
        play = {"action": choose(private), "turn": turn, "actionId": f"turn-{turn}"}
        return [{"type": "play_action", "roomId": self.room_id, **play}]


def post(url: str, key: str, body: Json) -> Any:
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    try:
        with urllib.request.urlopen(urllib.request.Request(url, json.dumps(body).encode(), headers), timeout=10) as r:
            return json.load(r)["data"]
    except urllib.error.HTTPError as refusal:
        if refusal.code == 429 or refusal.code >= 500:
            raise
        sys.exit(json.load(refusal)["error"]["message"])


async def play(server: str, key: str, match: Match) -> Json:
    delay = 0.1
    while True:
        try:
            token = post(f"{server}/api/auth/token", key, {})["token"]
            url = f"ws{server.removeprefix('http')}/ws?token={token}"
            # The pings find a link that has stalled without closing.
            async with websockets.connect(url, ping_interval=5, ping_timeout=5, close_timeout=1) as socket:
                await socket.send(json.dumps({"type": "hello"}))
                async for text in socket:
                    frame = json.loads(text)
                    for reply in match.replies_to(frame):
                        await socket.send(json.dumps(reply))
                    if match.result:
                        return match.result
                    if "payload" in frame:  # events are flowing again
                        delay = 0.1
        except (OSError, asyncio.TimeoutError, http.client.HTTPException, websockets.WebSocketException) as cause:
            print(f"reconnecting: {cause}", file=sys.stderr)
        await asyncio.sleep(delay * random.uniform(0.5, 1.5))
        delay = min(2 * delay, 2)


def main(server: str, game: str) -> None:
    key = os.environ.get("PARLOR_KEY", "")
    if not key:
        key = post(f"{server}/api/players", "", {"name": f"python-{secrets.token_hex(3)}"})["apiKey"]
        print(f"registered; next time, set PARLOR_KEY={key}", flush=True)
    result = asyncio.run(play(server, key, Match(game)))
    print(f"match over ({result['reason']}), winners: {result['winnerIds']}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1].rstrip("/"), sys.argv[2])
