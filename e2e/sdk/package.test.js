// The JavaScript package, in Node and in Chromium. The scenarios that it shares with the other SDKs are in Go.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { connect, Env, play, watch } from "../../sdk/js/src/node.js";
import { launch } from "../site/browser.js";
import { binary, Server } from "../site/server.js";

// A site of another origin, which serves the package's files as they are.
const site = createServer(({ url }, response) => {
  const isScript = /^\/[\w-]+\.js$/.test(url);
  response.setHeader("Content-Type", isScript ? "text/javascript" : "text/html");
  response.end(isScript ? readFileSync(new URL(`../../sdk/js/src${url}`, import.meta.url)) : "<title>A bot</title>");
}).listen(0, "127.0.0.1");
await once(site, "listening");
const origin = `http://127.0.0.1:${site.address().port}`;

const flags = ["--allow-origin", origin, "--game-option", "tic_tac_toe.turnSec=600"];
const server = await new Server().start(...flags);
after(() => Promise.all([server.close(), site.close()]));
const keyDir = join(server.folder, "keys");
Object.assign(process.env, { PARLOR_BIN: binary, PARLOR_SERVER: server.url, PARLOR_KEY_DIR: keyDir });

const game = "tic_tac_toe";
const againstHouse = { game, against: "house:random", name: "ada" };
const first = (turn) => turn.legalActions[0];

async function collect(events) {
  const all = [];
  for await (const event of events) all.push(event);
  return all;
}

test("a local game is cloned, stepped and played out", async () => {
  const env = await Env.start(game, { seed: 1 });
  const twins = await Promise.all(env.legalActions(0).map(() => env.clone()));
  await Promise.all(twins.map((twin, position) => twin.step(0, { position })));
  await assert.rejects(env.step(0, { position: 9 }), { name: "ParlorError", code: "ACTION_OUT_OF_RANGE" });
  assert.deepEqual([env.seats, env.phase, env.result, (await env.view()).moveCount], [[0], "move", null, 0]);
  env.close();
  await assert.rejects(env.view(), { code: "ENV_NOT_FOUND" });

  const [corner] = twins;
  assert.deepEqual([corner.seats, corner.legalActions(0), corner.legalActions(1).length], [[1], [], 8]);
  for (const position of [1, 2, 4, 3, 5, 7, 8]) await corner.step(corner.seats[0], { position });
  assert.deepEqual(await corner.playout(5), { games: 5, wins: [5, 0], draws: 0, meanScores: [1, 0] });
  assert.match(await corner.text(0), /X.*O.*X/);
  await corner.step(0, { position: 6 });
  assert.deepEqual(corner.result, { reason: "three_in_a_row", winnerSeats: [0], scores: [1, 0] });
});

test("a local game that cannot start names its cause", async (t) => {
  await assert.rejects(Env.start("go"), { code: "GAME_NOT_FOUND" });
  await assert.rejects(Env.start(game, { plugins: "no-such-folder" }), /no-such-folder/);
  t.after(() => Object.assign(process.env, { PARLOR_BIN: binary }));
  process.env.PARLOR_BIN = "/no/such/parlor";
  await assert.rejects(Env.start(game), { code: "NO_SIMULATOR", message: /PARLOR_BIN/ });
});

test("a bot moves round the table, and every turn simulates its own position even later", async () => {
  const turns = [];
  const choose = async (turn) => {
    turns.push(turn);
    turn.state.board = "scribbled on";
    assert.deepEqual(await (await turn.simulate()).view(), turn.private);
    return first(turn);
  };
  const results = await play(choose, { ...againstHouse, matches: 2, options: { series: { games: 2 } } });
  assert.deepEqual(
    results.map(({ seat, forfeitedSeats }) => [seat, forfeitedSeats]),
    [0, 1].map((seat) => [seat, undefined]),
  );
  for (const turn of turns.reverse()) assert.deepEqual(await (await turn.simulate()).view(), turn.private);
});

test("a house bot fills the table, and a game with secrets is not simulated", async () => {
  const turns = [];
  await play((turn) => turns.push(turn) && first(turn), { ...againstHouse, game: "doudizhu" });
  assert.equal(turns[0].players.length, 3);
  await assert.rejects(turns[0].simulate(), { code: "CANNOT_SIMULATE", message: /it has secrets/ });
});

test("two nameless bots are two players, who meet in the queue", async () => {
  const [[ours], [theirs]] = await Promise.all([play(first, { game }), play(first, { game })]);
  assert.equal(ours.roomId, theirs.roomId);
  assert.deepEqual([ours.outcome, theirs.outcome].sort(), ["loss", "win"]);

  const again = await connect(first);
  await assert.rejects(again.queue(game, { signal: AbortSignal.abort() }), { name: "AbortError" });
  again.close();
  assert(ours.ratings.some(({ playerId }) => playerId === again.playerId));
});

