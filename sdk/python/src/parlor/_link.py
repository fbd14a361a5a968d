"""Keeps a socket to the server open."""

from __future__ import annotations

import asyncio
import contextlib
import inspect
import json
import threading
import time
from datetime import datetime
from typing import Any, Callable, Union

# This uses only what release 10.4 of websockets and the client that replaced it in 14 have in common.
import websockets
from websockets.exceptions import ConnectionClosed, WebSocketException

from ._api import NOBODY_LISTENS, Api, Backoff
from ._errors import ParlorError, error_from, log, may_pass
from ._json import encode
from .frames import ClientFrame, ServerFrame

DEFAULT_HEARTBEAT = 5.0

_CLOSE_TRY_LATER, _CLOSE_UNAUTHORIZED = 1013, 4401
_MAX_FRAME_BYTES = 64 << 20
# A link that has never been open gives up after this many attempts.
_FIRST_ATTEMPTS = 5


def check_heartbeat(heartbeat: float) -> None:
    if not heartbeat > 0:
        raise ValueError(f"heartbeat must be a positive number of seconds, not {heartbeat!r}")


class Opened:
    """A new connection works. The server remembers nothing of the one before."""


# A ParlorError is the last message: the link has given up.
Message = Union[Opened, ServerFrame, ParlorError]


