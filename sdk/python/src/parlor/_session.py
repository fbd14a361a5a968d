"""A bot at play: one socket, and any number of rooms."""

from __future__ import annotations

import asyncio
import contextlib
import functools
import os
from dataclasses import dataclass
from typing import Any, AsyncIterator, Callable, Collection, Mapping, Sequence

from ._account import sign_in
from ._api import CALL_TIMEOUT, Api, Backoff, segment
from ._errors import ParlorError, error_from, log, may_pass, may_pass_and_changed_nothing
from ._link import DEFAULT_HEARTBEAT, Link, Message, Opened, check_heartbeat
from ._match import Bot, Match
from ._result import Result
from ._turn import Accept, Choose, OnEvent
from .frames import Error, ErrorFrame, ServerFrame, WelcomeFrame

# The wait before a hello or a queue frame that was refused for now is sent again.
_RESEND_DELAY = 0.25
# News of a room can arrive after its result, and must not have it played again.
_REMEMBER_ENDED = 2 * CALL_TIMEOUT
_MIN_LEAGUE_POLL, _MAX_LEAGUE_POLL = 0.05, 3.0


@dataclass
class _Room:
    match: Match
    task: asyncio.Task[Result]
    is_unclaimed: bool = False
    """It came from the queue, and no call of `queue` is waiting for it."""


@dataclass(eq=False)
class _Ticket:
    """A call of `queue` that has no room yet."""

    game: str
    answer: _Room | ParlorError | None = None


@contextlib.asynccontextmanager
async def connect(
    choose: Choose, *, server: str | None = None, name: str | None = None, key: str | None = None,
    key_dir: str | os.PathLike[str] | None = None, games: Collection[str] = (), accept: bool | Accept = False,
    on_event: OnEvent | None = None, heartbeat: float = DEFAULT_HEARTBEAT,
) -> AsyncIterator[Session]:
    """Opens a session, for `async with`. The arguments are as for `play`.

    It fails if the server cannot be reached now. Later it reconnects for as long as it takes,
    unless the key is refused. If `games` has any ids, the player's rooms of other games are
    left alone. On leaving, unfinished matches go on with their clocks running, and the
    player's next session takes them up.
    """
    if not callable(choose):
        raise TypeError(f"choose must be a function that takes a turn and returns an action, not {choose!r:.100}")
    check_heartbeat(heartbeat)
    api = Api(server)
    with contextlib.ExitStack() as held:
        await sign_in(api, name, key, key_dir, held)
        session = Session(api, Bot(choose, as_function(accept), on_event), games, heartbeat)
        try:
            await session._until(lambda: session.player_id != "")
            yield session
        finally:
            await session._close()


def as_function(accept: bool | Accept) -> Accept | None:
    if callable(accept):
        return accept
    if not isinstance(accept, bool):
        raise TypeError(f"accept must be True, False or a function that takes the room, not {accept!r:.100}")
    return (lambda _: True) if accept else None


