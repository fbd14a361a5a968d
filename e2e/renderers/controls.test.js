// Tests the controls that a short match may never reach, such as promotion, by rendering prepared scenes.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { audit, launch, visitor } from "../site/browser.js";
import { Server } from "../site/server.js";

const server = await new Server().start();
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

const markup = "<img src=x>";
const emptyBoard = (size) => Array.from({ length: size }, () => Array(size).fill(null));

/** Draws a scene on one of the site's pages, so that the site's Content-Security-Policy and theme apply. */
async function stage(t, gameId, scene, options) {
  const page = await visitor(t, browser, server, options);
  await page.goto("/agents");
  await page.addStyleTag({ url: "/static/games/games.css" });
  const whole = { view: {}, seatView: null, seat: 0, names: [markup, "bea", "cy"], onTurn: [0], legal: [], ...scene };
  await page.evaluate(
    async ([gameId, scene]) => {
      const { loadRenderer } = await import("/static/games/index.js");
      window.sent = [];
      const drawing = (await loadRenderer(gameId)).render({ ...scene, act: (action) => window.sent.push(action) });
      document.querySelector("main").prepend(drawing);
    },
    [gameId, whole],
  );
  return {
    page,
    choice: (name) => page.locator(`[data-choice="${name}"]`),
    sent: () => page.evaluate(() => window.sent),
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
  };
}

function promotionScene() {
  const board = emptyBoard(8);
  board[1][0] = "wP";
  const [from, to] = [1, 0].map((y) => ({ x: 0, y }));
  const legal = [..."qrbn"].map((promotion) => ({ from, to, promotion, move: `a7a8${promotion}` }));
  return { view: { board }, legal };
}

test("a pawn is promoted by keyboard, after a change of mind", async (t) => {
  const scene = promotionScene();
  const { page, choice, sent, press } = await stage(t, "chess", scene);
  await choice("a7").focus();
  await press("Enter", "ArrowUp", "Enter");
  await audit(page);
  await press("Escape");
  assert.deepEqual(await sent(), []);
  await press("Enter", "ArrowUp", "Enter", "Tab", "Tab", "Tab", "Enter");
  assert.deepEqual(await sent(), [scene.legal[3]]);
});

test("the second seat sees the board from its own side", async (t) => {
  const { page, choice } = await stage(t, "chess", { ...promotionScene(), seat: 1 });
  const [field, pawn] = [await page.locator(".g-field").boundingBox(), await choice("a7").boundingBox()];
  const cell = (axis) => Math.round((pawn[axis] - field[axis]) / pawn.width);
  assert.deepEqual([cell("x"), cell("y")], [7, 6]);
});

test("a board is one tab stop, and the arrow keys reach every move", async (t) => {
  const legal = ["h1", "c2", "d2", "a8"].map((move) => ({ move }));
  const { page, sent, press } = await stage(t, "reversi", { legal });
  await page.locator('.g-game [tabindex="0"]').focus();
  await press("ArrowUp", "Enter", "ArrowRight", "Enter", "ArrowRight", "Enter", "ArrowDown", "Enter");
  assert.deepEqual(await sent(), legal);
  assert.equal(await page.locator('.g-game [tabindex="0"]').count(), 1);
});

test("a seat with no move in reversi passes", async (t) => {
  const { page, sent } = await stage(t, "reversi", { legal: [{ move: "pass" }] });
  await page.locator(".g-game [data-choice]").click();
  assert.deepEqual(await sent(), [{ move: "pass" }]);
});

test("cards of any suit make a play of their rank", async (t) => {
  const { choice, sent } = await stage(t, "doudizhu", {
    seatView: { hand: ["S3", "S10", "H10", "D10", "BJ", "RJ"] },
    legal: [
      { type: "play_cards", cards: ["S10", "H10"] },
      { type: "play_cards", cards: ["BJ", "RJ"] },
    ],
  });
  const enabled = (...names) => Promise.all(names.map((name) => choice(name).isEnabled()));
  assert.deepEqual(await enabled("S3", "RJ", "play"), [false, true, false]);
  await choice("D10").click();
  assert.deepEqual(await enabled("RJ", "S10", "play"), [false, true, false]);
  await choice("H10").press("Space");
  assert.deepEqual(await enabled("S10", "play"), [false, true]);
  await choice("play").click();
  assert.deepEqual(await sent(), [{ type: "play_cards", cards: ["D10", "H10"] }]);
});

