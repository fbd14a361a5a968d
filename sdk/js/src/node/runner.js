// Plays on standard input and output, under `parlor match` or `parlor bot --exec`.

/** @import { Play } from "../frames.js" */
/** @import { BotOptions, Choose } from "../index.js" */
/** @import { Platform } from "../platform.js" */
import { createInterface } from "node:readline";
import { Mirror, Question, tell } from "../turn.js";

/**
 * Answers turns until the input ends. An exception ends the program, which the runner counts and restarts.
 * @param {Platform} platform
 * @param {Choose} choose
 * @param {BotOptions["onEvent"]} onEvent
 * @returns {Promise<never>}
 */
export async function serveRunner(platform, choose, onEvent) {
  const write = takeStdout();
  let roomId = "";
  let mirror = new Mirror();
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Number.POSITIVE_INFINITY })) {
    if (!line.trim()) continue;
    const { timeLeftSec, earlierMoves = [], ...fields } = JSON.parse(line);
    const deadline = Date.now() + 1000 * timeLeftSec;
    if (fields.roomId !== roomId) [roomId, mirror] = [fields.roomId, new Mirror()];
    for (const move of earlierMoves) mirror.record(move);
    for (const event of fields.events) {
      mirror.record(event);
      await tell(onEvent, event);
    }
    if (!fields.legalActions) continue; // it is a result
    const question = new Question(platform, mirror, { clocks: [], rejections: [], ...fields, deadline });
    await write(linesOf(await question.ask(choose)));
    question.end();
  }
  process.exit(0); // the code that follows would expect results, and the runner has those
}

/** Returns a way to write to standard output, and from then on sends whatever else is printed to standard error. */
function takeStdout() {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  write("\n"); // ends any line that the program has begun
  return (/** @type {string} */ text) => new Promise((resolve) => write(text, resolve));
}

/** @param {Play} move */
function linesOf(move) {
  const notes = move.note?.split(/\r\n|[\r\n]/) ?? [];
  if (move.eval !== undefined) notes.push(`eval ${move.eval}`);
  return `${notes.map((note) => `# ${note}\n`).join("")}${JSON.stringify(move.action)}\n`;
}
