import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { audit, open, sees, setUp } from "./browser.js";
import { binary } from "./server.js";

const { server, visit } = await setUp();
const [ada, bob] = [await server.register("ada"), await server.register("bob")];
const roomId = await server.topRow(ada, bob);

test("a replay steps by button, key, slider, move list and autoplay", async (t) => {
  const page = await visit(t, { hurried: true });
  await open(page, `/matches/${roomId}`);
  await sees(page, "#status", "ada wins · three in a row");
  await sees(page, "#seats", "won · 1516 (+16)");
  await audit(page);

  const boards = new Map();
  for (const [move, step] of [
    [0, () => page.keyboard.press("Home")],
    [1, () => page.keyboard.press("ArrowRight")],
    [2, () => page.getByRole("button", { name: "Forward" }).click()],
    [4, () => page.getByRole("slider").fill("4")],
    [3, () => page.keyboard.press("ArrowLeft")],
    [1, () => page.locator("#moves a").first().click()],
    [5, () => page.getByRole("button", { name: "Autoplay" }).click()],
  ]) {
    await step();
    await sees(page, "#position", `${move} / 5`);
    boards.set(move, await page.locator("#board").innerHTML());
  }
  assert.equal(new Set(boards.values()).size, 6, "each move has a board of its own");
  assert.equal(await page.locator("#autoplay").getAttribute("aria-pressed"), "false");
});

test("a link leads to one move, and the record verifies", async (t) => {
  const page = await visit(t, { permissions: ["clipboard-read", "clipboard-write"] });
  for (const [move, shown] of [
    ["99", 5],
    ["-1", 0],
    ["junk", 0],
    ["2", 2],
  ]) {
    await open(page, `/s/${roomId}?move=${move}`);
    await sees(page, "#position", `${shown} / 5`);
  }
  await page.keyboard.press("ArrowRight");
  await page.waitForURL(/move=3$/);
  await page.locator("#share").click();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), `${server.url}/s/${roomId}?move=3`);

  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download record").click()]);
  assert.equal(download.suggestedFilename(), `parlor-${roomId}.json`);
  execFileSync(binary, ["verify", await download.path()]);
});

test("a series longer than a page of events swaps sides, and shows how each game ended", async (t) => {
  const page = await visit(t);
  const series = await server.match("tic_tac_toe", [ada, bob], { series: { games: 70 } });
  await Promise.all([ada.play(series), bob.play(series)]);
  // Both take the first free cell, so whoever begins wins on move 7.
  await open(page, `/matches/${series}?move=7`);
  await sees(page, "#position", "7 / 490");
  await sees(page, "#status", "Game 1: ada wins");
  await page.keyboard.press("ArrowRight");
  await sees(page, "#status", "Game 2 · bob to move");
  await page.waitForURL(/move=7\.1$/);
  assert.match(await page.locator("#board").innerText(), /bob[\s\S]*ada/);
  assert.deepEqual(await page.locator(".match-score").allTextContents(), ["Score 1", "Score 0"]);
  await page.keyboard.press("End");
  await sees(page, "#moves [aria-current]", "Draw");
});

test("a game with lasting secrets replays without a record", async (t) => {
  const page = await visit(t);
  const duel = await server.match("rps", [ada, bob], { intervalSec: 0, winScore: 1 });
  await ada.act(duel, { type: "throw", move: "ROCK" });
  await bob.act(duel, { type: "throw", move: "PAPER" });
  await open(page, `/matches/${duel}?move=1`);
  assert.doesNotMatch(await page.locator("#board").innerText(), /rock/i);
  await page.keyboard.press("End");
  await sees(page, "#board", /rock/i);
  await sees(page, "#moves", "Round 1: ada rock (+0), bob paper (+1)");
  await sees(page, "#actions", "no record to download");
});

test("the moves of hold'em say who won each hand", async (t) => {
  const page = await visit(t);
  const poker = await server.match("texas_holdem", [ada, bob], { hands: 1 });
  await ada.act(poker, { type: "fold" });
  await open(page, `/matches/${poker}`);
  await sees(page, "#moves", /Hand 1.*fold.*ada -5, bob \+5/s);
});

test("a match that never began says why", async (t) => {
  const page = await visit(t);
  const declined = await ada.challenge("chess", [ada, bob]);
  await open(page, `/matches/${declined}`);
  await sees(page, "#status", "Waiting for ada and bob");
  await bob.resign(declined);
  await page.getByText("Watch the replay").click();
  await sees(page, "#facts", "Replay");
  await sees(page, "#status", "Cancelled · the invitation was declined");
  await sees(page, "#board", "No move was played");
});
