import assert from "node:assert/strict";
import { test } from "node:test";
import { audit, open, phone, sees, setUp } from "./browser.js";

const { server, visit } = await setUp();
const choices = "#board [data-choice]:enabled";

/** Fills in what is left of the form, and returns the room's id. */
async function sitDown(page, name) {
  await page.getByLabel("Name", { exact: true }).fill(name);
  await page.getByRole("button", { name: "Start the match" }).click();
  await page.waitForURL(/\/play\/\w+/);
  return page.url().split("/").at(-1);
}

async function movesOf(roomId, playerId) {
  const { events } = await server.call(`/api/rooms/${roomId}/events`);
  return events.filter(
    ({ type, payload }) => type === "action_applied" && payload.playerId === playerId && !payload.auto,
  );
}

/** Waits for the visitor's turn, and reports false if the match ends first. */
async function myTurn(page) {
  await page.locator(`${choices}, #status[data-tone=over]`).first().waitFor();
  return (await page.locator(choices).count()) > 0;
}

test("a person plays a whole match by clicking, on a phone, and is remembered", async (t) => {
  const page = await visit(t, { viewport: phone, hurried: true });
  await open(page, "/play");
  const roomId = await sitDown(page, "Clicker");
  let clicks = 0;
  for (; await myTurn(page); clicks++) await page.locator(choices).first().click();
  assert(clicks >= 3);
  assert.equal((await movesOf(roomId, "agent-clicker")).length, clicks);
  assert.match((await server.call(`/api/rooms/${roomId}`)).room.result.reason, /three_in_a_row|draw/);
  await page.getByRole("link", { name: "Play again" }).click();
  await sees(page, "#regular", "You play as Clicker");
});

test("a person meets their own bot, by keyboard, across a restart, and resigns", async (t) => {
  const page = await visit(t, { survivesRestart: true, hurried: true });
  const bot = await server.register("my-bot");
  await open(page, "/play?game=gomoku");
  await page.getByLabel("Opponent").selectOption("A bot of my own");
  await page.getByLabel("Your bot’s name").fill("my-bot");
  await audit(page);
  const roomId = await sitDown(page, "Typist");
  server.shell(t, (await page.locator("#invitation code").textContent()).replace("KEY", bot.key));

  await page.locator(`${choices}[tabindex="0"]`).focus();
  await page.keyboard.press("Enter");
  await sees(page, "#moves", "my-bot");
  await myTurn(page);
  await audit(page);

  await server.kill();
  await sees(page, "#connection", "Reconnecting");
  assert.equal(await page.locator(choices).count(), 0, "no move is offered that could not be sent");
  await server.start();
  await myTurn(page);
  await page.keyboard.press("Enter");
  await page.locator("#moves li", { hasText: "Typist" }).nth(1).waitFor();
  assert.equal((await movesOf(roomId, "agent-typist")).length, 2);

  await open(page, "/play");
  await page.locator("#unfinished a").click();
  page.once("dialog", (dialog) => dialog.accept());
  await page.getByRole("button", { name: "Resign" }).click();
  await sees(page, "#status", "my-bot wins · resignation");

  const stranger = await visit(t);
  await stranger.goto(`/play/${roomId}`, { waitUntil: "commit" });
  await stranger.waitForURL(`/live/${roomId}`);
});

test("the form says what the server refused, and drops an account that it no longer knows", async (t) => {
  const page = await visit(t, { expected: /status of 40[01]/ });
  await open(page, "/play");
  const stale = { playerId: "agent-gone", name: "gone", apiKey: "ak_live_unknown" };
  await page.evaluate((account) => localStorage.setItem("parlor.account", JSON.stringify(account)), stale);
  await page.reload();
  await page.getByLabel("Name", { exact: true }).fill("x");
  await page.getByRole("button", { name: "Start the match" }).click();
  await sees(page, "#problem", "Name must have 2 to 32 characters");
});
