"""Runs blocking functions without blocking an event loop."""

from __future__ import annotations

import asyncio
import contextlib
import inspect
import os
import queue
import threading
from typing import Any, Callable, Coroutine, TypeVar

T = TypeVar("T")

# The inboxes of idle threads. asyncio's own executor will not do: it has too few threads
# for many slow rooms, and a function that hangs in it keeps the program from ending.
_idle: list[queue.SimpleQueue[Callable[[], Callable[[], None]]]] = []

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)  # a child has none of its parent's threads


def _work(inbox: queue.SimpleQueue[Callable[[], Callable[[], None]]]) -> None:
    while True:
        report = inbox.get()()
        _idle.append(inbox)  # before the report, so that the caller's next job finds this thread
        report()
        del report  # it holds the job's arguments and result


async def in_thread(function: Callable[..., T], *args: Any) -> T:
    """Calls a function on another thread. If this is cancelled, the function runs on and its result is dropped."""
    loop, finished = asyncio.get_running_loop(), asyncio.Event()
    values: list[T] = []
    errors: list[BaseException] = []

    def report() -> None:
        with contextlib.suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(finished.set)

    def job() -> Callable[[], None]:
        try:
            values.append(function(*args))
        except BaseException as error:
            errors.append(error)
        return report

    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = queue.SimpleQueue()
        threading.Thread(target=_work, args=(inbox,), name="parlor-worker", daemon=True).start()
    inbox.put(job)
    await finished.wait()
    if errors:
        raise errors[0]
    return values[0]


async def call(function: Callable[..., Any], *args: Any) -> Any:
    """Calls a user's function: an async one on this loop, and a plain one on a thread."""
    value = function(*args) if inspect.iscoroutinefunction(function) else await in_thread(function, *args)
    return await value if inspect.isawaitable(value) else value


def _loop_is_running() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True


def run(coroutine: Coroutine[Any, Any, T]) -> T:
    """Is `asyncio.run`, but also works where a loop is already running, as in a notebook."""
    if not _loop_is_running():
        return asyncio.run(coroutine)
    loop = asyncio.new_event_loop()
    task = loop.create_task(coroutine)

    def finish() -> None:
        with contextlib.closing(loop), contextlib.suppress(BaseException):  # task.result raises it again
            loop.run_until_complete(task)

    thread = threading.Thread(target=finish, name="parlor-play", daemon=True)
    thread.start()
    try:
        thread.join()
    except KeyboardInterrupt:
        loop.call_soon_threadsafe(task.cancel)
        raise
    return task.result()