class Session:
    """Plays every room that the player is given. `connect` makes one, and its methods find it more matches.

    Calls may run at once, on the event loop that made the session. If the key is revoked,
    they all raise that `ParlorError`.
    """

    def __init__(self, api: Api, bot: Bot, games: Collection[str], heartbeat: float) -> None:
        self.player_id = ""
        self.results: list[Result] = []
        """The matches that this session has played, in the order in which they ended."""
        self._api, self._bot, self._games = api, bot, {games} if isinstance(games, str) else set(games)
        self._rooms: dict[str, _Room] = {}
        self._tickets: list[_Ticket] = []
        self._min_seats: dict[str, int] = {}
        self._is_welcomed = False
        self._failure: ParlorError | None = None
        self._changed = asyncio.Event()
        self._loop = asyncio.get_running_loop()
        self._link = Link(api, heartbeat, self._post)

    async def call(self, method: str, path: str, body: object = None) -> Any:
        """Makes one request to a REST route as this player, and returns the answer's data. It does not retry."""
        return await self._api.call(method, path, body)

    async def challenge(
        self, game: str, against: str | Sequence[str], *, seat: int = 0, options: Mapping[str, Any] | None = None,
    ) -> Result:
        """Makes a room, plays its match and returns the result.

        `against` holds ids or names. A house bot that is named last fills the table. The bot
        takes `seat`, counted round the table, and the others follow it in order.

        It retries while the server is down or busy. If it cannot tell whether the room was
        made, it raises, and a room that was made is still played.
        """
        players = [self.player_id, *([against] if isinstance(against, str) else against)]
        if players[-1].startswith("house:"):
            seats = (options or {}).get("seats") or await self._fewest_seats(game)
            players += [players[-1]] * (min(int(seats), 16) - len(players))
        split = -seat % len(players)
        body = {"gameId": game, "players": players[split:] + players[:split], "options": dict(options or {})}
        made = await self._insist(may_pass_and_changed_nothing, "POST", "/api/rooms", body)
        return await self._result_of(self._track(made["room"]["roomId"], game, "challenge"))

    async def queue(self, game: str) -> Result:
        """Waits in a game's queue, plays the match and returns its result.

        If the player already has a match from that queue, as after a restart, it plays that one.
        Cancelling it leaves the queue.
        """
        for room in self._rooms.values():
            if room.is_unclaimed and room.match.game_id == game and not room.task.done():
                room.is_unclaimed = False
                return await self._result_of(room)
        ticket = _Ticket(game)
        self._tickets.append(ticket)
        self._sync_queue(game)
        try:
            await self._until(lambda: ticket.answer is not None)
        finally:
            self._drop_ticket(ticket)
        if isinstance(ticket.answer, ParlorError):
            raise ticket.answer
        assert ticket.answer
        return await self._result_of(ticket.answer)

    async def join_league(self, league_id: str) -> list[Result]:
        """Joins a league, plays until it ends, and returns the results of the matches played in it."""
        route = f"/api/leagues/{segment(league_id)}"
        league = (await self._insist(may_pass, "POST", f"{route}/join", {}))["league"]
        # The league is asked, because a player's own matches do not show a bye or the end.
        # A large league is megabytes, and counts as many requests, so only this player's part of it is read.
        own_part = f"{route}?playerId={segment(self.player_id)}"
        pause = _MIN_LEAGUE_POLL
        while league["status"] != "finished":
            has_played = await self._pause(pause)
            pause = _MIN_LEAGUE_POLL if has_played else min(2 * pause, _MAX_LEAGUE_POLL)
            league = (await self._insist(may_pass, "GET", own_part))["league"]
        room_ids = {match["roomId"] for each in league["rounds"] for match in each["matches"]}
        await self._finish([room for room_id, room in self._rooms.items() if room_id in room_ids])
        return [result for result in self.results if result.room_id in room_ids]

    async def wait(self, matches: int | None = None) -> None:
        """Plays on until the session has finished that many matches, cancelled ones aside. With None, for ever."""
        await self._until(lambda: matches is not None and sum(not each.cancelled for each in self.results) >= matches)

    async def finish(self) -> None:
        """Waits for the matches that are under way."""
        await self._finish([room for room in self._rooms.values() if room.match.is_under_way])

    async def _finish(self, rooms: list[_Room]) -> None:
        await self._until(lambda: all(room.task.done() for room in rooms))
        await asyncio.sleep(0)  # a task's callbacks, which keep its result, run just after it is done

    async def _result_of(self, room: _Room) -> Result:
        await self._finish([room])
        if room.task.cancelled() and self._failure:
            raise self._failure
        return room.task.result()

    async def _fewest_seats(self, game: str) -> int:
        if game not in self._min_seats:
            meta = await self._insist(may_pass, "GET", f"/api/games/{segment(game)}/meta")
            self._min_seats[game] = meta["game"]["minPlayers"]
        return self._min_seats[game]

    async def _insist(self, retry: Callable[[ParlorError], bool], method: str, path: str, body: object = None) -> Any:
        delays = Backoff()
        while True:
            try:
                return await self.call(method, path, body)
            except ParlorError as error:
                if not retry(error):
                    raise
            await self._pause(delays.next())

    async def _until(self, holds: Callable[[], bool]) -> None:
        """Waits for a condition, which is checked after each `_notify`, or raises the session's failure."""
        while not holds():
            if self._failure:
                raise self._failure
            await self._changed.wait()

    async def _pause(self, seconds: float) -> bool:
        """Sleeps, and reports whether it was cut short by the end of a match."""
        played = len(self.results)
        with contextlib.suppress(asyncio.TimeoutError):
            await asyncio.wait_for(self._until(lambda: len(self.results) > played), seconds)
        return len(self.results) > played

    def _notify(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()

    def _fail(self, error: ParlorError) -> None:
        self._failure = self._failure or error
        self._link.close()
        for room in self._rooms.values():
            room.task.cancel()
        self._notify()

    async def _close(self) -> None:
        self._fail(ParlorError("SESSION_CLOSED", "the session is closed"))
        await asyncio.gather(*(room.task for room in self._rooms.values()), return_exceptions=True)

    def _post(self, message: Message) -> None:
        """Passes a message from the link's thread to the session's loop."""
        with contextlib.suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._receive, message)

    def _receive(self, message: Message) -> None:
        if self._failure:
            return
        if isinstance(message, ParlorError):
            self._fail(message)
        elif isinstance(message, Opened):
            self._is_welcomed = False
            self._link.send({"type": "hello"})
        else:
            self._dispatch(message)

    def _dispatch(self, frame: ServerFrame) -> None:
        if frame["type"] == "welcome":
            self._resume(frame)
        elif frame["type"] == "room_assigned":
            self._discover(frame["roomId"], frame["gameId"], frame["source"])
        elif frame["type"] == "error":
            self._take_error(frame)
        elif frame["type"] == "room_state":
            for match in self._playing(frame["state"]["roomId"]):
                match.take_snapshot(frame)
        elif frame["type"] == "ack" and not frame["accepted"]:
            why: Error = {"code": frame["reason"], "message": frame.get("message", "")}
            for match in self._playing(frame["roomId"]):
                match.take_rejection(frame.get("actionId"), why)
        elif "payload" in frame:
            event: Any = frame  # its type may be newer than this package
            for match in self._playing(event["payload"]["roomId"]):
                match.take_event(event)

    def _playing(self, room_id: str) -> list[Match]:
        """Returns the room's match, unless there is none or it has ended."""
        room = self._rooms.get(room_id)
        return [room.match] if room and not room.task.done() else []

    def _resume(self, welcome: WelcomeFrame) -> None:
        # A room that the welcome does not list has ended meanwhile, and its result has yet to be fetched.
        for room in self._rooms.values():
            room.match.join()
        for brief in welcome["rooms"]:
            self._discover(brief["roomId"], brief["gameId"], brief["source"])
        for game in {ticket.game for ticket in self._tickets}:
            self._link.send({"type": "queue", "gameId": game})
        self.player_id, self._is_welcomed = welcome["playerId"], True
        self._notify()

    def _take_error(self, frame: ErrorFrame) -> None:
        error = error_from(frame)
        if "roomId" in frame:
            for match in self._playing(frame["roomId"]):
                match.take_error(frame)
        elif "gameId" in frame and may_pass(error):
            self._loop.call_later(_RESEND_DELAY, self._sync_queue, frame["gameId"])
        elif "gameId" in frame:
            for ticket in [each for each in self._tickets if each.game == frame["gameId"]]:
                self._answer_ticket(ticket, error)
        elif may_pass(error) and not self._is_welcomed:
            self._link.send({"type": "hello"}, _RESEND_DELAY)
        elif error.code in ("MESSAGE_TOO_LARGE", "MESSAGE_TOO_DEEP"):
            log.warning("parlor: the server could not read an action: %s", error)

    def _discover(self, room_id: str, game: str, source: str) -> None:
        if not self._games or game in self._games or any(ticket.game == game for ticket in self._tickets):
            self._track(room_id, game, source)

    def _track(self, room_id: str, game: str, source: str) -> _Room:
        """Returns a room, and begins to play it if it is new."""
        if self._failure:
            raise self._failure
        if room_id in self._rooms:
            return self._rooms[room_id]
        match = Match(self._bot, self._link, room_id, game)
        room = self._rooms[room_id] = _Room(match, asyncio.create_task(match.run()))
        room.task.add_done_callback(functools.partial(self._end, match))
        ticket = next((each for each in self._tickets if each.game == game), None)
        if source == "queue" and ticket:
            self._answer_ticket(ticket, room)
        room.is_unclaimed = source == "queue" and not ticket
        return room

    def _end(self, match: Match, task: asyncio.Task[Result]) -> None:
        if task.cancelled():
            return
        if task.exception():
            log.error("parlor: gave up room %s: %r", match.room_id, task.exception())
        elif match.agreed:
            self.results.append(task.result())
        self._loop.call_later(_REMEMBER_ENDED, self._rooms.pop, match.room_id)
        self._notify()

    def _answer_ticket(self, ticket: _Ticket, answer: _Room | ParlorError) -> None:
        ticket.answer = answer
        self._drop_ticket(ticket)
        self._notify()

    def _drop_ticket(self, ticket: _Ticket) -> None:
        if ticket in self._tickets:
            self._tickets.remove(ticket)
            self._sync_queue(ticket.game)

    def _sync_queue(self, game: str) -> None:
        """The server keeps at most one ticket for a player and a game, so this is harmless to repeat."""
        if any(ticket.game == game for ticket in self._tickets):
            self._link.send({"type": "queue", "gameId": game})
        else:
            self._link.send({"type": "unqueue", "gameId": game})
