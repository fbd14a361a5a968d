// Plays a script of drivers_test.go with the JavaScript package, and prints the report.

import { existsSync } from "node:fs";
import { connect, ParlorError } from "../../../sdk/js/src/node.js";

const script = JSON.parse(process.argv[2]);
const report = { rooms: {} };

function room(roomId) {
  report.rooms[roomId] ??= { sequences: [], turns: [] };
  return report.rooms[roomId];
}

function choose(turn) {
  const first = Object.values(report.rooms).every((each) => each.turns.length === 0);
  room(turn.roomId).turns.push({ rejections: turn.rejections.map(({ code }) => code), timeLeftSec: turn.timeLeftSec });
  while (first && script.blockUntil && !existsSync(script.blockUntil)) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10); // it blocks the event loop, as a long search does
  }
  if (first && script.crash) throw new RangeError("the bot lost its marbles");
  if (first && script.illegal) return { position: 99 };
  return turn.legalActions[0];
}

try {
  const { server, key, heartbeat, options } = script;
  const onEvent = (event) => room(event.payload.roomId).sequences.push(event.sequence);
  const session = await connect(choose, { server, key, heartbeat, onEvent });
  const calls = Array.from({ length: script.rooms }, () => session.challenge("tic_tac_toe", "rival", { options }));
  for (const result of await Promise.all(calls)) room(result.roomId).reason = result.reason;
  session.close();
} catch (error) {
  if (!(error instanceof ParlorError)) throw error;
  report.error = error.code;
}
console.log(JSON.stringify(report));
