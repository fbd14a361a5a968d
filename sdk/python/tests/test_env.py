"""These tests need the parlor binary, as PARLOR_BIN or on the PATH."""

import copy
import multiprocessing
import os
import unittest
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import parlor


def play_first_moves(game):
    with parlor.Env(game, seed=1) as env:
        while env.seats:
            env.step(env.seats[0], env.legal_actions(env.seats[0])[0])
        return env.result


class EnvTest(unittest.TestCase):
    def refusal(self, function, *args, **keywords):
        with self.assertRaises(parlor.ParlorError) as caught:
            function(*args, **keywords)
        return str(caught.exception)

    def test_a_game_is_played_to_its_result(self):
        self.assertEqual(play_first_moves("tic_tac_toe"), parlor.GameResult("three_in_a_row", [0], [1, 0], [], None))

    def test_a_clone_is_independent_and_outlives_its_original(self):
        with parlor.Env("tic_tac_toe", seed=1) as env:
            twins = [env.clone(), copy.copy(env), copy.deepcopy(env)]
            env.step(0, {"position": 4})
        for position, twin in enumerate(twins):
            twin.step(0, {"position": position})
            self.assertEqual(twin.view()["moveCount"], 1)
            self.assertEqual((twin.seats, len(twin.legal_actions(1)), twin.legal_actions(0)), ([1], 8, []))
        self.assertIn("ENV_NOT_FOUND", self.refusal(env.view))

    def test_envs_that_are_forgotten_are_dropped(self):
        env = parlor.Env("tic_tac_toe")
        numbers = [env.clone()._number for _ in range(1500)]
        self.assertIn("ENV_NOT_FOUND", self.refusal(env._simulator.ask, {"op": "view", "env": numbers[-1]}))
        self.assertIsNone(env.result)

    def test_a_refused_step_changes_nothing(self):
        env = parlor.Env("tic_tac_toe")
        self.assertIn("ACTION_OUT_OF_RANGE", self.refusal(env.step, 0, {"position": 9}))
        self.assertIn("ACTION_NOT_PLAYER_TURN", self.refusal(env.step, 1, {"position": 0}))
        self.assertRaises(TypeError, env.step, 0, {"position": object()})
        self.assertEqual((env.seats, env.phase, env.view()["moveCount"]), ([0], "move", 0))

    def test_each_seat_has_its_own_view_and_text(self):
        env = parlor.Env("texas_holdem", seed=1, options={"seats": 3})
        self.assertEqual(len({str(env.view(seat)) for seat in (None, 0, 1, 2)}), 4)
        self.assertEqual(len({env.text(seat) for seat in (None, 0, 1, 2)}), 4)
        self.assertEqual(env.view(2), parlor.Env("texas_holdem", seed=1, options={"seats": 3}).view(2))

    def test_notation_is_an_action(self):
        env = parlor.Env("chess")
        for move in "f3", "e5", "g4", "Qh4#":
            env.step(env.seats[0], move)
        self.assertEqual((env.result.reason, env.result.winner_seats, env.seats), ("checkmate", [1], []))

    def test_playouts_are_summed_by_seat(self):
        env = parlor.Env("tic_tac_toe", seed=1)
        for seat, position in enumerate([0, 1, 2, 4, 3, 5, 7, 8]):
            env.step(seat % 2, {"position": position})
        self.assertEqual(env.playout(5), parlor.Playouts(games=5, wins=[5, 0], draws=0, mean_scores=[1, 0]))

    def test_threads_and_forked_processes_get_a_binary_of_their_own(self):
        expected = [play_first_moves("reversi")] * 2
        with ThreadPoolExecutor(2) as threads:
            self.assertEqual(list(threads.map(play_first_moves, ["reversi"] * 2)), expected)
        with multiprocessing.get_context("fork").Pool(2) as processes:
            self.assertEqual(processes.map(play_first_moves, ["reversi"] * 2), expected)

    def test_a_binary_that_dies_is_reported_and_replaced(self):
        env = parlor.Env("tic_tac_toe")
        env._simulator._process.kill()
        self.assertIn("NO_SIMULATOR", self.refusal(env.view))
        self.assertEqual(parlor.Env("tic_tac_toe").seats, [0])

    def test_a_bad_start_names_its_cause(self):
        self.assertRegex(self.refusal(parlor.Env, "go"), "GAME_NOT_FOUND.*reversi")
        self.assertIn("no-such-folder", self.refusal(parlor.Env, "chess", plugins="no-such-folder"))
        for variables in {"PARLOR_BIN": "/no/such/parlor"}, {"PARLOR_BIN": "", "PATH": ""}:
            with mock.patch.dict(os.environ, variables):
                self.assertRegex(self.refusal(parlor.Env, "chess"), "NO_SIMULATOR.*PARLOR_BIN")
