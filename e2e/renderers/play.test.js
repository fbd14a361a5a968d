// A person plays each game against house bots, by clicking whatever the renderer offers.

import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import { audit, desktop, launch, phone, visitor } from "../site/browser.js";
import { Server } from "../site/server.js";

const server = await new Server().start();
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

/** A game with no number of `moves` is played to its end. */
const games = {
  doudizhu: { moves: 6, viewport: phone },
  xianqi: { viewport: phone },
  texas_holdem: { seats: 4, rules: { hands: 3 } },
  rps: { rules: { winScore: 2, intervalSec: 0 } },
  chess: { moves: 6, seat: 1 },
  chinese_chess: { moves: 6, seat: 1, viewport: phone },
  gomoku: { moves: 6 },
  reversi: { moves: 6, seat: 1 },
  tic_tac_toe: {},
  even_odd: {},
};

describe("clicking plays", () => {
  for (const [gameId, { moves, viewport = desktop, ...table }] of Object.entries(games)) {
    test(gameId, async (t) => {
      const page = await visitor(t, browser, server, { viewport, reducedMotion: "reduce", hurried: true });
      const sent = actionsSent(page);
      // A deal of xianqi may end before the person has a move.
      do {
        await takeSeat(page, gameId, table);
        const random = seeded(gameId.length);
        while ((await mayChoose(page)) && sent.length !== moves) await chooseOne(page, random);
      } while (sent.length === 0);

      const { events } = await server.call(`/api/rooms/${page.url().split("/").at(-1)}/events`);
      const own = events.filter(({ payload }) => payload.seat === (table.seat ?? 0));
      const count = (type) => own.filter((event) => event.type === type).length;
      assert.equal(count("action_rejected"), 0);
      assert.equal(count("action_applied"), sent.length);
      if (!moves) assert.equal(events.at(-1).type, "match_result");
      assert.doesNotMatch(await page.locator("main").innerText(), /undefined|NaN|null|\[object/);
      await audit(page);
    });
  }
});

test("every built-in game is played above", async () => {
  const listed = (await server.call("/api/games")).games.map(({ id }) => id);
  assert.deepEqual(Object.keys(games).sort(), listed.sort());
});

function actionsSent(page) {
  const sent = [];
  page.on("websocket", (socket) =>
    socket.on("framesent", ({ payload }) => JSON.parse(payload).type === "play_action" && sent.push(payload)),
  );
  return sent;
}

async function takeSeat(page, gameId, { seats, seat = 0, rules = {} }) {
  await page.goto(`/play?game=${gameId}`);
  await page.locator("#start:enabled").waitFor();
  if (seats) await page.selectOption("#seats", String(seats));
  await page.selectOption("#seat", String(seat));
  if (Object.keys(rules).length > 0) await page.click("#rules-section summary");
  for (const [rule, value] of Object.entries(rules)) await page.fill(`#rule-${rule}`, String(value));
  if (await page.isVisible("#name")) await page.fill("#name", `${gameId}-fan`);
  await page.click("#start");
}

const choices = "#board [data-choice]:enabled";

/** Waits for the person's turn, and returns false if the match ends first. */
async function mayChoose(page) {
  await page.locator(`${choices}, #again:visible`).first().waitFor();
  return !(await page.isVisible("#again"));
}

/** Clicks at random, but finishes a half-made move when it can. */
async function chooseOne(page, random) {
  const finishing = page.locator(`${choices}:is([data-choice="play"], .g-target, .g-capture)`);
  const offered = (await finishing.count()) > 0 ? finishing : page.locator(choices);
  await offered.nth(Math.floor(random() * (await offered.count()))).click();
}

function seeded(seed) {
  let state = seed * 7919;
  return () => {
    state = (state * 48271) % 0x7fffffff;
    return state / 0x7fffffff;
  };
}
