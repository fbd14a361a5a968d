"""A bot's part in one room."""

from __future__ import annotations

import asyncio
import collections
import inspect
import json
import secrets
import time
import traceback
from dataclasses import dataclass, field
from typing import Any, Mapping, cast

from ._api import Backoff
from ._errors import ParlorError, error_from, log, may_pass, without_own_frames
from ._json import encode
from ._link import Link
from ._result import Result, match_result
from ._threads import call
from ._turn import Accept, Choose, Mirror, OnEvent, Turn, answer_of, such_as
from .frames import Error, ErrorFrame, Event, Fault, PlayActionFrame, Player, RoomState, RoomStateFrame

# The server records this many rejections in a turn. After them, the turn is left unanswered.
_MAX_REJECTIONS = 10


@dataclass(frozen=True)
class Bot:
    choose: Choose
    accept: Accept | None
    on_event: OnEvent | None


async def tell(on_event: OnEvent | None, event: Event) -> None:
    """Passes an event to the bot. A failure there need not cost the match."""
    try:
        if on_event:
            await call(on_event, event)
    except Exception:
        log.exception("parlor: on_event failed; play goes on")


@dataclass
class _OpenTurn:
    """A turn in which the bot has yet to act."""

    sequence: int
    public: dict[str, Any]
    private: dict[str, Any]
    rejections: list[Error] = field(default_factory=list)
    asked: Turn | None = None
    sent: PlayActionFrame | None = None