test("the pieces picked in xianqi are the ones covered", async (t) => {
  const [niu, ma] = ["B_NIU", "R_MA"].map((type) => ({ type, count: 1 }));
  const legal = [[{ ...niu, count: 2 }], [ma, niu]].map((cover_list) => ({ action_idx: 0, cover_list }));
  const seatView = { hand: { B_NIU: 2, R_MA: 1 }, legal_actions: { actions: [{ type: "COVER", required_count: 2 }] } };
  const { choice, sent } = await stage(t, "xianqi", { seatView, legal });
  await choice("B_NIU").last().click();
  await choice("R_MA").click();
  await choice("play").click();
  assert.deepEqual(await sent(), [legal[1]]);
});

test("a raise may be of any amount in the range, and of no other", async (t) => {
  const { page, choice, sent } = await stage(t, "texas_holdem", {
    seatView: { hand: ["SA", "HK"], toCall: 10, range: { min: 20, max: 990 } },
    legal: [20, 990].map((amount) => ({ type: "raise", amount })),
  });
  for (const amount of ["19", "991", "20.5", "", "137"]) {
    await page.getByRole("spinbutton").fill(amount);
    await choice("raise").click();
  }
  await page.getByRole("slider").press("ArrowRight");
  await choice("raise").click();
  await choice("all_in").click();
  assert.deepEqual(
    await sent(),
    [137, 138, 990].map((amount) => ({ type: "raise", amount })),
  );
});

test("a throw carries its prediction", async (t) => {
  const legal = ["ROCK", "PAPER", "SCISSORS"].map((move) => ({ type: "throw", move }));
  const { page, choice, sent } = await stage(t, "rps", { legal });
  await page.getByLabel("Predict their move").selectOption("ROCK");
  await choice("PAPER").click();
  assert.deepEqual(await sent(), [{ type: "throw", move: "PAPER", prediction: "ROCK" }]);
});

test("the generic renderer shows any view as text, and takes a typed action", async (t) => {
  const view = { board: [[markup, null, "red"]], [markup]: { lastMove: [{ column: 0 }], over: false } };
  const scene = { view, seatView: { ...view, secret: 7 }, legal: [{ column: 1 }] };
  const { page, choice, sent } = await stage(t, "unheard_of", scene, { expected: /unheard_of/ });
  assert.deepEqual(await page.locator(".g-grid td").allTextContents(), [markup, "", ""]);
  assert.deepEqual(await page.locator(".g-game dt").allTextContents(), ["secret", markup, "last move", "over"]);
  await page.getByRole("button", { name: "column 1" }).click();
  await page.getByLabel("as JSON").fill("{column: 2}");
  await choice("typed").click();
  assert.match(await page.locator(".g-problem").innerText(), /not JSON/);
  await audit(page);
  await page.getByLabel("as JSON").fill('{"column": 2}');
  await choice("typed").click();
  assert.deepEqual(await sent(), [{ column: 1 }, { column: 2 }]);
});

test("the generic renderer stands in for one that throws", async (t) => {
  const { page } = await stage(t, "chess", { view: { board: "lost" } }, { expected: /renderer of chess failed/ });
  assert.deepEqual(await page.locator(".g-generic dd").allTextContents(), ["lost"]);
});

test("every game can be drawn before its start, and is a square thumbnail", async (t) => {
  const { page } = await stage(t, "chess", {});
  const { games } = await server.call("/api/games");
  for (const { id } of games) {
    const drawn = await page.evaluate(async (id) => {
      const { render } = await import(`/static/games/${id}.js`);
      const scene = { view: {}, seatView: null, seat: null, names: ["<i>"], onTurn: [], legal: [] };
      const [full, small] = [false, true].map((compact) => render({ ...scene, compact }));
      small.style.setProperty("width", "220px");
      document.body.append(small);
      const { width, height } = small.firstElementChild.getBoundingClientRect();
      return { named: full.textContent.includes("<i>"), size: [width, height].map(Math.round) };
    }, id);
    assert.deepEqual(drawn, { named: true, size: [220, 220] }, id);
  }
});
