// The official TypeScript client plays every game, knowing only what the tools say.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { binary, Server } from "../site/server.js";

const server = new Server();
const timeout = 300_000;
const shortMatches = { rps: { maxRounds: 2, intervalSec: 0 }, texas_holdem: { hands: 3, seats: 3 } };

before(() => server.start());
after(() => server.close());

const transports = {
  async HTTP(name) {
    const { apiKey } = await server.call("/api/players", { body: { name } });
    return new StreamableHTTPClientTransport(new URL(`${server.url}/api/mcp`), {
      requestInit: { headers: { Authorization: `Bearer ${apiKey}`, Connection: "close" } },
    });
  },
  async stdio(name) {
    const url = name.startsWith("restart") ? `${server.url}/api/mcp` : server.url; // either will do
    const args = ["mcp", "--server", url, "--name", name, "--key-dir", server.folder];
    return new StdioClientTransport({ command: binary, args, stderr: "ignore" });
  },
};

async function connect(t, transport, name) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(await transports[transport](name));
  t.after(() => client.close());
  // From now on the client checks every answer against its tool's output schema.
  assert.equal((await client.listTools()).tools.length, 9);
  assert.match(client.getInstructions(), /get_rules/);
  return async (tool, args) => {
    const { isError, content, structuredContent } = await client.callTool({ name: tool, arguments: args });
    assert(!isError, content[0].text);
    return { ...structuredContent, text: content[0].text };
  };
}

/** Plays a legal move in each turn, and returns how many it played and why the match ended. */
async function playOut(call, state) {
  let moves = 0;
  while (state.status !== "finished") {
    const { roomId, turn, legalActions } = state;
    if (!state.yourTurn) {
      state = await call("wait_for_turn", { roomId });
      continue;
    }
    // Captures end a game of chess sooner.
    const action = legalActions.find((move) => move.includes("x")) ?? legalActions[(7 * turn) % legalActions.length];
    state = await call("play", { roomId, turn, action, note: `turn ${turn}` });
    assert(state.events[0].includes("(you): "), state.text);
    moves++;
  }
  const { room } = await server.call(`/api/rooms/${state.roomId}`);
  assert.deepEqual(state.result.winnerSeats, room.result.winnerSeats ?? []);
  assert(!room.result.cancelled && !room.result.forfeitedSeats, state.text);
  return { moves, reason: state.result.reason };
}

for (const transport of Object.keys(transports)) {
  test(`every game is played to its end over ${transport}`, { timeout }, async (t) => {
    const call = await connect(t, transport, `all-${transport}`);
    const games = [...(await call("list_games")).text.matchAll(/^- (\w+):/gm)].map((match) => match[1]);
    assert.equal(games.length, (await server.call("/api/games")).games.length);
    for (const gameId of games) {
      assert.match((await call("get_rules", { gameId })).text, /## Notation/);
      let played;
      do {
        const start = { gameId, opponent: "house:random", options: shortMatches[gameId] };
        played = await playOut(call, await call("start_match", start));
      } while (played.reason === "black_hand"); // xianqi can end at the deal
      assert(played.moves > 0, gameId);
      t.diagnostic(`${gameId}: ${played.moves} moves, ${played.reason}`);
    }
  });

  test(`a match over ${transport} goes on after the server is killed`, { timeout }, async (t) => {
    const call = await connect(t, transport, `restart-${transport}`);
    const { roomId, turn } = await call("start_match", { gameId: "reversi", opponent: "house:random" });
    const before = await call("play", { roomId, turn, action: "c4" });
    await server.kill();
    // `parlor mcp` waits for the server, whereas an HTTP client must call again itself.
    const repeat = () => call("play", { roomId, turn, action: "c4" });
    const pending = transport === "stdio" && repeat();
    if (!pending) await assert.rejects(repeat());
    await server.start();
    const resumed = await (pending || repeat());
    assert.equal(resumed.view, before.view);
    await playOut(call, resumed);
  });
}
