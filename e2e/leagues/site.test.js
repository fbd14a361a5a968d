import assert from "node:assert/strict";
import { test } from "node:test";
import { audit, open, sees, setUp } from "../site/browser.js";
import { eventually } from "../site/server.js";

const site = await setUp();
const { server } = site;
const visit = (t, options) => site.visit(t, { ...options, hurried: true });

const texts = (page, selector) => page.locator(selector).allTextContents();
const medals = (page) => page.locator("#standings [data-rank]").count();

/** Starts a league of tic-tac-toe, and returns ways to play it. */
async function startLeague(names, spec) {
  const players = [];
  for (const name of names) players.push(await server.register(name));
  const terms = { gameId: "tic_tac_toe", maxPlayers: names.length, options: { turnSec: 600, readySec: 600 }, ...spec };
  const id = (await players[0].call("/api/leagues", terms)).league.leagueId;
  const route = `/api/leagues/${id}`;
  for (const player of players) await player.call(`${route}/join`, {});

  /** Waits until a match has a room, and has its players get ready. */
  async function begin(matchId) {
    const match = await eventually(async () => {
      const { rounds } = (await server.call(route)).league;
      return rounds.flatMap((round) => round.matches).find((each) => each.matchId === matchId && each.roomId);
    });
    const seats = match.players.map((playerId) => players.find((player) => player.id === playerId));
    for (const seat of seats) await seat.call(`/api/rooms/${match.roomId}/ready`, {});
    return { roomId: match.roomId, seats };
  }
  async function play(matchId, positions = [0, 3, 1, 4, 2]) {
    const { roomId, seats } = await begin(matchId);
    for (const [move, position] of positions.entries()) await seats[move % 2].act(roomId, { position });
  }
  return { players, route, page: `/leagues/${id}`, begin, play };
}

const drawn = [0, 1, 2, 4, 3, 5, 7, 6, 8];

test("a knockout is drawn as a bracket, and has no medal before its end", async (t) => {
  const page = await visit(t);
  const league = await startLeague(["Ada", "Bob", "Cyd", "Dee", "Eve"], { format: "knockout" });
  await league.play("R1M1", drawn);
  await league.play("R1M1.2");
  await league.begin("R2M1");
  await league.play("R2M2");
  await open(page, league.page);
  assert.deepEqual(await texts(page, ".bracket h3"), ["Quarter-finals", "Semi-finals", "Final"]);
  assert.deepEqual(await texts(page, ".bracket > :nth-child(1) li:nth-child(2) p"), [
    "Seed 4Dee10",
    "Seed 5Eve goes through13",
  ]);
  assert.deepEqual(await texts(page, ".bracket > :nth-child(3) p"), ["Seed 2Bob", "To be decided"]);
  assert.equal(await medals(page), 0);
  await audit(page);

  await league.play("R2M1");
  await league.play("R3M1");
  await sees(page, "#facts", "Finished");
  await sees(page, '#standings tr:has([data-rank="1"])', "Ada");
});

test("a Swiss shows its rounds, ties, uncertainty and technical losses", async (t) => {
  const page = await visit(t);
  const league = await startLeague(["Fay", "Gus", "Hal", "Ivy", "Jon"], { format: "swiss", roundCount: 3 });
  await open(page, league.page);
  await sees(page, "#facts", "Round 1 of 3");
  assert.deepEqual(await texts(page, "#standings .place"), ["1", "=2", "=2", "=2", "=2"]);

  await league.play("R1M1");
  const { roomId, seats } = await league.begin("R1M2");
  await seats[1].resign(roomId);
  await sees(page, "#facts", "Round 2 of 3");
  assert.deepEqual(await texts(page, "#cross thead th"), ["Player", "R1", "R2"]);
  assert.equal(await page.locator("#cross td", { hasText: "Bye" }).count(), 2);
  await sees(page, "#losses", `${seats[1].id.replace("agent-", "")} resigned`);
  await sees(page, "#standings .performance", /^\+\d+ −\d+ to \+\d+$/);
  assert.equal(await medals(page), 0);
  await page.getByLabel("Round", { exact: true }).selectOption("Round 1");
  await sees(page, "#fixtures", /wins · \w+ resigned/);
  await audit(page);
});

