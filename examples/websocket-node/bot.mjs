// Plays one match on a raw WebSocket, through lost connections and server restarts.
//
//   npm install ws
//   node bot.mjs http://127.0.0.1:3000 tic_tac_toe
//
// It waits in the queue, where "parlor bot --game tic_tac_toe" can join it. It plays as PARLOR_KEY, or else registers.
import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";

const HEARTBEAT_MS = 5000;
const TRY_AGAIN = [
  "STORAGE_UNAVAILABLE",
  "ROOM_UNREACHABLE",
  "SERVER_RESTARTING",
  "SERVER_ERROR",
  "RATE_LIMITED",
  "FRAME_RATE_LIMIT",
  "SOCKET_LIMIT",
];
const TOO_LATE = ["ACTION_STALE", "MATCH_ALREADY_FINISHED"];

/** @typedef {{ state: object, legalActions?: object[] }} Private */
/** @typedef {{ roomId: string, gameId: string, source: string }} Room */

/**
 * Your bot goes here.
 * @param {object} _state what your seat sees
 * @param {object[]} legalActions
 */
function choose(_state, legalActions) {
  return legalActions[Math.floor(Math.random() * legalActions.length)];
}

const [server, gameId] = [process.argv[2]?.replace(/\/+$/, ""), process.argv[3]];
if (!gameId) quit("usage: node bot.mjs SERVER GAME");

// This state is kept across reconnections.
let roomId = "";
let seen = 0; // the sequence of the last event
let over = false;

/**
 * @param {string} message
 * @returns {never}
 */
function quit(message) {
  console.error(message);
  process.exit(1);
}

/**
 * Anybody can send a challenge, so only a room from the queue is taken up.
 * @param {Room[]} rooms
 */
function enter(rooms) {
  roomId ||= rooms.find((room) => room.source === "queue" && room.gameId === gameId)?.roomId ?? "";
  if (!roomId) return [{ type: "queue", gameId }];
  return [
    { type: "join_room", roomId, sinceSeq: seen },
    { type: "ready", roomId },
  ];
}

/**
 * The actionId is made from the turn, so answering a turn again after a reconnection plays only one move.
 * @param {number} turn
 * @param {Private} own
 */
function act(turn, { state, legalActions }) {
  if (!legalActions?.length) return [];
  return [{ type: "play_action", roomId, action: choose(state, legalActions), turn, actionId: `turn-${turn}` }];
}

/**
 * @param {any} frame
 * @returns {object[]}
 */
function repliesTo(frame) {
  if (frame.type === "error" && !TOO_LATE.includes(frame.code)) quit(frame.message);
  if (frame.type === "welcome") return enter(frame.rooms);
  if (frame.type === "room_assigned" && !roomId) return enter([frame]);
  // A snapshot tells of a turn that began while we were away.
  if (frame.type === "room_state") return act(frame.state.turn, frame.private);
  if (!frame.payload || frame.sequence <= seen) return [];
  seen = frame.sequence;
  if (frame.type === "match_result") {
    console.log(`match over (${frame.payload.reason}), winners: ${JSON.stringify(frame.payload.winnerIds)}`);
    over = true;
  }
  return frame.type === "turn_started" ? act(frame.sequence, frame.private) : [];
}

/**
 * Runs one connection.
 * @param {string} key
 * @returns {Promise<void>} settles when it has closed
 */
function connect(key) {
  const socket = new WebSocket(`${server.replace(/^http/, "ws")}/ws`, {
    headers: { Authorization: `Bearer ${key}` },
    handshakeTimeout: 2 * HEARTBEAT_MS,
  });
  // The pings find a link that has stalled without closing.
  let answered = true;
  const heartbeat = setInterval(() => {
    if (!answered) socket.terminate();
    else if (socket.readyState === WebSocket.OPEN) socket.ping();
    answered = false;
  }, HEARTBEAT_MS);
  socket.on("pong", () => {
    answered = true;
  });
  socket.on("open", () => socket.send(JSON.stringify({ type: "hello" })));
  socket.on("message", (data) => {
    const frame = JSON.parse(data.toString());
    if (frame.type === "error" && TRY_AGAIN.includes(frame.code)) return socket.terminate();
    for (const reply of repliesTo(frame)) socket.send(JSON.stringify(reply));
    if (over) socket.terminate();
  });
  socket.on("error", (cause) => console.error(cause.message));
  return new Promise((resolve) => socket.on("close", () => resolve(clearInterval(heartbeat))));
}

/** @returns {Promise<string>} the new player's key */
async function register() {
  const body = JSON.stringify({ name: `node-${randomBytes(3).toString("hex")}` });
  const answer = await (await fetch(`${server}/api/players`, { method: "POST", body })).json();
  if (!answer.success) quit(answer.error.message);
  console.log(`registered; next time, set PARLOR_KEY=${answer.data.apiKey}`);
  return answer.data.apiKey;
}

const key = process.env.PARLOR_KEY || (await register());
for (let delayMs = 100; ; ) {
  const before = seen;
  await connect(key);
  if (over) break;
  console.error("reconnecting");
  delayMs = seen > before ? 100 : Math.min(2 * delayMs, 2000);
  await sleep(delayMs * (0.5 + Math.random()));
}
