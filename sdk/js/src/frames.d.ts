// The frames of Parlor's WebSocket protocol. Generated from its schema by sdk/generate_types.py; do not edit.

export interface JoinRoomFrame {
  roomId: string;
  sinceSeq?: number;
  type: "join_room";
}

export interface WatchRoomFrame {
  roomId: string;
  sinceSeq?: number;
  type: "watch_room";
}

export interface LeaveRoomFrame {
  roomId: string;
  type: "leave_room";
}

export interface RequestStateFrame {
  roomId: string;
  sinceSeq?: number;
  type: "request_state";
}

export interface ReadyFrame {
  roomId: string;
  type: "ready";
}

export interface Fault {
  cause: string;
  kind: string;
  stderr?: string;
}

export interface ResignFrame {
  fault?: Fault;
  roomId: string;
  type: "resign";
}

export type GameValue = any;

export interface PlayActionFrame {
  action?: GameValue;
  actionId?: string;
  eval?: number;
  note?: string;
  position?: GameValue;
  roomId: string;
  turn?: number;
  type: "play_action";
}

export interface ReportFaultFrame {
  fault: Fault;
  roomId: string;
  type: "report_fault";
}

export interface HelloFrame {
  type: "hello";
}

export interface QueueFrame {
  gameId: string;
  type: "queue";
}

export interface UnqueueFrame {
  gameId: string;
  type: "unqueue";
}

export interface WatchLobbyFrame {
  type: "watch_lobby";
}

export interface PingFrame {
  type: "ping";
}

export type ClientFrame =
  | JoinRoomFrame
  | WatchRoomFrame
  | LeaveRoomFrame
  | RequestStateFrame
  | ReadyFrame
  | ResignFrame
  | PlayActionFrame
  | ReportFaultFrame
  | HelloFrame
  | QueueFrame
  | UnqueueFrame
  | WatchLobbyFrame
  | PingFrame;

export type Time = string;

export type TimeOrNull = string | null;

export interface OptionsClock {
  incrementSec?: number;
  initialSec: number;
}

export interface OptionsSeries {
  games?: number;
  leadBy?: number;
  maxGames?: number;
}

export interface Options {
  clock?: OptionsClock;
  illegalMove: "reject" | "forfeit";
  liveNotes?: boolean;
  opening?: GameValue[];
  rated: boolean;
  readySec: number;
  scheduledAt?: Time;
  seats: number;
  series?: OptionsSeries;
  turnSec: number;
  [field: string]: any;
}

export interface Player {
  accepted: boolean;
  color?: string;
  house?: boolean;
  id: string;
  name: string;
  ready: boolean;
  role?: string;
  seat: number;
  stone?: string;
}

export type Source = "queue" | "league" | "challenge" | "demo";

export interface RoomCreatedEventPayload {
  createdBy?: string;
  deadline: TimeOrNull;
  gameId: string;
  options: Options;
  players: Player[];
  roomId: string;
  source: Source;
}

export interface Private {
  action?: GameValue;
  legalActions?: GameValue[];
  message?: string;
  reason?: string;
  seat: number;
  state?: GameValue;
  [field: string]: any;
}

export interface RoomCreatedEvent {
  at: Time;
  payload: RoomCreatedEventPayload;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "room_created";
}

export interface PlayerJoinedEventPayload {
  deadline: TimeOrNull;
  player: Player;
  playerId: string;
  roomId: string;
  seat: number;
}

export interface PlayerJoinedEvent {
  at: Time;
  payload: PlayerJoinedEventPayload;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "player_joined";
}

export interface Actor {
  playerId: string;
  roomId: string;
  seat: number;
}

export interface PlayerAcceptedEvent {
  at: Time;
  payload: Actor;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "player_accepted";
}

export interface PlayerReadyEvent {
  at: Time;
  payload: Actor;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "player_ready";
}

export interface PlayerDeclinedEvent {
  at: Time;
  payload: Actor;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "player_declined";
}

export interface BettingOpenedEventPayload {
  deadline: Time;
  roomId: string;
}

export interface BettingOpenedEvent {
  at: Time;
  payload: BettingOpenedEventPayload;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "betting_opened";
}

export interface MatchStartedEventPayload {
  gameId: string;
  players: Player[];
  roomId: string;
  seedHash: string;
}

export interface MatchStartedEvent {
  at: Time;
  payload: MatchStartedEventPayload;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "match_started";
}

export interface Side {
  color?: string;
  role?: string;
  stone?: string;
}

export interface TurnStartedEventPayload {
  clocks?: number[];
  color?: string;
  deadline: TimeOrNull;
  phase: string;
  playerId: string | null;
  role?: string;
  roomId: string;
  seat: number | null;
  seats: number[];
  sides?: Side[];
  state?: GameValue;
  stone?: string;
}

export interface TurnStartedEvent {
  at: Time;
  payload: TurnStartedEventPayload;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "turn_started";
}

export interface ActionAppliedEventPayload {
  action: GameValue;
  auto?: boolean;
  deadline?: Time;
  opening?: boolean;
  playerId: string;
  roomId: string;
  seat: number;
  seats?: number[];
  state?: GameValue;
  thinkingSec?: number;
  [field: string]: any;
}

export interface ActionAppliedEvent {
  at: Time;
  eval?: number;
  note?: string;
  noteDropped?: boolean;
  payload: ActionAppliedEventPayload;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "action_applied";
}