test("people create, join, start and play a league on the site", async (t) => {
  const [host, guest] = [await visit(t, { expected: /status of 409/ }), await visit(t)];
  await open(host, "/leagues");
  await host.getByLabel("Game").selectOption("doudizhu");
  assert(await host.locator("#knockout").evaluate((option) => option.disabled));
  await host.getByLabel("Title").fill("Club night");
  await host.getByLabel("Game").selectOption("tic_tac_toe");
  await host.getByLabel("Format").selectOption("swiss");
  await host.getByLabel("Rounds").fill("1");
  await host.getByLabel("Seconds for a move").fill("600");
  await host.getByLabel("Seconds to come").fill("600");
  await host.getByLabel("Name").fill("Kim");
  await audit(host);
  await host.getByRole("button", { name: "Open the league" }).click();
  await sees(host, "h1", "Club night");
  await host.getByRole("button", { name: "Join" }).click();
  await sees(host, "#entry", "You are in");
  await host.getByRole("button", { name: "Start the league" }).click();
  await sees(host, "#problem", "A league needs 2 players");

  await open(guest, host.url());
  await guest.getByLabel("Name").fill("Lou");
  await guest.keyboard.press("Enter");
  await sees(guest, "#entry", "You are in");
  assert(await guest.locator("#start").isHidden());
  await host.getByRole("button", { name: "Start the league" }).click();
  await sees(host, "#entry", "Your match is ready");
  await audit(host);
  for (const page of [host, guest]) await page.getByRole("link", { name: "Go to your seat" }).click();
  await host.waitForURL(/\/play\//);
  await host.locator("#board").waitFor();
  await host.waitForFunction(() => !document.querySelector("#board :is(.loading, .empty)"));
  await host.goBack();
  await sees(host, "#fixtures", "Being played");

  host.once("dialog", (dialog) => dialog.accept());
  await host.getByRole("button", { name: "Withdraw" }).click();
  await sees(host, "#facts", "Finished");
  await sees(host, '#standings tr:has([data-rank="1"])', "Lou");
  await sees(host, "#standings", "KimWithdrawn");
});

test("a league's page acts as the account that another tab has made since, and keeps its key", async (t) => {
  const league = await startLeague(["Oli"], { maxPlayers: 4 });
  const page = await visit(t);
  await open(page, league.page);
  await page.getByLabel("Name").fill("Pam");

  const tab = await page.context().newPage();
  await open(tab, "/play");
  await tab.getByLabel("Name", { exact: true }).fill("Quin");
  await tab.getByRole("button", { name: "Start the match" }).click();
  await tab.waitForURL(/\/play\/\w+/);
  await tab.close();
  const stored = () => page.evaluate(() => JSON.parse(localStorage.getItem("parlor.account"))?.name);
  await eventually(stored);

  await page.getByRole("button", { name: "Join" }).click();
  await sees(page, "#entry", "You are in");
  assert.equal(await stored(), "Quin");
  await sees(page, "#regular", "You are Quin");
});

test("an organiser with a key has an aborted match played again, and removes a player", async (t) => {
  const page = await visit(t, { expected: /status of 401/ });
  const league = await startLeague(["Max", "Ned"], {});
  const { roomId } = await league.begin("R1M1");
  await server.call(`/api/admin/rooms/${roomId}/abort`, { key: server.adminKey, body: {} });
  await open(page, league.page);
  await sees(page, "#facts", "Finished");
  await page.getByText("Use a key instead").click();
  await page.getByLabel("API key").fill("not a kéy");
  await page.keyboard.press("Enter");
  await sees(page, "#problem", /key|token/);
  await page.getByLabel("API key").fill(league.players[0].key);
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Play it again" }).click();
  await sees(page, "#facts", "Running");

  await page.getByLabel("Player to remove").selectOption("Ned");
  page.once("dialog", (dialog) => dialog.accept());
  await page.getByRole("button", { name: "Remove" }).click();
  await sees(page, "#losses", "Ned was removed by the organiser");
  await sees(page, "#facts", "Finished");
  assert.doesNotMatch(JSON.stringify(await page.context().storageState()), /ak_live_/);
});
