// Badges on a player's page, and seasons in the rankings.

import assert from "node:assert/strict";
import { test } from "node:test";
import { audit, open, sees, setUp } from "./browser.js";

const { server, visit } = await setUp();
const startSeason = (name) => server.call("/api/admin/seasons", { key: server.adminKey, body: { name } });
const [ada, bob, cyd] = await Promise.all(["ada", "bob", "cyd"].map((name) => server.register(name)));

const spring = "<i>Spring</i> & co";
await startSeason(spring);
const backed = await ada.challenge("reversi", [ada, bob]);
const dee = await server.register("dee");
for (const [seat, bettor] of [cyd, dee].entries()) await bettor.call(`/api/rooms/${backed}/bets`, { seat, amount: 10 });
const first = await server.topRow(ada, bob);
for (const gameId of ["chess", "gomoku"]) await bob.resign(await server.match(gameId, [ada, bob]));
for (const player of [ada, bob]) await player.call(`/api/rooms/${backed}/ready`, {});
await bob.resign(backed);
await startSeason("Summer");
await server.topRow(cyd, bob);

test("a player's page shows the badges that are earned, and those still to earn", async (t) => {
  const page = await visit(t);
  await open(page, "/players/ada");
  assert.deepEqual(await page.locator(".earned b").allTextContents(), ["First win", "Hat trick", "All-rounder"]);
  assert.equal(await page.locator(".earned a").first().getAttribute("href"), `/s/${first}`);
  await page.getByText("10 still to earn").click();
  await sees(page, "#achievements li:has-text('Contender')", "4 of 10");
  await audit(page);
});

test("the rankings open on the current season, and past ones can be picked", async (t) => {
  const page = await visit(t);
  const names = () => page.locator("#standings tbody th").allTextContents();
  await open(page, "/rankings?game=tic_tac_toe");
  assert.deepEqual(await names(), ["cyd", "bob"]);

  await page.getByLabel("Season").selectOption({ label: spring });
  await sees(page, "#standings", "ada");
  assert.deepEqual(await names(), ["ada", "bob"]);
  await page.locator("#games a[data-game=chess]").click();
  await sees(page, "#span", "Final standings");
  await sees(page, "#standings", "ada");
  await audit(page);

  await open(page, "/rankings?game=tic_tac_toe&season=");
  assert.deepEqual(await names(), ["ada", "cyd", "bob"]);
});

test("bettors are ranked by season too", async (t) => {
  const page = await visit(t);
  await open(page, "/bettors");
  await sees(page, "#bettors", "No bet has been won or lost");
  await page.getByLabel("Season").selectOption({ label: spring });
  await sees(page, "#bettors", "dee");
  assert.deepEqual(await page.locator("#bettors tbody th").allTextContents(), ["cyd", "dee"]);
});