export interface ActionRejectedEventPayload {
  action?: GameValue;
  message?: string;
  playerId: string;
  reason: string;
  roomId: string;
  seat: number;
}

export interface ActionRejectedEvent {
  at: Time;
  eval?: number;
  note?: string;
  noteDropped?: boolean;
  payload: ActionRejectedEventPayload;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "action_rejected";
}

export interface TurnTimedOutEventPayload {
  phase: string;
  playerId: string;
  roomId: string;
  seat: number;
  seats: number[];
}

export interface TurnTimedOutEvent {
  at: Time;
  payload: TurnTimedOutEventPayload;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "turn_timed_out";
}

export interface ClockResetEventPayload {
  deadline: TimeOrNull;
  roomId: string;
}

export interface ClockResetEvent {
  at: Time;
  payload: ClockResetEventPayload;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "clock_reset";
}

export interface GameEventEventPayload {
  name: string;
  roomId: string;
  [field: string]: any;
}

export interface GameEventEvent {
  at: Time;
  payload: GameEventEventPayload;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "game_event";
}

export interface MatchResultRatingsItem {
  after: number;
  before: number;
  delta: number;
  playerId: string;
}

export interface MatchResult {
  cancelled?: boolean;
  extra?: GameValue;
  forfeitedSeats?: number[];
  message?: string;
  ratings?: MatchResultRatingsItem[];
  reason: string;
  roomId: string;
  scores: number[];
  seed?: string;
  sides?: Side[];
  state?: GameValue;
  winnerId: string | null;
  winnerIds: string[];
  winnerSeats: number[];
  [field: string]: any;
}

export interface MatchResultEvent {
  at: Time;
  payload: MatchResult;
  private?: Private;
  replay?: boolean;
  sequence: number;
  type: "match_result";
}

export type Event =
  | RoomCreatedEvent
  | PlayerJoinedEvent
  | PlayerAcceptedEvent
  | PlayerReadyEvent
  | PlayerDeclinedEvent
  | BettingOpenedEvent
  | MatchStartedEvent
  | TurnStartedEvent
  | ActionAppliedEvent
  | ActionRejectedEvent
  | TurnTimedOutEvent
  | ClockResetEvent
  | GameEventEvent
  | MatchResultEvent;

export interface Ack {
  accepted: boolean;
  actionId?: string;
  duplicate: boolean;
  message?: string;
  noteDropped?: boolean;
  reason?: string;
  roomId: string;
  sequence: number;
  type: "ack";
}

export type Status = "waiting" | "active" | "finished";

export interface RoomState {
  board?: GameValue;
  clocks?: number[];
  community?: GameValue;
  createdAt: Time;
  createdBy?: string;
  deadline: TimeOrNull;
  finishedAt: TimeOrNull;
  gameId: string;
  handCounts?: GameValue;
  moves?: GameValue;
  nextTurnPlayerId: string | null;
  options: Options;
  phase?: string;
  players: Player[];
  result: MatchResult | null;
  roomId: string;
  seats: number[];
  seedHash?: string;
  sequence: number;
  source: Source;
  startedAt: TimeOrNull;
  state: GameValue;
  status: Status;
  turn: number;
}

export interface RoomStateFrame {
  private?: Private;
  sequence: number;
  state: RoomState;
  type: "room_state";
}

export interface FaultReportedFrame {
  cause: string;
  kind: string;
  playerId: string;
  reportedAt: Time;
  roomId: string;
  seat: number;
  stderr?: string;
  type: "fault_reported";
}

export interface ErrorFrameDetails {
  outcome?: string;
  [field: string]: any;
}

export interface ErrorFrame {
  actionId?: string;
  code: string;
  details?: ErrorFrameDetails;
  gameId?: string;
  message: string;
  roomId?: string;
  type: "error";
}

export interface WelcomeFrameRoomsItem {
  gameId: string;
  roomId: string;
  sequence: number;
  source: Source;
  status: Status;
  yourTurn: boolean;
}

export interface WelcomeFrame {
  playerId: string;
  rooms: WelcomeFrameRoomsItem[];
  type: "welcome";
}

export interface RoomAssignedFrame {
  createdBy?: string;
  gameId: string;
  options: Options;
  roomId: string;
  source: Source;
  type: "room_assigned";
}

export interface QueuedFrame {
  gameId: string;
  ticketId: string;
  type: "queued";
}

export interface UnqueuedFrame {
  gameId: string;
  type: "unqueued";
}

export interface LobbyFrameQueuesItem {
  gameId: string;
  waiting: number;
}

export interface LobbyFrame {
  more: boolean;
  queues: LobbyFrameQueuesItem[];
  rooms: RoomState[];
  total: number;
  type: "lobby";
}

export interface PongFrame {
  timestamp: number;
  type: "pong";
}

export type ServerFrame =
  | Event
  | Ack
  | RoomStateFrame
  | FaultReportedFrame
  | ErrorFrame
  | WelcomeFrame
  | RoomAssignedFrame
  | QueuedFrame
  | UnqueuedFrame
  | LobbyFrame
  | PongFrame;

export interface Play {
  action?: GameValue;
  actionId?: string;
  eval?: number;
  note?: string;
  position?: GameValue;
  turn?: number;
}

export interface ErrorDetails {
  outcome?: string;
  [field: string]: any;
}

export interface Error {
  code: string;
  details?: ErrorDetails;
  message: string;
}
