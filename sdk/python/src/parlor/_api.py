"""A server's address, and calls to its REST routes."""

from __future__ import annotations

import asyncio
import http.client
import json
import os
import random
import socket
import time
import urllib.error
import urllib.parse
import urllib.request
from typing import IO, Any

from ._errors import ParlorError, error_from
from ._json import encode
from ._threads import in_thread

DEFAULT_SERVER = "http://127.0.0.1:3000"
CALL_TIMEOUT = 30.0
NOBODY_LISTENS = (ConnectionRefusedError, socket.gaierror)
# A server that was started a moment ago gets this long to begin listening.
_START_WAIT = 2.0


def setting(name: str) -> str:
    """Returns the variable PARLOR_name, or an empty string."""
    return os.environ.get(f"PARLOR_{name}", "").strip()


class Backoff:
    """Jittered delays that grow. The longest is short, because a turn's clock may be running."""

    _FIRST, _LONGEST = 0.05, 2.0
    # The module's own generator is the bot's, which may have seeded it.
    _random = random.SystemRandom()

    def __init__(self) -> None:
        self._delay = self._FIRST

    def next(self) -> float:
        delay, self._delay = self._delay, min(2 * self._delay, self._LONGEST)
        return delay * self._random.uniform(0.5, 1.5)

    def reset(self) -> None:
        self._delay = self._FIRST


def _parse_server(text: str) -> urllib.parse.SplitResult:
    address = text.strip()
    try:
        url = urllib.parse.urlsplit(address if "://" in address else f"http://{address}")
        scheme = url.scheme.replace("ws", "http", 1)
        if scheme in ("http", "https") and url.hostname and url.port != 0:
            return urllib.parse.SplitResult(scheme, url.netloc, url.path.rstrip("/").removesuffix("/ws"), "", "")
    except ValueError:
        pass
    raise ValueError(f"server must be a URL such as {DEFAULT_SERVER}, not {text!r}")


class _SameServerRedirects(urllib.request.HTTPRedirectHandler):
    """Follows no redirect to another server. urllib would send the key there, and turn a POST into a GET."""

    def redirect_request(
        self, req: urllib.request.Request, fp: IO[bytes], code: int, msg: str, headers: http.client.HTTPMessage,
        newurl: str,
    ) -> urllib.request.Request | None:
        scheme, host = origin = urllib.parse.urlsplit(newurl)[:2]
        if origin != urllib.parse.urlsplit(req.full_url)[:2]:
            fp.close()
            advice = "if you trust that address, use it as the server"
            raise ParlorError("NO_ANSWER", f"{req.full_url} redirects to {scheme}://{host}; {advice}")
        return super().redirect_request(req, fp, code, msg, headers, newurl)


class Api:
    """Calls a server as the holder of `key`, or as a stranger while that is empty."""

    def __init__(self, server: str | None) -> None:
        self.address = _parse_server(server or setting("SERVER") or DEFAULT_SERVER)
        self.url = self.address.geturl()
        self.key = ""
        # No proxy can reach this machine's loopback, though urllib would ask one to.
        self.is_local = self.address.hostname in ("localhost", "127.0.0.1", "::1")
        proxies = urllib.request.ProxyHandler({} if self.is_local else None)
        self._opener = urllib.request.build_opener(proxies, _SameServerRedirects)

    async def call(self, method: str, path: str, body: object = None, timeout: float = CALL_TIMEOUT) -> Any:
        """Makes one request, and returns the answer's data."""
        headers = {"Content-Type": "application/json"}
        if self.key:
            headers["Authorization"] = f"Bearer {self.key}"
        data = None if body is None else encode(body).encode()
        request = urllib.request.Request(self.url + path, data, headers, method=method)
        return await in_thread(self._send, request, timeout)

    async def reach(self) -> None:
        """Returns once the server has answered."""
        give_up = time.monotonic() + _START_WAIT
        while True:
            try:
                await self.call("GET", "/api/games")
                return
            except ParlorError as error:
                if error.code != "NO_SERVER" or time.monotonic() > give_up:
                    raise
            await asyncio.sleep(0.1)

    def no_server(self, cause: OSError) -> ParlorError:
        advice = 'start one with "parlor serve", or name another with server='
        return ParlorError("NO_SERVER", f"no server answers at {self.url} ({cause}); {advice}")

    def _send(self, request: urllib.request.Request, timeout: float) -> Any:
        try:
            status, text = self._fetch(request, timeout)
        except (OSError, http.client.HTTPException) as error:
            cause = getattr(error, "reason", error)
            if isinstance(cause, NOBODY_LISTENS):
                raise self.no_server(cause) from None
            raise ParlorError("NO_ANSWER", f"no answer came from {request.full_url}: {cause}") from None
        try:
            answer = json.loads(text)
            if answer["success"]:
                return answer.get("data")
            refusal = error_from(answer["error"])
        except (ValueError, LookupError, TypeError):
            refusal = ParlorError("NO_ANSWER", f"{request.full_url} answered {status}, and not as a Parlor server does")
        raise refusal

    def _fetch(self, request: urllib.request.Request, timeout: float) -> tuple[int, bytes]:
        try:
            with self._opener.open(request, timeout=timeout) as response:
                return response.status, response.read()
        except urllib.error.HTTPError as refusal:
            with refusal:
                return refusal.code, refusal.read()


def segment(text: str) -> str:
    """Escapes an id for a route's path."""
    return urllib.parse.quote(text.strip(), safe="")