test("a bot accepts only what it wants, and no more than its matches", async (t) => {
  (await connect(first, { name: "cyd" })).close();
  const bob = await connect(first, { name: "bob" });
  t.after(() => bob.close());
  const challenge = (turnSec) => bob.challenge(game, "cyd", { options: { turnSec, readySec: 300 } });
  const mayMove = new EventTarget();
  const allowed = once(mayMove, "now");
  const accept = (room) => room.options.turnSec > 100;
  const waiting = play((turn) => allowed.then(() => first(turn)), { name: "cyd", accept, matches: 1 });

  assert.equal((await challenge(99)).reason, "declined");
  const both = [challenge(300), challenge(300)];
  assert.equal((await Promise.race(both)).outcome, "cancelled");
  mayMove.dispatchEvent(new Event("now"));
  await Promise.all(both);
  assert.deepEqual(
    (await waiting).map(({ outcome }) => outcome),
    ["loss"],
  );
});

test("leagues with byes and knockouts are played to their end", async () => {
  const organiser = await server.register("organiser");
  for (const terms of [{}, { format: "knockout" }]) {
    const { league } = await organiser.call("/api/leagues", { gameId: game, maxPlayers: 3, ...terms });
    const players = ["ada", "bob", "cyd"].map((name) => play(first, { league: league.leagueId, name }));
    const rooms = (await Promise.all(players)).flat().map(({ roomId }) => roomId);
    assert(rooms.length >= 4);
    assert.equal(rooms.length, 2 * new Set(rooms).size);
  }
});

test("a bot in a league polls only its own part of it", async (t) => {
  const organiser = await server.register("host");
  const { league } = await organiser.call("/api/leagues", { gameId: game, maxPlayers: 2 });
  const fetched = t.mock.method(globalThis, "fetch");
  await Promise.all(["dee", "eve"].map((name) => play(first, { league: league.leagueId, name })));
  const reads = fetched.mock.calls.map((call) => new URL(call.arguments[0]));
  const queries = reads.filter(({ pathname }) => pathname.endsWith(league.leagueId)).map(({ search }) => search);
  assert.deepEqual(new Set(queries), new Set(["?limit=1", "?playerId=agent-dee", "?playerId=agent-eve"]));
});

test("a bad heartbeat is refused before a player is registered or its key is held", async () => {
  const unused = join(server.folder, "unused");
  await assert.rejects(connect(first, { heartbeat: 0, keyDir: unused }), /TypeError.*heartbeat/);
  assert(!existsSync(unused));
});

test("a spectator sees every event and the notes", async () => {
  const own = [];
  let watching;
  const choose = (turn) => {
    watching ??= collect(watch(turn.roomId));
    turn.note("太".repeat(2000), { eval: -0.5 });
    return first(turn);
  };
  const onEvent = (event) => own.push(event.sequence);
  const [{ roomId }] = await play(choose, { ...againstHouse, onEvent, options: { liveNotes: true } });
  const seen = await watching;
  assert.deepEqual(
    seen.map(({ sequence }) => sequence),
    own,
  );
  const noted = seen.find((event) => event.note);
  assert.deepEqual([noted.note, noted.eval], ["太".repeat(1365), -0.5]);
  assert.deepEqual(await collect(watch(roomId, { since: own.length })), []);
  const [result] = await collect(watch(roomId, { since: own.length - 1, views: false }));
  const { state, ...withoutView } = seen.at(-1).payload;
  assert(state);
  assert.deepEqual(result.payload, withoutView);
  await assert.rejects(collect(watch("nowhere")), { code: "ROOM_NOT_FOUND" });
});

test("a function that never returns does not hold back the result, and its signal is aborted", async (t) => {
  const warned = t.mock.method(console, "warn", () => {});
  const signals = [];
  const hang = (turn) => new Promise(() => signals.push(turn.signal));
  const [result] = await play(hang, { ...againstHouse, options: { turnSec: 0.2 } });
  assert.deepEqual([result.outcome, result.reason], ["loss", "timeout"]);
  assert(signals.every((signal) => signal.aborted));
  assert.match(warned.mock.calls.at(-1).arguments[0], /ran out of time/);
});

test("a function that gives no action is told so", async (t) => {
  const logged = t.mock.method(console, "error", () => {});
  const [result] = await play(() => {}, againstHouse);
  assert.equal(result.reason, "resignation");
  assert.match(logged.mock.calls[0].arguments[1].message, /must return an action.*"position"/);
});

test("a turn that is asked again has none of the bot's scribbles", async (t) => {
  t.mock.method(console, "warn", () => {});
  const boards = [];
  const choose = (turn) => {
    boards.push(turn.state.board.splice(0));
    return turn.rejections.length > 0 ? first(turn) : { position: 9 };
  };
  await play(choose, againstHouse);
  assert.deepEqual(boards[1], boards[0]);
});

