#!/usr/bin/env python3
"""A league.v2 player that needs only the standard library.

    parlor serve --league even_odd:2
    python3 league_player.py --name Ada &
    python3 league_player.py --name Bob

It registers, answers the referee's calls, and exits when the league is over.
Put your strategy in choose_parity, or for any other game in choose_move.
"""

from __future__ import annotations

import argparse
import hmac
import json
import random
import sys
import threading
import urllib.request
import uuid
from datetime import datetime, timezone
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

Message = dict[str, Any]


def choose_parity(call: Message, results: list[Message]) -> str:
    """Return "even" or "odd". results holds the GAME_OVER of each earlier match."""
    return random.choice(["even", "odd"])


def choose_move(call: Message) -> Any:
    """Return one of call["legal_moves"]. The position is in call["state"]."""
    return random.choice(call["legal_moves"])


class Player:
    """One entry in one league."""

    def __init__(self) -> None:
        self.player_id = "new"
        self.token = ""
        self.results: list[Message] = []
        self.league_over = threading.Event()

    def message(self, message_type: str, conversation_id: str, **fields: Any) -> Message:
        return {
            "protocol": "league.v2",
            "message_type": message_type,
            "sender": f"player:{self.player_id}",
            "timestamp": datetime.now(timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ"),
            "conversation_id": conversation_id,
            "auth_token": self.token,
            **fields,
        }

    def register(self, league_url: str, name: str, endpoint: str) -> None:
        meta = {"display_name": name, "version": "1.0.0", "contact_endpoint": endpoint}
        params = self.message("LEAGUE_REGISTER_REQUEST", str(uuid.uuid4()), player_meta=meta)
        body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": "register_player", "params": params})
        try:
            request = urllib.request.Request(league_url, body.encode(), {"Content-Type": "application/json"})
            with urllib.request.urlopen(request, timeout=10) as response:
                answer = json.load(response)["result"]
        except (OSError, ValueError, KeyError) as error:
            sys.exit(f"cannot register at {league_url}: {error}")
        if answer["status"] != "ACCEPTED":
            sys.exit(f"the league refused: {answer['reason']}")
        self.player_id, self.token = answer["player_id"], answer["auth_token"]
        print(f"registered as {self.player_id} in league {answer['league_id']}")

    def answer(self, method: str, call: Message) -> Message:
        """Return the result of one call from the league."""

        def reply(message_type: str, **fields: Any) -> Message:
            return self.message(
                message_type, call["conversation_id"], match_id=call["match_id"], player_id=self.player_id, **fields
            )

        if method == "handle_game_invitation":
            return reply("GAME_JOIN_ACK", accept=True)
        if method == "choose_parity":
            return reply("CHOOSE_PARITY_RESPONSE", parity_choice=choose_parity(call, self.results))
        if method == "game_move":
            return reply("GAME_MOVE_RESPONSE", move_data=choose_move(call))
        if method == "notify_match_result":
            self.results.append(call)
            print(f"{call['match_id']}: {call['game_result']['reason']}")
        elif method == "notify_game_error":
            print(f"{call['match_id']}: {call['error_code']} {call['error_description']}", file=sys.stderr)
        elif method == "notify_league_completed":
            own = next(row for row in call["final_standings"] if row["player_id"] == self.player_id)
            print(f"league over: rank {own['rank']} of {len(call['final_standings'])}, {own['points']} points")
            self.league_over.set()
        return {"status": "ok"}


def handler_for(player: Player) -> type[BaseHTTPRequestHandler]:
    class Handler(BaseHTTPRequestHandler):
        timeout = 30

        def do_POST(self) -> None:
            try:
                call = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                call_id, method, token = call["id"], call["method"], str(call["params"]["auth_token"])
            except (ValueError, KeyError, TypeError):
                self.send_error(400, "not a league.v2 call")
                return
            # Only the league knows this player's token.
            if not hmac.compare_digest(token.encode(errors="replace"), player.token.encode()):
                self.send_error(403, "wrong auth_token")
                return
            result = player.answer(method, call["params"])
            body = json.dumps({"jsonrpc": "2.0", "id": call_id, "result": result}).encode()
            self.send_response(200)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, format: str, *args: Any) -> None:
            """Keep quiet about each request."""

    return Handler


def main() -> None:
    parser = argparse.ArgumentParser(description="Play in a league.v2 league.")
    parser.add_argument("--league", default="http://127.0.0.1:3000/mcp", help="the league's URL (default: %(default)s)")
    parser.add_argument("--name", default="Example player", help="the name in the standings")
    parser.add_argument("--host", default="127.0.0.1", help="this machine's address, as the league reaches it")
    parser.add_argument("--port", type=int, default=0, help="the port to listen on (default: any free one)")
    args = parser.parse_args()

    player = Player()
    try:
        server = ThreadingHTTPServer((args.host, args.port), handler_for(player))
    except OSError as error:
        sys.exit(f"cannot listen on {args.host}:{args.port}: {error}")
    server.daemon_threads = False  # so that the last answer is sent before the exit
    with server:
        player.register(args.league, args.name, f"http://{args.host}:{server.server_port}/mcp")
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            player.league_over.wait()
        except KeyboardInterrupt:
            pass
        server.shutdown()


if __name__ == "__main__":
    main()
