"""The one call that most bots need."""

from __future__ import annotations

import os
import sys
from typing import Any, Mapping, Sequence

from . import _runner
from ._api import Api, segment, setting
from ._errors import without_own_frames
from ._link import DEFAULT_HEARTBEAT
from ._result import Result
from ._session import Session, as_function, connect
from ._threads import call, run
from ._turn import Accept, Choose, OnEvent
from .frames import Event, RoomState


def play(
    choose: Choose, *, game: str | None = None, against: str | Sequence[str] | None = None, league: str | None = None,
    accept: bool | Accept = False, matches: int | None = None, options: Mapping[str, Any] | None = None,
    server: str | None = None, name: str | None = None, key: str | None = None,
    key_dir: str | os.PathLike[str] | None = None, on_event: OnEvent | None = None,
    heartbeat: float = DEFAULT_HEARTBEAT,
) -> list[Result]:
    """Plays matches, and returns their results.

    `choose` takes a `Turn` and returns an action. It may be plain or async. Calls for one room
    never overlap, and calls for different rooms may. If it raises, its traceback is logged and
    the bot resigns that match.

    Opponents come from the first of these that is given, or else from the game's queue:

    - `against`: players to challenge, such as "house:random", in rooms with these `options`.
    - `league`: the id of a league to join, and to play until it ends.
    - `accept`: True, or a function that takes a challenger's room and says whether to play.
      It also works beside `against` and `league`.

    `matches` is how many to play. The default is 1, or no end for a bot that only accepts.

    `server`, `name`, `key` and `key_dir` default to the variables PARLOR_SERVER and so on. A name
    is registered on first use, and its key is kept where `parlor bot` keeps it. `on_event` gets
    each event of each room, once and in order. `heartbeat` is the seconds between pings.

    Under `parlor match` or `parlor bot --exec`, the runner finds the matches. Only `choose` and
    `on_event` are used then, and the program exits when the runner has finished with it.
    """
    try:
        return run(play_async(
            choose, game=game, against=against, league=league, accept=accept, matches=matches, options=options,
            server=server, name=name, key=key, key_dir=key_dir, on_event=on_event, heartbeat=heartbeat,
        ))
    except Exception as error:
        raise without_own_frames(error)


async def play_async(
    choose: Choose, *, game: str | None = None, against: str | Sequence[str] | None = None, league: str | None = None,
    accept: bool | Accept = False, matches: int | None = None, options: Mapping[str, Any] | None = None,
    server: str | None = None, name: str | None = None, key: str | None = None,
    key_dir: str | os.PathLike[str] | None = None, on_event: OnEvent | None = None,
    heartbeat: float = DEFAULT_HEARTBEAT,
) -> list[Result]:
    """Is `play`, for a program that has an event loop of its own."""
    if setting("RUNNER") == "1":
        await _runner.serve(choose, on_event)
        raise SystemExit(0)  # the code that follows would expect results, and the runner has those
    _check_arguments(game, against, league, accept, matches, options)
    if league and not game:
        game = await _game_of(league, server)
    only_accepts = bool(accept and not against and not league)
    door = _Door(as_function(accept), matches if only_accepts else None)
    if _is_terminal():
        on_event = _announcing_matches(Api(server).url, on_event)

    async with connect(
        choose, server=server, name=name, key=key, key_dir=key_dir, games=[game] if game else [],
        accept=door.admits, on_event=on_event, heartbeat=heartbeat,
    ) as session:
        door.results = session.results
        sought: list[Result] = []
        if league:
            sought = await session.join_league(league)
        elif game and against:
            sought = await _challenge(session, game, against, matches or 1, options)
        elif game and not only_accepts:
            sought = await _queue(session, game, matches or 1)
        else:
            await session.wait(matches)
        door.limit = 0
        await session.finish()
    sought_ids = {result.room_id for result in sought}
    return sought + [each for each in session.results if each.room_id not in sought_ids and not each.cancelled]


def _is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _announcing_matches(server_url: str, on_event: OnEvent | None) -> OnEvent:
    async def announce(event: Event) -> None:
        if event["type"] == "match_started":
            print(f"parlor: playing at {server_url}/live/{event['payload']['roomId']}", file=sys.stderr)
        if on_event:
            await call(on_event, event)

    return announce


def _check_arguments(
    game: str | None, against: object, league: str | None, accept: object, matches: int | None, options: object,
) -> None:
    if not game and (against or not (league or accept)):
        raise ValueError('say what to play with game=, such as game="tic_tac_toe"')
    if league and (against or matches is not None):
        raise ValueError("a league decides the opponents and the number of matches, so leave out against= and matches=")
    if options and not against:
        raise ValueError("options= is for the rooms that against= makes")
    if matches is not None and not (isinstance(matches, int) and matches >= 1):
        raise ValueError(f"matches must be a whole number from 1, not {matches!r}")


async def _game_of(league: str, server: str | None) -> str:
    api = Api(server)
    await api.reach()
    return str((await api.call("GET", f"/api/leagues/{segment(league)}?limit=1"))["league"]["gameId"])


class _Door:
    """Answers challenges. A match counts towards the limit from when it is accepted, unless it is cancelled."""

    def __init__(self, accept: Accept | None, limit: int | None) -> None:
        self.limit = limit
        self.results: list[Result] = []
        self._accept = accept
        self._admitted: set[str] = set()

    async def admits(self, room: RoomState) -> bool:
        if self._accept is None or not await call(self._accept, room):
            return False
        if self.limit is None:
            return True
        self._admitted -= {result.room_id for result in self.results if result.cancelled}
        if len(self._admitted) >= self.limit:
            return False
        self._admitted.add(room["roomId"])
        return True


async def _challenge(
    session: Session, game: str, against: str | Sequence[str], matches: int, options: Mapping[str, Any] | None,
) -> list[Result]:
    """Moves one seat on for each match, and stops at one that is cancelled."""
    results: list[Result] = []
    for number in range(matches):
        results.append(await session.challenge(game, against, seat=number, options=options))
        if results[-1].cancelled:
            break
    return results


async def _queue(session: Session, game: str, matches: int) -> list[Result]:
    if _is_terminal():
        print(f'parlor: waiting in the queue for {game}; against="house:random" plays at once', file=sys.stderr)
    results: list[Result] = []
    while len(results) < matches:
        result = await session.queue(game)
        if not result.cancelled:
            results.append(result)
    return results
