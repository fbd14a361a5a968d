"""Runs `parlor sim`, and exchanges lines with it."""

from __future__ import annotations

import collections
import contextlib
import itertools
import json
import os
import shutil
import subprocess
import tempfile
import threading
import weakref
from typing import IO, Any

from ._api import setting
from ._errors import ParlorError, error_from
from ._json import encode

# Deferred requests are sent by themselves once there are this many.
_MAX_DEFERRED = 1000

# It is faster than json.loads, which also looks for spaces around the value.
_decode = json.JSONDecoder().raw_decode

# A forked child must leave its parent's processes alone. It keeps them here, so that it never even finalises them.
_inherited: list[object] = []


class Simulator:
    """One process, which ends when nothing refers to it any more. Calls from several threads are serialised."""

    def __init__(self, command: tuple[str, ...]) -> None:
        self.numbers = itertools.count(1)
        self._owner = os.getpid()
        self._lock = threading.Lock()
        self._deferred: collections.deque[str] = collections.deque()
        self._failure = ""
        self._stderr = tempfile.TemporaryFile()
        try:
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._stderr)
        except OSError as error:
            self._stderr.close()
            raise ParlorError("NO_SIMULATOR", f"cannot run {command[0]} ({error.strerror}); check PARLOR_BIN") from None
        assert process.stdin and process.stdout
        self._process, self._input, self._output = process, process.stdin, process.stdout
        self._stop = weakref.finalize(self, _stop, self._owner, process, [self._input, self._output, self._stderr])

    def is_usable(self) -> bool:
        return not self._failure and self._owner == os.getpid() and self._process.poll() is None

    def defer(self, request: dict[str, Any]) -> None:
        """Sends a request with the next one, and drops its answer. It takes no lock, so a finalizer may call it."""
        self._deferred.append(encode(request))

    def limit_deferred(self) -> None:
        if len(self._deferred) >= _MAX_DEFERRED:
            self._exchange('{"op":"drop","env":0}')  # no env has that number, so this only sends them

    def ask(self, request: dict[str, Any]) -> Any:
        """Returns the answer to a request, or raises its refusal."""
        answers = self._exchange(encode(request))
        if "error" not in answers[-1]:
            return answers[-1]
        # If the env is missing because its deferred clone was refused, that refusal is the cause.
        errors = [answer["error"] for answer in answers if "error" in answer]
        causes = [error for error in errors if error["code"] != "ENV_NOT_FOUND"]
        raise error_from((causes or errors)[-1])

    def _exchange(self, request: str) -> list[Any]:
        """Sends the deferred requests and then this one, and returns all their answers."""
        if self._owner != os.getpid():
            raise ParlorError("NO_SIMULATOR", "an Env works only in the process that made it; make a new one here")
        with self._lock:
            if self._failure:
                raise ParlorError("NO_SIMULATOR", self._failure)
            if self._deferred:
                earlier = [self._deferred.popleft() for _ in range(len(self._deferred))]
                request = f"[{','.join(earlier)},{request}]"
            try:
                self._input.write(f"{request}\n".encode())
                self._input.flush()
                answer, _ = _decode(self._output.readline().decode())
                return answer if isinstance(answer, list) else [answer]
            except (OSError, ValueError):
                self._fail(f"{self._process.args!r} has ended: {self._last_words()}")
                raise ParlorError("NO_SIMULATOR", self._failure) from None
            except BaseException:
                # Its answer is still to come, and would be taken for that of the next request.
                self._fail("this Env was lost when a call was interrupted; make a new one")
                raise

    def _last_words(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self._stderr.seek(0)
        return self._stderr.read().decode(errors="replace").strip()[-2000:] or f"status {self._process.returncode}"

    def _fail(self, why: str) -> None:
        self._failure = why
        self._stop()


def _stop(owner: int, process: subprocess.Popen[bytes], files: list[IO[bytes]]) -> None:
    if owner != os.getpid():
        _inherited.append((process, files))
        return
    process.kill()
    process.wait()
    for file in files:
        with contextlib.suppress(OSError):
            file.close()


class _OfThisThread(threading.local):
    def __init__(self) -> None:
        self.simulators: dict[tuple[str, str], Simulator] = {}


_of_this_thread = _OfThisThread()


def simulator_for(plugins: str | os.PathLike[str] | None) -> Simulator:
    """Returns this thread's simulator. So a new Env starts no process, and threads can use several cores."""
    binary, folder = key = setting("BIN"), os.fspath(plugins or "")
    simulator = _of_this_thread.simulators.get(key)
    if simulator is None or not simulator.is_usable():
        path = binary or shutil.which("parlor")
        if not path:
            message = "a local game needs the parlor binary; put it on the PATH, or set PARLOR_BIN"
            raise ParlorError("NO_SIMULATOR", message)
        flags = ("--plugins", folder) if folder else ()
        simulator = _of_this_thread.simulators[key] = Simulator((path, "sim", *flags))
    return simulator
