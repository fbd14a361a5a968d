import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { audit, open, sees, setUp } from "./browser.js";

const { server, visit, ownServer } = await setUp();

const tableText = (page, selector) =>
  page
    .locator(`${selector} tbody tr`)
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

test("empty lists and unknown ids get helpful pages", async (t) => {
  const { visit } = await ownServer(t);
  const page = await visit(t, { expected: /status of 404 .* at \S+\/nobody$/ });
  for (const [path, status, advice] of [
    ["/", 200, "The tables are empty"],
    ["/lobby", 200, "No match has finished yet"],
    ["/ranking", 200, "Nobody is rated in Tic-tac-toe yet"],
    ["/rankings?game=nope", 200, "There is no such game"],
    ["/schedule", 200, "Nothing is booked"],
    ["/leagues", 200, "There are no leagues yet"],
    ["/test", 200, "No test yet"],
    ["/players/house:random", 200, "No match has finished yet"],
    ["/live/nobody", 404, "There is no such match"],
  ]) {
    assert.equal((await open(page, path)).status(), status, path);
    await sees(page, "main", advice);
    await audit(page);
  }
});

test("the first key leads past the menu", async (t) => {
  const page = await visit(t);
  await open(page, "/rankings");
  for (const key of ["Tab", "Enter", "Tab"]) await page.keyboard.press(key);
  assert.equal(await page.locator(":focus").textContent(), "Tic-tac-toe");
});

test("rankings lead to a player's chart and matches", async (t) => {
  const { server, visit } = await ownServer(t);
  const page = await visit(t);
  const [ada, bob] = [await server.register("Ada"), await server.register("ボブさん")];
  await server.topRow(ada, bob);
  await server.topRow(ada, bob);
  await open(page, "/rankings");
  assert.deepEqual(await tableText(page, "#standings"), [
    ["1", "Ada", "1531?", "2", "2", "0", "0"],
    ["2", "ボブさん", "1469?", "2", "0", "0", "2"],
  ]);
  await audit(page);
  await page.getByRole("link", { name: "ボブさん" }).click();
  await page.getByRole("img", { name: "Rating from 1500 to 1469 over 2 matches" }).waitFor();
  await sees(page, "#matches li:first-child", "Lost −15");
  await audit(page);

  await ada.challenge("chess", [ada, bob], { scheduledAt: new Date(Date.now() + 7_200_000) });
  await open(page, "/schedule");
  await sees(page, "#scheduled", /Ada v ボブさん.*in 2 hr/);
  await page.getByLabel("Game").selectOption("Gomoku");
  await sees(page, "#scheduled", "Nothing is booked");
});

test("a long history is paged", async (t) => {
  const page = await visit(t);
  const pager = await server.register("pager");
  for (let count = 0; count < 16; count++) await pager.resign(await pager.challenge("gomoku", [pager, "house:random"]));
  await open(page, "/players/pager");
  await sees(page, "#rating", "Not rated yet");
  assert.equal(await page.locator("#matches li").count(), 15);
  await page.getByRole("button", { name: "Next" }).click();
  await page.getByRole("button", { name: "Next", disabled: true }).waitFor();
  assert.equal(await page.locator("#matches li").count(), 1);
});

test("a league's page follows it from the first entry to the last result", async (t) => {
  const page = await visit(t, { hurried: true });
  const players = await Promise.all(["ann", "ben", "cat"].map((name) => server.register(name)));
  await open(page, "/leagues");
  const create = await page.locator("#command code").textContent();
  await server.shell(t, create.replace("KEY", players[0].key));
  const path = `/api/leagues/${(await server.call("/api/leagues")).leagues[0].leagueId}`;
  await open(page, "/leagues");
  await page.getByRole("link", { name: "Friday league" }).click();
  await sees(page, "#standings", "Nobody has joined yet");
  const command = await page.locator("#command code").textContent();
  const bots = players.map((player) => server.shell(t, `${command} --key ${player.key}`));
  await sees(page, "#facts", "3 players");
  await players[0].call(`${path}/start`, {});
  await Promise.all(bots);
  await sees(page, "#facts", "Finished");

  const { standings } = (await server.call(path)).league;
  const points = standings.map((row) => [row.name, row.points]);
  const shown = (await tableText(page, "#standings")).map((cells) => [cells[1], Number(cells.at(-1))]);
  const crossed = (await tableText(page, "#cross")).map(([, name, ...cells]) => [
    name,
    cells.reduce((sum, n) => sum + +n, 0),
  ]);
  assert.deepEqual(shown, points);
  assert.deepEqual(crossed, points);
  assert.equal(await page.locator("#cross a").count(), 6);
  await sees(page, "#fixtures", "Sits this round out");
  await audit(page);
});

test("a new bot's key is shown once, and the commands for it work", async (t) => {
  const page = await visit(t);
  await open(page, "/agents");
  await page.getByLabel("Name").fill("rookie");
  await page.keyboard.press("Enter");
  await sees(page, "#registered code", /^ak_live_\w{32}$/);
  await audit(page);

  const text = (id) => page.locator(`#${id} code`).textContent();
  writeFileSync(join(server.folder, "bot.py"), await text("program"));
  await server.shell(t, await text("practice"));
  await server.shell(t, await text("exec"));
  const { matches } = await server.call("/api/history?playerId=agent-rookie");
  assert.equal(matches.filter(({ result }) => /three_in_a_row|draw/.test(result.reason)).length, 2);

  await page.reload();
  await sees(page, "#practice", "--key KEY");
  assert.doesNotMatch((await page.content()) + JSON.stringify(await page.context().storageState()), /ak_live_/);
});

test("the Reversi checklist is ticked as a bot goes through it", async (t) => {
  const page = await visit(t, { expected: /status of 401/, hurried: true });
  const bot = await server.register("checked");
  await open(page, "/test");
  await page.getByLabel("API key").fill("wrong");
  await page.keyboard.press("Enter");
  await sees(page, "#problem", /./);
  await page.getByLabel("API key").fill(bot.key);
  await page.keyboard.press("Enter");
  await sees(page, "#progress", "0 of 6");
  await bot.call("/api/v1/test/ping");
  await sees(page, "#checks li:has-text('Check the key')", "Done");
  await audit(page);

  const { match_id } = (await bot.call("/api/v1/test/runs/latest")).test;
  const game = `/api/v1/games/${match_id}`;
  for (const path of ["/api/v1/games", `${game}/rules`, game]) await bot.call(path);
  await bot.call(`${game}/move`, { move: "c4" });
  await bot.play(match_id);
  await bot.call(game);
  await sees(page, "#progress", "Passed6 of 6");
});