class Match:
    """Follows a room from the frames that it is given, while `run` calls the bot. Both happen on one event loop."""

    def __init__(self, bot: Bot, link: Link, room_id: str, game_id: str) -> None:
        self.room_id, self.game_id = room_id, game_id
        self.agreed: bool | None = None
        """Whether the bot plays here. It is None until that is known."""
        self.is_under_way = False
        """Whether the match has started, or will as soon as its challenger is ready."""
        self._bot, self._link = bot, link
        self._wake = asyncio.Event()
        self._retries = Backoff()
        self._is_rejoining = False
        self._has_ended = False

        self._seat = 0
        self._room: RoomState | None = None  # the last snapshot
        self._players: list[Player] = []
        self._turn: _OpenTurn | None = None
        self._thinking: asyncio.Task[Any] | None = None
        self._ready_check_is_due = False
        self._fault: Fault | None = None
        self._lost: ParlorError | None = None
        self._forget_events()

    def _forget_events(self) -> None:
        # The turn is current as of `known`. After a snapshot, that is ahead until the missed events have come.
        self._known = self._received = 0
        self._unseen: collections.deque[Event] = collections.deque()
        self._since_last_turn: list[Event] = []
        self._mirror = Mirror()

    # These methods follow the room.

    def join(self) -> None:
        """Asks for a snapshot and any missed events. On a snapshot, whatever has not taken effect is sent again."""
        self._is_rejoining = False
        if not self._has_ended:
            self._link.send({"type": "join_room", "roomId": self.room_id, "sinceSeq": self._received})

    def _join_later(self) -> None:
        if not self._is_rejoining:
            self._is_rejoining = True
            asyncio.get_running_loop().call_later(self._retries.next(), self.join)

    def take_snapshot(self, snapshot: RoomStateFrame) -> None:
        room, private = snapshot["state"], snapshot["private"]
        self._room, self._seat, self._players, self._known = room, private["seat"], room["players"], room["sequence"]
        is_ready = self._players[self._seat]["ready"]
        self._ready_check_is_due = not is_ready
        self.is_under_way |= room["status"] == "active"
        if is_ready:
            self.agreed = True
        if self._fault and room["status"] == "active":
            self._resign()
        if self._turn and self._turn.sequence == room["turn"] and "legalActions" in private:
            self._update_turn(room, private)
            self._send_action()
        else:
            self._begin_turn(room["turn"], room, private)
        self._wake.set()

    def take_event(self, event: Event) -> None:
        sequence = event["sequence"]
        if sequence > self._received + 1:
            self._join_later()
        if sequence != self._received + 1:
            return
        if sequence > self._known:
            self._apply(event)
            self._known = sequence
            self._retries.reset()
        if event["type"] == "match_result":
            self._stop_thinking()
        self._received = sequence
        self._mirror.record(event)
        self._unseen.append(event)
        self._wake.set()

    def _apply(self, event: Event) -> None:
        """Follows an event that is newer than the last snapshot."""
        if event["type"] == "match_started":
            self._players, self.is_under_way = event["payload"]["players"], True
        elif event["type"] == "turn_started":
            self._begin_turn(event["sequence"], event["payload"], event.get("private", {}))
        elif event["type"] == "action_applied" and self._seat in event["payload"].get("seats", []):
            self._update_turn(event["payload"], event.get("private", {}))
        elif event["type"] == "clock_reset":
            self._update_turn(event["payload"], {})
            self._join_later()  # a snapshot taken while the room was being restored may have lacked the legal actions
        elif event["type"] == "turn_timed_out" and self._seat in event["payload"]["seats"]:
            log.warning("parlor: the bot ran out of time in room %s; turn.time_left says how long it has", self.room_id)
            self._end_turn()
        elif event["type"] in ("action_applied", "match_result"):
            self._end_turn()

    def _begin_turn(self, sequence: int, public: Mapping[str, Any], private: Mapping[str, Any]) -> None:
        self._end_turn()
        if "sides" in public:
            self._players = [_with_side(player, side) for player, side in zip(self._players, public["sides"])]
        if "legalActions" in private:
            self._turn = _OpenTurn(sequence, dict(public), dict(private))

    def _update_turn(self, public: Mapping[str, Any], private: Mapping[str, Any]) -> None:
        """Takes the new deadline of a turn that stays open, and any new views."""
        if self._turn:
            self._turn.public.update(public)
            self._turn.private.update(private)
        if self._turn and self._turn.asked:
            self._turn.asked.deadline = self._link.last_moment(public["deadline"])

    def _end_turn(self) -> None:
        if self._turn and self._turn.asked:
            self._turn.asked.deadline = min(self._turn.asked.deadline, time.monotonic())
        self._turn = None
        # A thread cannot be stopped. The room waits for it, so that calls for one room never overlap.
        if inspect.iscoroutinefunction(self._bot.choose):
            self._stop_thinking()

    def _stop_thinking(self) -> None:
        if self._thinking:
            self._thinking.cancel()

    def take_rejection(self, action_id: str | None, why: Error) -> None:
        """Has the bot choose again, if the action is the one that it last sent."""
        turn = self._turn
        if turn and turn.sent and turn.sent["actionId"] == action_id:
            log.warning("parlor: %s was rejected in room %s: %s", turn.sent["action"], self.room_id, error_from(why))
            turn.rejections.append(why)
            turn.sent = None
            if len(turn.rejections) == _MAX_REJECTIONS:
                log.warning(
                    "parlor: after %d rejections the bot waits for its time to run out; it must return one of "
                    "turn.legal_actions%s", _MAX_REJECTIONS, such_as(turn.private["legalActions"]),
                )
            self._wake.set()

    def take_error(self, frame: ErrorFrame) -> None:
        error = error_from(frame)
        if may_pass(error) and "actionId" in frame:
            asyncio.get_running_loop().call_later(self._retries.next(), self._send_action)
        elif may_pass(error):
            self._join_later()
        elif error.code == "SEQUENCE_AHEAD":  # the server's database has lost events
            self._end_turn()
            self._forget_events()
            self._join_later()
        elif error.code in ("ROOM_NOT_FOUND", "ROOM_NOT_MEMBER"):
            self._lost = error
            self._end_turn()
            self._stop_thinking()
            self._wake.set()
        elif error.code in ("ACTION_STALE", "MATCH_ALREADY_FINISHED"):
            pass  # the turn ended before the action arrived, and the events say how
        elif "actionId" in frame:
            self.take_rejection(frame["actionId"], {"code": error.code, "message": error.message})
        else:
            log.warning("parlor: room %s: %s", self.room_id, error)

    def _send_action(self) -> None:
        if self._turn and self._turn.sent:
            self._link.send(self._turn.sent)

    def _resign(self) -> None:
        if self._fault:
            self._link.send({"type": "resign", "roomId": self.room_id, "fault": self._fault})

    # These methods call the bot.

    async def run(self) -> Result:
        """Plays until the room ends."""
        self.join()
        try:
            while True:
                await self._wake.wait()
                self._wake.clear()
                result = await self._catch_up()
                if result:
                    return result
                await self._answer_turn()
        finally:
            self._has_ended = True
            self._stop_thinking()
            self._forget_events()

    async def _catch_up(self) -> Result | None:
        if self._ready_check_is_due and self._room:
            self._ready_check_is_due = False
            await self._answer_ready_check(self._room)
        while self._unseen:
            event = self._unseen.popleft()
            self._since_last_turn.append(event)
            if self.agreed:
                await tell(self._bot.on_event, event)
            if event["type"] == "match_result":
                return match_result(event["payload"], self.game_id, self._seat)
        if self._lost:
            raise self._lost
        return None

    async def _answer_ready_check(self, room: RoomState) -> None:
        is_waiting = room["status"] == "waiting"
        if self.agreed is None and room["source"] == "challenge" and not room["players"][self._seat]["accepted"]:
            self.agreed = is_waiting and await self._accepts(room)
            self.is_under_way = self.agreed
        elif self.agreed is None:
            self.agreed = True
        if is_waiting and self.agreed:
            self._link.send({"type": "ready", "roomId": self.room_id})
        elif is_waiting:
            self._link.send({"type": "resign", "roomId": self.room_id})

    async def _accepts(self, room: RoomState) -> bool:
        try:
            return self._bot.accept is not None and bool(await call(self._bot.accept, room))
        except Exception:
            log.exception("parlor: accept failed, so the challenge is declined")
            return False

    async def _answer_turn(self) -> None:
        open_turn = self._turn
        if not open_turn or open_turn.sent or len(open_turn.rejections) >= _MAX_REJECTIONS:
            return
        if self._fault or self._received != self._known:
            return
        turn = open_turn.asked = self._describe(open_turn)
        thinking = self._thinking = asyncio.create_task(call(self._bot.choose, turn))
        await asyncio.wait([thinking])
        if thinking.cancelled():
            return
        try:
            answer = answer_of(turn, thinking.result())
        except Exception as error:
            self._give_up(without_own_frames(error), is_too_late=self._turn is not open_turn)
            return
        # It is sent even if the deadline has passed: a server that was down gives the turn its time again.
        ids = {"roomId": self.room_id, "turn": open_turn.sequence, "actionId": secrets.token_urlsafe(12)}
        open_turn.sent = cast(PlayActionFrame, {"type": "play_action", **ids, **answer})
        self._send_action()

    def _describe(self, turn: _OpenTurn) -> Turn:
        assert self._room  # a snapshot comes before any event
        events, self._since_last_turn = self._since_last_turn, []
        # These are copies, because a bot may try moves on them, and is asked again after a rejection.
        views = [turn.public["state"], turn.private["state"], turn.private["legalActions"]]
        state, private, legal_actions = json.loads(encode(views))
        return Turn(
            room_id=self.room_id, game_id=self.game_id, seat=self._seat, players=self._players,
            options=self._room["options"], phase=turn.public.get("phase", ""), clocks=turn.public.get("clocks", []),
            state=state, private=private, legal_actions=legal_actions,
            rejections=list(turn.rejections), events=events, deadline=self._link.last_moment(turn.public["deadline"]),
            _mirror=self._mirror,
        )

    def _give_up(self, error: Exception, is_too_late: bool) -> None:
        """Resigns, which spares the other players the wait for a timeout, and tells the server why."""
        if is_too_late:
            log.error("parlor: the choosing function failed after its turn in room %s", self.room_id, exc_info=error)
            return
        log.error("parlor: the choosing function failed, so the bot resigns in room %s", self.room_id, exc_info=error)
        cause = f"crashed: {type(error).__name__}: {error}".removesuffix(": ").splitlines()[0]
        trace = "".join(traceback.format_exception(type(error), error, error.__traceback__))
        self._fault = {"kind": "crash", "cause": cause[:200], "stderr": trace[-2048:]}
        self._resign()


def _with_side(player: Player, side: Mapping[str, str]) -> Player:
    kept = {name: value for name, value in player.items() if name not in ("stone", "color", "role")}
    return cast(Player, {**kept, **side})
