"""Measures how fast Python can drive a local game, one request at a time: python3 steps.py [GAME]"""

import random
import sys
import time

import parlor

STEPS = 50_000


def single_steps(game: str) -> float:
    """Plays whole random games, and returns the steps a second. Starting each game counts too."""
    pick, steps = random.Random(1).choice, 0
    began = time.perf_counter()
    while steps < STEPS:
        with parlor.Env(game, seed=steps) as env:
            while env.seats:
                seat = env.seats[0]
                env.step(seat, pick(env.legal_actions(seat)))
                steps += 1
    return steps / (time.perf_counter() - began)


def playouts(game: str) -> float:
    """Returns the random games a second that the binary plays by itself."""
    games, began = 0, time.perf_counter()
    with parlor.Env(game, seed=1) as env:
        while time.perf_counter() - began < 1:
            games += env.playout(50).games
    return games / (time.perf_counter() - began)


if __name__ == "__main__":
    chosen = sys.argv[1] if len(sys.argv) > 1 else "tic_tac_toe"
    parlor.Env(chosen).close()  # starts the binary
    print(f"{chosen}: {single_steps(chosen):,.0f} single steps a second, {playouts(chosen):,.0f} playouts a second")
