"""Measures how fast Python can drive a local game, one request at a time: python3 steps.py [GAME]

The overall rate includes any time in which other programs had the processor. The median rate mostly does not.
"""

import random
import statistics
import sys
import time
from typing import Callable

import parlor

SECONDS = 3


def measure(what: str, play: Callable[[int], int]) -> None:
    """Calls play with one seed after another. It returns how many things it did."""
    rates: list[float] = []
    total, began = 0, time.perf_counter()
    while time.perf_counter() - began < SECONDS:
        start = time.perf_counter()
        count = play(len(rates))
        rates.append(count / (time.perf_counter() - start))
        total += count
    overall = total / (time.perf_counter() - began)
    print(f"{what} a second: {overall:,.0f} overall, {statistics.median(rates):,.0f} at the median")


def main(game: str) -> None:
    pick = random.Random(1).choice
    opening = parlor.Env(game, seed=1)  # this also starts the binary

    def step_through_a_game(seed: int) -> int:
        steps = 0
        with parlor.Env(game, seed=seed) as env:
            while env.seats:
                seat = env.seats[0]
                env.step(seat, pick(env.legal_actions(seat)))
                steps += 1
        return steps

    measure("single steps", step_through_a_game)
    measure("playouts", lambda seed: opening.playout(10, seed=seed).games)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "tic_tac_toe")
