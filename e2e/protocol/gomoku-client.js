// A gomoku client that knows only the protocol's first version: ?token=, five frames, and the REST queue.
// Usage: node gomoku-client.js http://HOST:PORT NAME. It prints what it saw, as JSON.
import { setTimeout as pause } from "node:timers/promises";
import WebSocket from "ws";

const [server, name] = process.argv.slice(2);

/**
 * @param {string} path
 * @param {object} body
 * @param {Record<string, string>} headers
 * @returns {Promise<any>}
 */
async function post(path, body, headers = {}) {
  const response = await fetch(server + path, { method: "POST", headers, body: JSON.stringify(body) });
  const answer = await response.json();
  if (!answer.success) throw new Error(answer.error.message);
  return answer.data;
}

const { playerId, token } = await post("/api/players", { name });
const askForRoom = async () => (await post("/api/match/start", {}, { Authorization: `Bearer ${token}` })).ticket.roomId;
let roomId = await askForRoom();
while (!roomId) roomId = await pause(20).then(askForRoom);

/** @type {number[]} */
const sequences = [];
let stones = 0;

/** Plays along one row, and drops the connection after its second stone. */
function connect() {
  const socket = new WebSocket(`${server.replace("http", "ws")}/ws?token=${token}`);
  /** @param {object} frame */
  const send = (frame) => socket.send(JSON.stringify({ ...frame, roomId }));
  socket.on("open", () => {
    send({ type: "join_room", sinceSeq: sequences.at(-1) ?? 0 });
    send({ type: "ready" });
  });
  socket.on("message", (data) => {
    const { type, sequence, payload } = JSON.parse(String(data));
    if (type === "error" || type === "action_rejected") throw new Error(String(data));
    if (type === "room_state") return;
    sequences.push(sequence);
    const mine = payload.playerId === playerId;
    if (type === "turn_started" && mine) {
      send({ type: "play_action", position: { x: stones, y: payload.stone === "black" ? 0 : 1 } });
    } else if (type === "action_applied" && mine && ++stones === 2) {
      socket.removeAllListeners("message").terminate();
      connect();
    } else if (type === "match_result") {
      console.log(JSON.stringify({ sequences, won: payload.winnerId === playerId, stones, reason: payload.reason }));
      socket.close();
    }
  });
}

connect();