class Link:
    """A socket that pings, and reconnects when it breaks or stalls.

    It has a thread and an event loop of its own, so that nothing which a bot does holds up
    the heartbeat. It calls deliver on that thread. Its methods may be called on any.
    """

    def __init__(self, api: Api, heartbeat: float, deliver: Callable[[Message], object], views: bool = True) -> None:
        check_heartbeat(heartbeat)
        self._api, self._heartbeat, self._deliver = api, heartbeat, deliver
        self._watch_path = "/ws/watch" if views else "/ws/watch?views=false"
        # This is the server's clock less time.monotonic, plus the time that a frame takes to get there.
        self._skew = 0.0

        # These describe the current connection.
        self._outbox: asyncio.Queue[str] | None = None
        self._is_open = False
        self._unanswered_ping: float | None = None
        self._refusal: ParlorError | None = None

        self._loop = asyncio.new_event_loop()
        self._task = self._loop.create_task(self._stay_connected())
        threading.Thread(target=self._run, name="parlor-link", daemon=True).start()

    def send(self, frame: ClientFrame, delay: float = 0) -> None:
        """Sends a frame, or drops it while disconnected. After `Opened`, the caller works out what to send afresh."""
        self._on_loop(self._loop.call_later, delay, self._enqueue, encode(frame))

    def last_moment(self, deadline: str | None) -> float:
        """Converts a server's deadline to the last `time.monotonic` at which a frame will reach it in time."""
        if deadline is None:
            return float("inf")
        return datetime.fromisoformat(deadline.replace("Z", "+00:00")).timestamp() - self._skew

    def close(self) -> None:
        self._on_loop(self._task.cancel)

    def _on_loop(self, function: Callable[..., object], *args: Any) -> None:
        with contextlib.suppress(RuntimeError):  # the link has ended
            self._loop.call_soon_threadsafe(function, *args)

    def _enqueue(self, text: str) -> None:
        if self._outbox is not None and self._is_open:
            self._outbox.put_nowait(text)

    def _run(self) -> None:
        try:
            self._loop.run_until_complete(self._task)
        except asyncio.CancelledError:
            pass
        except ParlorError as error:
            self._deliver(error)
        except Exception as error:
            log.exception("parlor: the link failed")
            self._deliver(ParlorError("NO_ANSWER", f"the link to {self._api.url} failed: {error!r}"))
        finally:
            self._loop.run_until_complete(_cancel_other_tasks())
            self._loop.close()

    async def _stay_connected(self) -> None:
        delays, attempts_left = Backoff(), float(_FIRST_ATTEMPTS)
        while True:
            self._is_open, self._refusal = False, None
            cause, close_code = await self._connect_once()
            if close_code == _CLOSE_UNAUTHORIZED:
                raise self._refusal or ParlorError("AUTH_TOKEN_INVALID", "the server refused the key")
            if self._is_open:
                log.warning("parlor: lost the connection (%s); reconnecting", self._refusal or cause)
                attempts_left = float("inf")
            if self._is_open and close_code != _CLOSE_TRY_LATER:
                delays.reset()
            attempts_left -= 1
            if attempts_left == 0:
                raise self._refusal or ParlorError("NO_ANSWER", f"cannot open a socket to {self._api.url}: {cause}")
            await asyncio.sleep(delays.next())

    async def _connect_once(self) -> tuple[str, int | None]:
        """Runs one connection, and returns why it ended, with the server's close code if it sent one."""
        try:
            await self._serve(await self._dial())
        except ParlorError as error:
            if not may_pass(error):
                raise
            self._refusal = error
            return error.message, None
        except ConnectionClosed as closed:
            return (str(closed.rcvd), closed.rcvd.code) if closed.rcvd else ("it was cut", None)
        except (OSError, EOFError, ValueError, asyncio.TimeoutError, WebSocketException) as error:
            return str(error) or type(error).__name__, None
        return "the server answered no ping", None

    async def _dial(self) -> Any:
        patience, path = 2 * self._heartbeat, self._watch_path
        if self._api.key:
            # A token can go in the URL. The way to set a header differs between releases of websockets.
            answer = await self._api.call("POST", "/api/auth/token", {}, patience)
            path = f"/ws?token={answer['token']}"
        url = "ws" + self._api.url.removeprefix("http") + path
        connect: Any = websockets.connect  # type: ignore[attr-defined]
        # Later releases use the environment's proxy, which cannot reach this machine's loopback.
        direct = {"proxy": None} if self._api.is_local and "proxy" in inspect.signature(connect).parameters else {}
        try:
            return await connect(
                url, open_timeout=patience, close_timeout=1, ping_interval=None, compression=None,
                max_size=_MAX_FRAME_BYTES, **direct,
            )
        except NOBODY_LISTENS as cause:
            raise self._api.no_server(cause) from None

    async def _serve(self, socket: Any) -> None:
        """Returns if the connection stalls, and raises if it fails."""
        outbox = self._outbox = asyncio.Queue()
        reading, pinging = asyncio.create_task(self._read(socket)), asyncio.create_task(self._ping(outbox))
        writing = asyncio.create_task(self._write(socket, outbox))
        try:
            await asyncio.wait([reading, pinging], return_when=asyncio.FIRST_COMPLETED)
            if reading.done():
                reading.result()
        finally:
            self._outbox = None
            socket.transport.abort()  # a closing handshake would wait for a peer that may be gone
            for task in reading, pinging, writing:
                task.cancel()
            await asyncio.gather(reading, pinging, writing, return_exceptions=True)

    async def _ping(self, outbox: asyncio.Queue[str]) -> None:
        """Returns when a ping goes unanswered. Other frames do not count, since a link can stall in one direction."""
        self._unanswered_ping = None
        while self._unanswered_ping is None:
            self._unanswered_ping = time.monotonic()
            outbox.put_nowait('{"type":"ping"}')
            await asyncio.sleep(self._heartbeat)

    async def _write(self, socket: Any, outbox: asyncio.Queue[str]) -> None:
        """Nobody looks at its failure: the reader fails too, and may have the server's reason."""
        while True:
            await socket.send(await outbox.get())

    async def _read(self, socket: Any) -> None:
        while True:
            frame: ServerFrame = json.loads(await socket.recv())
            if frame["type"] == "pong":
                self._take_pong(frame["timestamp"] / 1000)
                continue
            if frame["type"] == "error" and "roomId" not in frame and "gameId" not in frame:
                if frame["code"] == "FRAME_RATE_LIMIT":
                    self._unanswered_ping = None  # it may have been the ping, and shows that the link works
                else:
                    self._refusal = error_from(frame)
            self._deliver(frame)

    def _take_pong(self, server_time: float) -> None:
        if self._unanswered_ping is not None:
            self._skew, self._unanswered_ping = server_time - self._unanswered_ping, None
        # The link opens only now, because no deadline can be converted without the server's time.
        if not self._is_open:
            self._is_open = True
            self._deliver(Opened())


async def _cancel_other_tasks() -> None:
    """Ends the tasks that websockets leaves behind, so that the loop closes without a warning."""
    await asyncio.sleep(0)  # lets an aborted connection report that it is lost
    others = asyncio.all_tasks() - {asyncio.current_task()}
    for task in others:
        task.cancel()
    await asyncio.gather(*others, return_exceptions=True)
