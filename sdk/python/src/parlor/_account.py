"""Gets a bot its API key. Keys are kept in the same files as `parlor bot` keeps them in."""

from __future__ import annotations

import contextlib
import itertools
import os
import re
import secrets
import sys
import tempfile
import unicodedata
import urllib.parse
from pathlib import Path
from typing import IO

from ._api import Api, setting
from ._errors import ParlorError

if sys.platform == "win32":
    import msvcrt

    def _lock(file: IO[bytes]) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
else:
    import fcntl

    def _lock(file: IO[bytes]) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


async def sign_in(
    api: Api, name: str | None, key: str | None, key_dir: str | os.PathLike[str] | None, held: contextlib.ExitStack,
) -> None:
    """Gives api a key that works. Whatever must last as long as the bot runs is added to held."""
    if not key and not name:
        key, name = setting("KEY"), setting("NAME")
    await api.reach()
    if key:
        api.key = _clean_key(key, "the key")
        await api.call("GET", "/api/rooms")
        return
    try:
        folder = Path(key_dir or setting("KEY_DIR") or _default_root()).expanduser() / _folder_name(api.address)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if name:
            await _use_file(api, folder / _file_name(name.strip()), name.strip())
        else:
            await _use_file(api, _take_nameless_file(folder, held), f"bot-{secrets.token_hex(3)}")
    except OSError as error:
        message = f"cannot keep the bot's key ({error}); name another folder with key_dir="
        raise ParlorError("KEY_FILE", message) from None


def _default_root() -> Path:
    if sys.platform == "win32":
        config = os.environ.get("APPDATA") or "~/AppData/Roaming"
    elif sys.platform == "darwin":
        config = "~/Library/Application Support"
    else:
        config = os.environ.get("XDG_CONFIG_HOME") or "~/.config"
    return Path(config, "parlor", "keys")


def _folder_name(server: urllib.parse.SplitResult) -> str:
    host = re.sub(r"^localhost(?=:|$)", "127.0.0.1", server.netloc.lower()).replace(":", "_")
    return urllib.parse.quote_plus(f"{server.scheme}_{host}{urllib.parse.unquote(server.path)}")


def _file_name(name: str) -> str:
    """Returns the player's id, less the characters with which it could point outside the folder."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    return "agent-" + re.sub(r"[\x00-\x1f/\\:.]", "%", folded) + ".key"


def _take_nameless_file(folder: Path, held: contextlib.ExitStack) -> Path:
    """Returns the first nameless key's file that no running bot holds, so that two such bots are two players."""
    for number in itertools.count(1):
        lock = open(folder / f"nameless-{number}.lock", "ab")
        try:
            _lock(lock)
        except (BlockingIOError, PermissionError):
            lock.close()
        else:
            held.enter_context(lock)
            break
    return folder / f"nameless-{number}.key"


async def _use_file(api: Api, path: Path, name: str) -> None:
    """Uses the key in a file. If there is none, or the server does not know it, registers the name."""
    kept = _read_key(path)
    if kept:
        api.key = kept
        try:
            await api.call("GET", "/api/rooms")
            return
        except ParlorError as error:
            if error.code != "AUTH_TOKEN_INVALID":
                raise
    try:
        await _register(api, path, name)
    except ParlorError as error:
        if error.code != "NAME_TAKEN":
            raise
        if kept:
            message = f"the server no longer takes the key in {path}: its player is banned, or has a new key"
            raise ParlorError("AUTH_TOKEN_INVALID", message) from None
        message = f"the name {name} is taken; choose another, or if it is yours give its key with key="
        raise ParlorError(error.code, message) from None
    print(f"parlor: registered {name}; its key is in {path}", file=sys.stderr)


async def _register(api: Api, path: Path, name: str) -> None:
    # The file is made first, because a name whose key could not be saved would be lost for good.
    descriptor, draft = tempfile.mkstemp(prefix=".new-", dir=path.parent)
    try:
        with open(descriptor, "w") as file:
            api.key = ""
            api.key = (await api.call("POST", "/api/players", {"name": name}))["apiKey"]
            file.write(api.key + "\n")
            file.flush()
            os.fsync(descriptor)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _read_key(path: Path) -> str:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        return ""
    # A key is ASCII, so a zero byte means UTF-16, as Windows PowerShell writes it.
    encoding = "utf-8"
    if 0 in data:
        encoding = "utf-16-be" if data.startswith((b"\0", b"\xfe")) else "utf-16-le"
    return _clean_key(data.decode(encoding, "replace"), f"the key in {path}")


def _clean_key(pasted: str, what: str) -> str:
    """Drops what gets pasted along with a key: spaces, quotes, invisible marks and the word Bearer."""
    found = re.fullmatch(r"\W*(?:Bearer \W*)?([\w.-]*)\W*", pasted, re.ASCII)
    if not found:
        raise ParlorError("AUTH_TOKEN_INVALID", f"{what} is not one word of letters and digits")
    return found[1]
