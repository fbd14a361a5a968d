"""Plays on standard input and output, under `parlor match` or `parlor bot --exec`."""

from __future__ import annotations

import json
import os
import sys
import time
from typing import IO, Any

from ._json import encode
from ._match import tell
from ._threads import call, in_thread
from ._turn import Choose, Mirror, OnEvent, Turn, answer_of
from .frames import Play


async def serve(choose: Choose, on_event: OnEvent | None) -> None:
    """Answers turns until the input ends. An exception ends the program, which the runner counts and restarts."""
    questions = open(0, "rb", closefd=False)  # never closed, since that would wait for a thread that is reading
    with _take_stdout() as answers:
        room_id, mirror = "", Mirror()
        while line := await in_thread(questions.readline):
            if line.isspace():
                continue
            began, question = time.monotonic(), json.loads(line)
            if question["roomId"] != room_id:
                room_id, mirror = question["roomId"], Mirror()
            for move in question.get("earlierMoves", []):
                mirror.record(move)
            for event in question["events"]:
                mirror.record(event)
                await tell(on_event, event)
            if "legalActions" in question:  # otherwise it is a result
                turn = _turn_of(question, began, mirror)
                answers.write(_lines_of(answer_of(turn, await call(choose, turn))).encode())
                answers.flush()


def _take_stdout() -> IO[bytes]:
    """Returns standard output, and from then on sends whatever else is printed, even by C code, to standard error."""
    answers = open(os.dup(1), "wb")
    os.dup2(2, 1)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(line_buffering=True)  # this also flushes what was printed before
    answers.write(b"\n")  # ends any line that the program has begun
    answers.flush()
    return answers


def _turn_of(question: dict[str, Any], began: float, mirror: Mirror) -> Turn:
    return Turn(
        room_id=question["roomId"], game_id=question["gameId"], seat=question["seat"], players=question["players"],
        options=question["options"], phase=question["phase"], clocks=question.get("clocks", []),
        state=question["state"], private=question["private"], legal_actions=question["legalActions"],
        rejections=question.get("rejections", []), events=question["events"],
        deadline=began + question["timeLeftSec"], _mirror=mirror,
    )


def _lines_of(answer: Play) -> str:
    notes = answer.get("note", "").splitlines()
    if "eval" in answer:
        notes.append(f"eval {answer['eval']}")
    return "".join(f"# {note}\n" for note in notes) + encode(answer["action"]) + "\n"
