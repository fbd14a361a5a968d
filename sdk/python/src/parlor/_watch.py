"""Follows a room as a spectator."""

from __future__ import annotations

import asyncio
import contextlib
import queue
from typing import Any, AsyncIterator, Callable, Iterator, cast

from ._api import Api, Backoff
from ._errors import ParlorError, error_from, may_pass
from ._link import DEFAULT_HEARTBEAT, Link, Message, Opened
from .frames import Event


def watch(
    room_id: str, *, server: str | None = None, since: int = 0, views: bool = True,
    heartbeat: float = DEFAULT_HEARTBEAT,
) -> Iterator[Event]:
    """Yields a room's public events after the sequence `since`, once each and in order, up to its result.

    It needs no player, and reconnects by itself. With `views=False` the events have the moves but no positions.
    """
    inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
    with contextlib.closing(_Watcher(room_id, server, since, views, heartbeat, inbox.put)) as watcher:
        while not watcher.is_done:
            event = watcher.take(inbox.get())
            if event:
                yield event


async def watch_async(
    room_id: str, *, server: str | None = None, since: int = 0, views: bool = True,
    heartbeat: float = DEFAULT_HEARTBEAT,
) -> AsyncIterator[Event]:
    """Is `watch`, for `async for`."""
    inbox: asyncio.Queue[Message] = asyncio.Queue()
    loop = asyncio.get_running_loop()

    def post(message: Message) -> None:
        with contextlib.suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(inbox.put_nowait, message)

    with contextlib.closing(_Watcher(room_id, server, since, views, heartbeat, post)) as watcher:
        while not watcher.is_done:
            event = watcher.take(await inbox.get())
            if event:
                yield event


class _Watcher:
    def __init__(
        self, room_id: str, server: str | None, since: int, views: bool, heartbeat: float,
        deliver: Callable[[Message], object],
    ) -> None:
        self.is_done = False
        self._room_id, self._received = room_id, since
        self._retries = Backoff()
        self._link = Link(Api(server), heartbeat, deliver, views)

    def take(self, message: Message) -> Event | None:
        """Returns the message if it is the room's next event."""
        if isinstance(message, ParlorError):
            raise message
        if isinstance(message, Opened):
            self._subscribe(0)
        elif message["type"] == "room_state":
            self.is_done = message["state"]["status"] == "finished" and message["sequence"] == self._received
        elif message["type"] == "error" and "roomId" in message:
            error = error_from(message)
            if not may_pass(error):
                raise error
            self._subscribe(self._retries.next())
        elif "payload" in message and cast(Any, message)["sequence"] == self._received + 1:
            self._received += 1
            self.is_done = message["type"] == "match_result"
            return cast(Event, message)
        return None

    def _subscribe(self, delay: float) -> None:
        self._link.send({"type": "watch_room", "roomId": self._room_id, "sinceSeq": self._received}, delay)

    def close(self) -> None:
        self._link.close()
