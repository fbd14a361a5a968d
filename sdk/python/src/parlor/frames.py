"""The frames of Parlor's WebSocket protocol. Generated from its schema by sdk/generate_types.py; do not edit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, TypedDict, Union

if TYPE_CHECKING:
    from typing_extensions import NotRequired


class JoinRoomFrame(TypedDict):
    roomId: str
    sinceSeq: NotRequired[int]
    type: Literal["join_room"]


class WatchRoomFrame(TypedDict):
    roomId: str
    sinceSeq: NotRequired[int]
    type: Literal["watch_room"]


class LeaveRoomFrame(TypedDict):
    roomId: str
    type: Literal["leave_room"]


class RequestStateFrame(TypedDict):
    roomId: str
    sinceSeq: NotRequired[int]
    type: Literal["request_state"]


class ReadyFrame(TypedDict):
    roomId: str
    type: Literal["ready"]


class Fault(TypedDict):
    cause: str
    kind: str
    stderr: NotRequired[str]


class ResignFrame(TypedDict):
    fault: NotRequired[Fault]
    roomId: str
    type: Literal["resign"]


GameValue = Any


class PlayActionFrame(TypedDict):
    action: NotRequired[GameValue]
    actionId: NotRequired[str]
    eval: NotRequired[float]
    note: NotRequired[str]
    position: NotRequired[GameValue]
    roomId: str
    turn: NotRequired[int]
    type: Literal["play_action"]


class ReportFaultFrame(TypedDict):
    fault: Fault
    roomId: str
    type: Literal["report_fault"]


class HelloFrame(TypedDict):
    type: Literal["hello"]


class QueueFrame(TypedDict):
    gameId: str
    type: Literal["queue"]


class UnqueueFrame(TypedDict):
    gameId: str
    type: Literal["unqueue"]


class WatchLobbyFrame(TypedDict):
    type: Literal["watch_lobby"]


class PingFrame(TypedDict):
    type: Literal["ping"]


ClientFrame = Union[
    JoinRoomFrame,
    WatchRoomFrame,
    LeaveRoomFrame,
    RequestStateFrame,
    ReadyFrame,
    ResignFrame,
    PlayActionFrame,
    ReportFaultFrame,
    HelloFrame,
    QueueFrame,
    UnqueueFrame,
    WatchLobbyFrame,
    PingFrame,
]


Time = str


TimeOrNull = Union[
    str,
    None,
]


class OptionsClock(TypedDict):
    incrementSec: NotRequired[float]
    initialSec: float


class OptionsSeries(TypedDict):
    games: NotRequired[int]
    leadBy: NotRequired[int]
    maxGames: NotRequired[int]


class Options(TypedDict):
    clock: NotRequired[OptionsClock]
    illegalMove: Literal["reject", "forfeit"]
    liveNotes: NotRequired[bool]
    opening: NotRequired[list[GameValue]]
    rated: bool
    readySec: float
    scheduledAt: NotRequired[Time]
    seats: int
    series: NotRequired[OptionsSeries]
    turnSec: float


class Player(TypedDict):
    accepted: bool
    color: NotRequired[str]
    house: NotRequired[bool]
    id: str
    name: str
    ready: bool
    role: NotRequired[str]
    seat: int
    stone: NotRequired[str]


Source = Literal["queue", "league", "challenge", "demo"]


class RoomCreatedEventPayload(TypedDict):
    createdBy: NotRequired[str]
    deadline: TimeOrNull
    gameId: str
    options: Options
    players: list[Player]
    roomId: str
    source: Source


class Private(TypedDict):
    action: NotRequired[GameValue]
    legalActions: NotRequired[list[GameValue]]
    message: NotRequired[str]
    reason: NotRequired[str]
    seat: int
    state: NotRequired[GameValue]


class RoomCreatedEvent(TypedDict):
    at: Time
    payload: RoomCreatedEventPayload
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["room_created"]


class PlayerJoinedEventPayload(TypedDict):
    deadline: TimeOrNull
    player: Player
    playerId: str
    roomId: str
    seat: int


class PlayerJoinedEvent(TypedDict):
    at: Time
    payload: PlayerJoinedEventPayload
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["player_joined"]


class Actor(TypedDict):
    playerId: str
    roomId: str
    seat: int


class PlayerAcceptedEvent(TypedDict):
    at: Time
    payload: Actor
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["player_accepted"]


class PlayerReadyEvent(TypedDict):
    at: Time
    payload: Actor
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["player_ready"]


class PlayerDeclinedEvent(TypedDict):
    at: Time
    payload: Actor
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["player_declined"]


class BettingOpenedEventPayload(TypedDict):
    deadline: Time
    roomId: str


class BettingOpenedEvent(TypedDict):
    at: Time
    payload: BettingOpenedEventPayload
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["betting_opened"]


class MatchStartedEventPayload(TypedDict):
    gameId: str
    players: list[Player]
    roomId: str
    seedHash: str


class MatchStartedEvent(TypedDict):
    at: Time
    payload: MatchStartedEventPayload
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["match_started"]


class Side(TypedDict):
    color: NotRequired[str]
    role: NotRequired[str]
    stone: NotRequired[str]


class TurnStartedEventPayload(TypedDict):
    clocks: NotRequired[list[float]]
    color: NotRequired[str]
    deadline: TimeOrNull
    phase: str
    playerId: str | None
    role: NotRequired[str]
    roomId: str
    seat: int | None
    seats: list[int]
    sides: NotRequired[list[Side]]
    state: NotRequired[GameValue]
    stone: NotRequired[str]


class TurnStartedEvent(TypedDict):
    at: Time
    payload: TurnStartedEventPayload
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["turn_started"]


class ActionAppliedEventPayload(TypedDict):
    action: GameValue
    auto: NotRequired[bool]
    deadline: NotRequired[Time]
    opening: NotRequired[bool]
    playerId: str
    roomId: str
    seat: int
    seats: NotRequired[list[int]]
    state: NotRequired[GameValue]
    thinkingSec: NotRequired[float]


class ActionAppliedEvent(TypedDict):
    at: Time
    eval: NotRequired[float]
    note: NotRequired[str]
    noteDropped: NotRequired[bool]
    payload: ActionAppliedEventPayload
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["action_applied"]


class ActionRejectedEventPayload(TypedDict):
    action: NotRequired[GameValue]
    message: NotRequired[str]
    playerId: str
    reason: str
    roomId: str
    seat: int


class ActionRejectedEvent(TypedDict):
    at: Time
    eval: NotRequired[float]
    note: NotRequired[str]
    noteDropped: NotRequired[bool]
    payload: ActionRejectedEventPayload
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["action_rejected"]


class TurnTimedOutEventPayload(TypedDict):
    phase: str
    playerId: str
    roomId: str
    seat: int
    seats: list[int]


class TurnTimedOutEvent(TypedDict):
    at: Time
    payload: TurnTimedOutEventPayload
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["turn_timed_out"]


class ClockResetEventPayload(TypedDict):
    deadline: TimeOrNull
    roomId: str


class ClockResetEvent(TypedDict):
    at: Time
    payload: ClockResetEventPayload
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["clock_reset"]


class GameEventEventPayload(TypedDict):
    name: str
    roomId: str


class GameEventEvent(TypedDict):
    at: Time
    payload: GameEventEventPayload
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["game_event"]


class MatchResultRatingsItem(TypedDict):
    after: int
    before: int
    delta: int
    playerId: str


class MatchResult(TypedDict):
    cancelled: NotRequired[bool]
    extra: NotRequired[GameValue]
    forfeitedSeats: NotRequired[list[int]]
    message: NotRequired[str]
    ratings: NotRequired[list[MatchResultRatingsItem]]
    reason: str
    roomId: str
    scores: list[int]
    seed: NotRequired[str]
    sides: NotRequired[list[Side]]
    state: NotRequired[GameValue]
    winnerId: str | None
    winnerIds: list[str]
    winnerSeats: list[int]


class MatchResultEvent(TypedDict):
    at: Time
    payload: MatchResult
    private: NotRequired[Private]
    replay: NotRequired[bool]
    sequence: int
    type: Literal["match_result"]


Event = Union[
    RoomCreatedEvent,
    PlayerJoinedEvent,
    PlayerAcceptedEvent,
    PlayerReadyEvent,
    PlayerDeclinedEvent,
    BettingOpenedEvent,
    MatchStartedEvent,
    TurnStartedEvent,
    ActionAppliedEvent,
    ActionRejectedEvent,
    TurnTimedOutEvent,
    ClockResetEvent,
    GameEventEvent,
    MatchResultEvent,
]


class Ack(TypedDict):
    accepted: bool
    actionId: NotRequired[str]
    duplicate: bool
    message: NotRequired[str]
    noteDropped: NotRequired[bool]
    reason: NotRequired[str]
    roomId: str
    sequence: int
    type: Literal["ack"]


Status = Literal["waiting", "active", "finished"]


class RoomState(TypedDict):
    board: NotRequired[GameValue]
    clocks: NotRequired[list[float]]
    community: NotRequired[GameValue]
    createdAt: Time
    createdBy: NotRequired[str]
    deadline: TimeOrNull
    finishedAt: TimeOrNull
    gameId: str
    handCounts: NotRequired[GameValue]
    moves: NotRequired[GameValue]
    nextTurnPlayerId: str | None
    options: Options
    phase: NotRequired[str]
    players: list[Player]
    result: MatchResult | None
    roomId: str
    seats: list[int]
    seedHash: NotRequired[str]
    sequence: int
    source: Source
    startedAt: TimeOrNull
    state: GameValue
    status: Status
    turn: int


class RoomStateFrame(TypedDict):
    private: NotRequired[Private]
    sequence: int
    state: RoomState
    type: Literal["room_state"]


class FaultReportedFrame(TypedDict):
    cause: str
    kind: str
    playerId: str
    reportedAt: Time
    roomId: str
    seat: int
    stderr: NotRequired[str]
    type: Literal["fault_reported"]


class ErrorFrameDetails(TypedDict):
    outcome: NotRequired[str]


class ErrorFrame(TypedDict):
    actionId: NotRequired[str]
    code: str
    details: NotRequired[ErrorFrameDetails]
    gameId: NotRequired[str]
    message: str
    roomId: NotRequired[str]
    type: Literal["error"]


class WelcomeFrameRoomsItem(TypedDict):
    gameId: str
    roomId: str
    sequence: int
    source: Source
    status: Status
    yourTurn: bool


class WelcomeFrame(TypedDict):
    playerId: str
    rooms: list[WelcomeFrameRoomsItem]
    type: Literal["welcome"]


class RoomAssignedFrame(TypedDict):
    createdBy: NotRequired[str]
    gameId: str
    options: Options
    roomId: str
    source: Source
    type: Literal["room_assigned"]


class QueuedFrame(TypedDict):
    gameId: str
    ticketId: str
    type: Literal["queued"]


class UnqueuedFrame(TypedDict):
    gameId: str
    type: Literal["unqueued"]


class LobbyFrameQueuesItem(TypedDict):
    gameId: str
    waiting: int


class LobbyFrame(TypedDict):
    more: bool
    queues: list[LobbyFrameQueuesItem]
    rooms: list[RoomState]
    total: int
    type: Literal["lobby"]


class PongFrame(TypedDict):
    timestamp: int
    type: Literal["pong"]


ServerFrame = Union[
    Event,
    Ack,
    RoomStateFrame,
    FaultReportedFrame,
    ErrorFrame,
    WelcomeFrame,
    RoomAssignedFrame,
    QueuedFrame,
    UnqueuedFrame,
    LobbyFrame,
    PongFrame,
]


class Play(TypedDict):
    action: NotRequired[GameValue]
    actionId: NotRequired[str]
    eval: NotRequired[float]
    note: NotRequired[str]
    position: NotRequired[GameValue]
    turn: NotRequired[int]


class ErrorDetails(TypedDict):
    outcome: NotRequired[str]


class Error(TypedDict):
    code: str
    details: NotRequired[ErrorDetails]
    message: str