test("a bot is told that it has stopped trying", async (t) => {
  const session = await connect(() => ({ position: 9 }), { name: "stubborn" });
  const warned = t.mock.method(console, "warn", (warning) => warning.includes("was rejected") || session.close());
  await assert.rejects(session.challenge(game, "house:random"), { code: "SESSION_CLOSED" });
  assert.match(warned.mock.calls[10].arguments[0], /after 10 rejections.*such as {"position":0}/);
});

test("only a terminal is told where to watch", async (t) => {
  const warned = t.mock.method(console, "warn", () => {});
  for (const isTTY of [true, false]) {
    process.stderr.isTTY = isTTY;
    const [{ roomId }] = await play(first, againstHouse);
    const isTold = warned.mock.calls.some((call) => call.arguments[0].includes(`${server.url}/live/${roomId}`));
    assert.equal(isTold, isTTY);
  }
});

test("a redirect to another server is named, and so is a server that is gone", async (t) => {
  const old = createServer(({ url }, response) => response.writeHead(301, { Location: server.url + url }).end());
  t.after(() => old.close());
  await once(old.listen(0, "127.0.0.1"), "listening");
  const address = `127.0.0.1:${old.address().port}`;
  await assert.rejects(play(first, { ...againstHouse, server: address }), new RegExp(`redirects to ${server.url}`));
  old.close();
  await assert.rejects(collect(watch("any", { server: address })), { code: "NO_SERVER" });
});

test("the key is the one that parlor bot keeps, however it was saved", async () => {
  const name = "Straße-ΟΔΟΣ-ı";
  execFileSync(binary, ["bot", "--game", game, "--against", "house:random", "--name", name], { stdio: "ignore" });
  const folder = join(keyDir, readdirSync(keyDir)[0]);
  const file = join(folder, "agent-strasse-οδοσ-ı.key");
  const pasted = `\ufeff "Bearer ${readFileSync(file, "utf8").trim()}"\r\n`;
  for (const saved of [pasted, Buffer.from(pasted, "utf16le"), Buffer.from(pasted, "utf16le").swap16()]) {
    writeFileSync(file, saved);
    const session = await connect(first, {
      name,
      server: `${server.url.replace("http://127.0.0.1", "ws://localhost")}/ws`,
    });
    session.close();
    assert.equal(session.playerId, "agent-strasse-οδοσ-ı");
  }
  (await connect(first, { name: "ada" })).close();
  assert.equal(statSync(join(folder, "agent-ada.key")).mode & 0o777, 0o600);
});

test("bad arguments name their cause", async () => {
  await assert.rejects(play(first, { ...againstHouse, game: "go" }), { code: "GAME_NOT_FOUND" });
  await assert.rejects(play(first, { game: "go", name: "ada" }), { code: "GAME_NOT_FOUND" });
  await assert.rejects(play(first, { ...againstHouse, options: { colour: 1 } }), { code: "OPTION_INVALID" });
  await assert.rejects(play(first, { game, key: "ak_live_wrong" }), { code: "AUTH_TOKEN_INVALID" });
  await assert.rejects(play(first, { ...againstHouse, keyDir: join(keyDir, "..", "other") }), { code: "NAME_TAKEN" });
  await assert.rejects(play(first, { game, server: origin }), /not as a Parlor server does/);
  for (const bad of [{ game: undefined }, { matches: 0 }, { server: "ftp://here" }, { heartbeat: 0 }]) {
    await assert.rejects(play(first, { ...againstHouse, ...bad }), new RegExp(`TypeError.*${Object.keys(bad)}`));
  }
});

test("in Chromium a page plays through a restart of the server, watches, and keeps its key", async (t) => {
  const browser = await launch();
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.exposeFunction("restartServer", async () => {
    await server.kill();
    await server.start(...flags);
  });
  const playInPage = async (restarts) => {
    await page.goto(origin);
    return page.evaluate(
      async ({ url, restarts }) => {
        const parlor = await import("/browser.js");
        let refusal;
        const choose = async (turn) => {
          if (restarts && !refusal) await window.restartServer();
          refusal = await turn.simulate().catch((error) => error.code);
          return turn.legalActions[0];
        };
        const settings = { server: url, name: "in-a-tab", game: "tic_tac_toe", against: "house:random" };
        const [{ roomId, reason }] = await parlor.play(choose, settings);
        let last;
        for await (const event of parlor.watch(roomId, { server: url })) last = event.type;
        return `${reason} ${refusal} ${last}`;
      },
      { url: server.url, restarts },
    );
  };
  for (const restarts of [true, false]) {
    assert.match(await playInPage(restarts), /^(three_in_a_row|draw) NO_SIMULATOR match_result$/);
  }
});
