// The built binary, run as a user would, and players who talk to it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import WebSocket from "ws";

export const binary = fileURLToPath(new URL("../../bin/parlor", import.meta.url));
const jwtSecret = "a secret that only these tests use to sign";

/** The bound on a wait. It is long because other test files, and a compiler, may be running too. */
export const patienceMs = 90_000;

/** Calls `find` until it gives something, and returns that. */
export async function eventually(find) {
  for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await pause(50)) {
    const found = await find();
    if (found) return found;
  }
  assert.fail(`${find} never held`);
}

export class Server {
  url = "http://127.0.0.1:0";
  folder = mkdtempSync(join(tmpdir(), "parlor-site-"));
  binary = binary;
  /** The browser contexts whose test would fail if one of their pages lost its connection. */
  dependents = new Set();
  /** Those of the last start. */
  flags = [];
  #child;

  /** Starts the server, or starts it again with the same address and data. */
  async start(...flags) {
    assert(existsSync(this.binary), `${this.binary} is missing: run "make build"`);
    const fixed = ["--data", join(this.folder, "data"), "--listen", new URL(this.url).host, "--jwt-secret", jwtSecret];
    const patient = ["--plugin-call-time", "30s"];
    this.flags = flags;
    this.#child = spawn(this.binary, ["serve", ...fixed, ...patient, ...flags], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    for await (const line of createInterface(this.#child.stdout)) {
      this.url = line.match(/listening on (\S+)/)[1];
      return this;
    }
    assert.fail("the server did not start");
  }

  /** Refuses while a dependent has a page open, since that page would complain in some runs and not in others. */
  async kill() {
    const open = [...this.dependents].flatMap((context) => context.pages()).map((page) => page.url());
    const connected = open.filter((url) => url.startsWith(this.url));
    assert.deepEqual(connected, [], "leave these pages first, or visit with survivesRestart");
    await this.#stop();
  }

  async #stop() {
    if (this.#child?.kill("SIGKILL")) await once(this.#child, "exit");
  }

  get adminKey() {
    return readFileSync(join(this.folder, "data", "admin.key"), "utf8").trim();
  }

  /** Closes its dependents first, so that none of their pages sees it go. */
  async close() {
    await Promise.allSettled([...this.dependents].map((context) => context.close()));
    await this.#stop();
    rmSync(this.folder, { recursive: true });
  }

  /** Runs a command that a page offers, in a shell, and resolves when it succeeds. The end of the test stops it. */
  shell(t, command) {
    const env = { ...process.env, PATH: dirname(binary) + delimiter + process.env.PATH, XDG_CONFIG_HOME: this.folder };
    const child = spawn("sh", ["-c", `exec ${command}`], {
      cwd: this.folder,
      env,
      stdio: ["ignore", "ignore", "inherit"],
    });
    t.after(() => child.kill("SIGKILL"));
    return once(child, "exit").then(([code]) => child.killed || assert.equal(code, 0, command));
  }

  /** Returns the data of a successful answer. A call with a body is a POST. */
  async call(path, { key, body } = {}) {
    const response = await fetch(this.url + path, {
      method: body ? "POST" : "GET",
      headers: { Connection: "close", ...(key && { Authorization: `Bearer ${key}` }) },
      body: JSON.stringify(body),
    });
    const answer = await response.json();
    assert(response.ok, `${path}: ${JSON.stringify(answer)}`);
    return answer.data ?? answer;
  }

  async register(name) {
    const { playerId, apiKey } = await this.call("/api/players", { body: { name } });
    return new Player(this, playerId, apiKey);
  }

  /** Returns a player whose token another service signed, and whose name may therefore be any text. */
  guest(name) {
    const parts = [{ alg: "HS256" }, { sub: name, exp: Math.floor(Date.now() / 1000) + 3600 }];
    const claims = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
    return new Player(this, name, `${claims}.${createHmac("sha256", jwtSecret).update(claims).digest("base64url")}`);
  }

  /** Starts a match between players and house bots, which are named by id. */
  async match(gameId, seats, options = {}) {
    const players = seats.filter((seat) => seat instanceof Player);
    for (const player of players) await player.call("/api/rooms");
    const roomId = await players[0].challenge(gameId, seats, options);
    for (const player of players) await player.call(`/api/rooms/${roomId}/ready`, {});
    return roomId;
  }

  /** Plays a whole match of tic-tac-toe, which the first seat wins with the top row on move 5. */
  async topRow(winner, loser) {
    const roomId = await this.match("tic_tac_toe", [winner, loser]);
    for (const [move, position] of [0, 3, 1, 4, 2].entries()) await [winner, loser][move % 2].act(roomId, { position });
    return roomId;
  }
}

class Player {
  constructor(server, id, key) {
    Object.assign(this, { server, id, key });
  }

  call(path, body) {
    return this.server.call(path, { key: this.key, body });
  }

  /** Makes a room whose time limits no slow step of a test can run out. */
  async challenge(gameId, seats, changes) {
    const options = { turnSec: 600, readySec: 600, ...(gameId === "rps" && { commitSec: 600 }), ...changes };
    const players = seats.map((seat) => seat.id ?? seat);
    return (await this.call("/api/rooms", { gameId, players, options })).room.roomId;
  }

  resign(roomId) {
    return this.call(`/api/rooms/${roomId}/resign`, {});
  }

  act(roomId, action) {
    return this.call(`/api/rooms/${roomId}/actions`, { action });
  }

  /** Takes the first legal action of each turn, until the match ends or `turns` have been played. */
  play(roomId, turns = Number.POSITIVE_INFINITY) {
    const socket = new WebSocket(`${this.server.url}/ws`, { headers: { Authorization: `Bearer ${this.key}` } });
    const send = (frame) => socket.send(JSON.stringify({ ...frame, roomId }));
    let played = 0;
    return new Promise((resolve, reject) => {
      const stalled = setTimeout(() => reject(new Error(`${this.id} heard nothing for two minutes`)), 120_000).unref();
      socket.on("error", reject).on("close", () => reject(new Error("the socket closed")));
      socket.on("open", () => send({ type: "join_room" }));
      socket.on("message", (data) => {
        stalled.refresh();
        const frame = JSON.parse(data);
        const action = frame.private?.legalActions?.[0];
        if (frame.state?.status === "waiting") send({ type: "ready" });
        if (action && played < turns) send({ type: "play_action", action, actionId: `${frame.sequence}-${played++}` });
        else if (frame.type === "match_result" || frame.state?.result || (frame.type === "ack" && played === turns))
          resolve();
      });
    }).finally(() => socket.terminate());
  }
}
