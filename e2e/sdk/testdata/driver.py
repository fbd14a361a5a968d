"""Plays a script of drivers_test.go with the Python package, and prints the report."""

import asyncio
import json
import os
import sys
import time

import parlor

script = json.loads(sys.argv[1])
report = {"rooms": {}}


def room(room_id):
    return report["rooms"].setdefault(room_id, {"sequences": [], "turns": []})


async def choose(turn):
    first = not any(each["turns"] for each in report["rooms"].values())
    rejections = [rejection["code"] for rejection in turn.rejections]
    room(turn.room_id)["turns"].append({"rejections": rejections, "timeLeftSec": turn.time_left})
    while first and script["blockUntil"] and not os.path.exists(script["blockUntil"]):
        time.sleep(0.01)  # it blocks the event loop, as a long search does
    if first and script["crash"]:
        raise ValueError("the bot lost its marbles")
    if first and script["illegal"]:
        return {"position": 99}
    return turn.legal_actions[0]


async def main():
    async with parlor.connect(
        choose, server=script["server"], key=script["key"], heartbeat=script["heartbeat"],
        on_event=lambda event: room(event["payload"]["roomId"])["sequences"].append(event["sequence"]),
    ) as session:
        calls = [session.challenge("tic_tac_toe", "rival", options=script["options"]) for _ in range(script["rooms"])]
        for result in await asyncio.gather(*calls):
            room(result.room_id)["reason"] = result.reason


try:
    asyncio.run(main())
except parlor.ParlorError as error:
    report["error"] = error.code
print(json.dumps(report))
