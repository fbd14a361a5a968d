"""These tests need a server at PARLOR_SERVER, and the parlor binary as PARLOR_BIN."""

import asyncio
import contextlib
import http.server
import io
import logging
import os
import pickle
import secrets
import socket
import subprocess
import tempfile
import threading
import traceback
import unittest
from pathlib import Path
from unittest import mock

import parlor

GAME = "tic_tac_toe"


def first(turn):
    return turn.legal_actions[0]


class PlayTest(unittest.IsolatedAsyncioTestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.key_dir, self.suffix = Path(folder.name), secrets.token_hex(3)

    async def asyncSetUp(self):
        asyncio.get_running_loop().set_debug(False)

    def account(self, name):
        return {"name": name + self.suffix, "key_dir": self.key_dir}

    def play(self, choose, game=GAME, **arguments):
        return parlor.play_async(choose, game=game, against="house:random", **self.account("ada"), **arguments)

    async def refusal(self, call):
        with self.assertRaises(parlor.ParlorError) as caught:
            await call
        return str(caught.exception)

    async def test_play_works_inside_a_running_loop_and_moves_round_the_table(self):
        results = parlor.play(first, game=GAME, against="house:random", matches=3, **self.account("ada"))
        self.assertEqual([result.seat for result in results], [0, 1, 0])
        self.assertLessEqual({result.reason for result in results}, {"three_in_a_row", "draw"})

    async def test_a_house_bot_fills_the_table_and_a_game_with_secrets_is_not_simulated(self):
        turns = []
        await self.play(lambda turn: turns.append(turn) or first(turn), game="doudizhu")
        self.assertEqual(len(turns[0].players), 3)
        self.assertNotEqual(turns[0].private, turns[0].state)
        self.assertRaisesRegex(parlor.CannotSimulate, "it has secrets", turns[0].simulate)

    async def test_every_turn_simulates_its_own_position_even_later(self):
        turns = []

        def choose(turn):
            turns.append((turn, turn.simulate().view()))
            turn.state["board"] = "scribbled on"
            return first(turn)

        await self.play(choose, options={"series": {"games": 2}, "opening": [{"position": 4}]})
        self.assertEqual({view["series"]["game"] for _, view in turns}, {1, 2})
        for turn, view in reversed(turns):
            env = turn.simulate()
            self.assertEqual((env.view(), env.seats), (turn.private, [turn.seat]))
            self.assertEqual(view, turn.private)

    async def test_two_bots_meet_in_the_queue(self):
        games = [parlor.play_async(first, game="reversi", **self.account(name)) for name in ("ada", "bob")]
        [ours], [theirs] = await asyncio.gather(*games)
        self.assertEqual(ours.room_id, theirs.room_id)
        self.assertEqual({ours.outcome, theirs.outcome}, {"win", "loss"})
        self.assertEqual(ours.rating + theirs.rating, 3000)

    async def test_a_bot_accepts_only_what_it_wants_and_no_more_than_its_matches(self):
        async with parlor.connect(first, **self.account("ada")):
            pass
        async with parlor.connect(first, **self.account("bob")) as bob:
            def challenge(**options):
                return bob.challenge(GAME, "ada" + self.suffix, options={"readySec": 300, **options})

            may_move = threading.Event()
            waiting = asyncio.create_task(parlor.play_async(
                lambda turn: may_move.wait() and first(turn), accept=lambda room: room["options"]["turnSec"] > 100,
                matches=1, **self.account("ada"),
            ))
            self.assertEqual((await challenge(turnSec=99)).reason, "declined")
            both = asyncio.as_completed([challenge(turnSec=300), challenge(turnSec=300)])
            self.assertTrue((await next(both)).cancelled)
            may_move.set()
            played = await next(both)
            self.assertEqual([result.room_id for result in await waiting], [played.room_id])

    async def test_leagues_with_byes_and_knockouts_are_played_to_their_end(self):
        for terms, matches in ({}, 3), ({"format": "knockout"}, 2):
            async with parlor.connect(first, **self.account("organiser")) as organiser:
                made = await organiser.call("POST", "/api/leagues", {"gameId": GAME, "maxPlayers": 3, **terms})
            league = made["league"]["leagueId"]
            players = [parlor.play_async(first, league=league, **self.account(name)) for name in ("a", "b", "c")]
            rooms = [result.room_id for results in await asyncio.gather(*players) for result in results]
            self.assertGreaterEqual(len(set(rooms)), matches)
            self.assertEqual(len(rooms), 2 * len(set(rooms)))

    async def test_a_bot_in_a_league_polls_only_its_own_part_of_it(self):
        async with parlor.connect(first, **self.account("organiser")) as organiser:
            made = await organiser.call("POST", "/api/leagues", {"gameId": GAME, "maxPlayers": 2})
        league, api = made["league"]["leagueId"], parlor._api.Api
        with mock.patch.object(api, "call", autospec=True, side_effect=api.call) as call:
            await asyncio.gather(*(parlor.play_async(first, league=league, **self.account(name)) for name in "ab"))
        queries = {path.split(league)[1] for (_, _, path, *_), _ in call.call_args_list if league in path}
        self.assertEqual(queries, {"/join", "?limit=1", *(f"?playerId=agent-{name}{self.suffix}" for name in "ab")})

    async def test_a_bad_heartbeat_is_refused_before_a_player_is_registered(self):
        with self.assertRaisesRegex(ValueError, "heartbeat"):
            await self.play(first, heartbeat=0)
        self.assertEqual(list(self.key_dir.iterdir()), [])

    async def test_a_spectator_sees_every_event_and_the_notes(self):
        own, watching = [], []

        async def watch(room_id):
            return [event async for event in parlor.watch_async(room_id)]

        async def choose(turn):
            if not watching:
                watching.append(asyncio.create_task(watch(turn.room_id)))
            turn.note("太" * 2000, eval=-0.5)
            return first(turn)

        [result] = await self.play(choose, on_event=own.append, options={"liveNotes": True})
        seen = await watching[0]
        self.assertEqual([event["sequence"] for event in seen], [event["sequence"] for event in own])
        self.assertEqual({(event["note"], event["eval"]) for event in seen if "note" in event}, {("太" * 1365, -0.5)})
        [last] = parlor.watch(result.room_id, since=len(own) - 1)
        self.assertEqual(last["type"], "match_result")
        del last["payload"]["state"]
        self.assertEqual(list(parlor.watch(result.room_id, since=len(own) - 1, views=False)), [last])
        self.assertEqual(list(parlor.watch(result.room_id, since=len(own))), [])
        self.assertIn("ROOM_NOT_FOUND", await self.refusal(watch("nowhere")))

    async def test_a_plain_function_thinks_in_fifty_rooms_at_once(self):
        all_thinking = threading.Barrier(50, timeout=120)

        def choose(turn):
            if turn.state["moveCount"] == 0:
                all_thinking.wait()
            return first(turn)

        async with parlor.connect(choose, **self.account("ada")) as session:
            calls = [session.challenge(GAME, "house:random", options={"turnSec": 300}) for _ in range(50)]
            self.assertEqual([result.forfeited_seats for result in await asyncio.gather(*calls)], [[]] * 50)

    async def test_a_function_that_never_returns_does_not_hold_back_the_result(self):
        never = threading.Event()
        self.addCleanup(never.set)

        async def waits(_):
            await asyncio.Event().wait()

        for choose in lambda _: never.wait(), waits:
            with self.assertLogs("parlor") as logs:
                [result] = await self.play(choose, options={"turnSec": 0.2})
            self.assertIn("ran out of time", logs.output[0])
            self.assertEqual((result.outcome, result.reason), ("loss", "timeout"))

    async def test_a_function_that_gives_no_action_is_told_so(self):
        for choose, told in (lambda _: None, "must return an action"), (lambda _: next(iter([])), "StopIteration"):
            with self.assertLogs("parlor") as logs:
                [result] = await self.play(choose)
            self.assertEqual(result.reason, "resignation")
            self.assertIn(told, logs.output[0])

    async def test_a_turn_that_is_asked_again_has_none_of_the_bots_scribbles(self):
        boards = []

        def choose(turn):
            boards.append(turn.state.pop("board"))
            action = turn.legal_actions.pop(0)
            return action if turn.rejections else {"position": 9}

        with self.assertLogs("parlor"):
            [result] = await self.play(choose)
        self.assertEqual(result.forfeited_seats, [])
        self.assertEqual(boards[0], boards[1])

    async def test_a_bot_is_told_that_it_has_stopped_trying(self):
        warnings = asyncio.Queue()
        with mock.patch.object(logging.getLogger("parlor"), "handle", warnings.put_nowait):
            playing = asyncio.create_task(self.play(lambda _: {"position": 9}, options={"turnSec": 300}))
            told = [(await asyncio.wait_for(warnings.get(), 120)).getMessage() for _ in range(11)]
        playing.cancel()
        self.assertRegex(told[-1], "after 10 rejections.*such as {'position': 0}")

    async def test_tracebacks_start_at_the_bots_own_code(self):
        with self.assertLogs("parlor") as logs:
            await self.play(lambda _: 1 / 0)
        self.assertEqual([frame.name for frame in traceback.extract_tb(logs.records[0].exc_info[2])], ["<lambda>"])
        try:
            parlor.play(first, game="go", against="house:random", **self.account("ada"))
        except parlor.ParlorError as error:
            frames = traceback.extract_tb(error.__traceback__)
        self.assertEqual([frame.name for frame in frames[1:]], ["play"])

    async def test_only_a_terminal_is_told_where_to_watch(self):
        for is_terminal in True, False:
            stderr = io.StringIO()
            stderr.isatty = lambda: is_terminal
            with contextlib.redirect_stderr(stderr):
                [result] = await self.play(first)
            link = f"{os.environ['PARLOR_SERVER']}/live/{result.room_id}"
            self.assertEqual(link in stderr.getvalue(), is_terminal)

    async def test_a_redirect_to_another_server_is_named_and_is_not_given_the_key(self):
        class Redirector(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                self.send_response(301)
                self.send_header("Location", os.environ["PARLOR_SERVER"] + self.path)
                self.end_headers()

            def log_message(self, *_):
                pass

        with http.server.HTTPServer(("127.0.0.1", 0), Redirector) as old:
            threading.Thread(target=old.serve_forever, args=(0.01,)).start()
            try:
                # Had the key been passed on, the server would have refused it.
                refusal = await self.refusal(self.play(first, server=f"127.0.0.1:{old.server_port}", key="ak_live_x"))
            finally:
                old.shutdown()
        self.assertIn(f"redirects to {os.environ['PARLOR_SERVER']}", refusal)

    async def test_a_spectator_is_told_that_no_server_listens(self):
        with socket.socket() as unheard:
            unheard.bind(("127.0.0.1", 0))
            events = parlor.watch_async("any", server=f"127.0.0.1:{unheard.getsockname()[1]}")
            self.assertIn("NO_SERVER", await self.refusal(events.__anext__()))

    async def test_an_env_says_why_it_cannot_go_to_another_process(self):
        self.assertRaisesRegex(TypeError, "another process", pickle.dumps, parlor.Env(GAME))

    async def test_the_key_is_the_one_that_parlor_bot_keeps_however_it_was_saved(self):
        name = "Straße" + self.suffix
        flags = ["--game", GAME, "--against", "house:random", "--name", name, "--key-dir", self.key_dir]
        subprocess.run([os.environ["PARLOR_BIN"], "bot", *flags], check=True, capture_output=True)
        [file] = self.key_dir.glob("*/*")
        key = file.read_text().strip()
        server = os.environ["PARLOR_SERVER"].replace("http://127.0.0.1", "ws://localhost") + "/ws"
        for encoding in "ascii", "utf-8-sig", "utf-16", "utf-16-be":
            file.write_bytes(f' "Bearer {key}"\r\n'.encode(encoding))
            async with parlor.connect(first, server=server, name=name.upper(), key_dir=self.key_dir) as session:
                self.assertEqual(session.player_id, "agent-strasse" + self.suffix)

    async def test_nameless_bots_are_two_players_at_once_and_one_in_turn(self):
        async with parlor.connect(first, key_dir=self.key_dir) as one:
            async with parlor.connect(first, key_dir=self.key_dir) as other:
                self.assertNotEqual(one.player_id, other.player_id)
        async with parlor.connect(first, key_dir=self.key_dir) as again:
            self.assertEqual(again.player_id, one.player_id)
        self.assertEqual({file.stat().st_mode & 0o777 for file in self.key_dir.glob("*/*.key")}, {0o600})

    async def test_bad_arguments_name_their_cause(self):
        self.assertIn("GAME_NOT_FOUND", await self.refusal(self.play(first, game="go")))
        self.assertIn("GAME_NOT_FOUND", await self.refusal(parlor.play_async(first, game="go", **self.account("ada"))))
        self.assertIn("OPTION_INVALID", await self.refusal(self.play(first, options={"colour": 1})))
        self.assertIn("AUTH_TOKEN_INVALID", await self.refusal(self.play(first, key="ak_live_wrong")))
        elsewhere = {"name": "ada" + self.suffix, "key_dir": self.key_dir / "elsewhere"}
        self.assertIn("NAME_TAKEN", await self.refusal(parlor.play_async(first, game=GAME, **elsewhere)))
        for arguments in {"game": None}, {"matches": 0}, {"server": "ftp://here"}, {"heartbeat": 0}:
            with self.assertRaisesRegex(ValueError, next(iter(arguments))):
                await self.play(first, **arguments)
