import assert from "node:assert/strict";
import { test } from "node:test";
import { audit, open, sees, setUp } from "./browser.js";

const { server, visit, ownServer } = await setUp("--betting-window", "0.2s");
const [ada, bob, gus] = [await server.register("ada"), await server.register("bob"), await server.register("gus")];

async function bet(page, name, points) {
  await page.getByRole("radio", { name }).check();
  await page.getByLabel("Points", { exact: true }).fill(String(points));
  await page.getByRole("button", { name: "Bet", exact: true }).click();
}

test("a visitor with no account finds a match that takes bets, bets on it, and is refunded if it is called off", async (t) => {
  const { server, visit } = await ownServer(t, "--betting-window", "1h");
  const [ada, bob] = [await server.register("ada"), await server.register("bob")];
  const page = await visit(t, { expected: /status of 409/ });
  const roomId = await server.match("chess", [ada, bob]);
  await open(page, "/lobby");
  await sees(page, ".tile", /Place your bets(59:\d\d|1:00:0\d)/);
  await page.locator(`.tile a[href="/live/${roomId}"]`).click();
  await sees(page, "#status", "Taking bets");
  await sees(page, "#countdown", /^59:\d\d$/);
  await audit(page);

  await bet(page, "bob", 1001);
  await sees(page, "#problem", "your wallet holds 1000");
  await bet(page, "bob", 40);
  await sees(page, "#wallet", "960 points");
  await ada.resign(roomId);
  await sees(page, "#own-bets", "You bet 40 on bob: refunded");
  await sees(page, "#wallet", "1,000 points");
});

test("the odds follow others' bets, the form closes at the start, and the winner is paid and ranked", async (t) => {
  const page = await visit(t, { hurried: true });
  const rival = server.guest("<b>rival</b>");
  await rival.call("/api/wallet");
  const roomId = await ada.challenge("tic_tac_toe", [ada, rival]);
  await open(page, `/live/${roomId}`);
  await page.getByLabel("Name", { exact: true }).fill("fay");
  await bet(page, "ada", 100);
  await sees(page, "#wallet", "900 points");
  await gus.call(`/api/rooms/${roomId}/bets`, { seat: 1, amount: 250 });
  await sees(page, "#pools label:nth-of-type(1)", "×3.50");
  await sees(page, "#pools label:nth-of-type(2)", "<b>rival</b>250 points×1.40");
  await audit(page);

  for (const player of [ada, rival]) await player.call(`/api/rooms/${roomId}/ready`, {});
  await page.locator("#board .g-game").waitFor();
  await page.locator("#slip").waitFor({ state: "hidden" });
  await rival.resign(roomId);
  await sees(page, "#own-bets", "You bet 100 on ada: paid 350");
  await sees(page, "#wallet", "1,250 points");
  await audit(page);

  await open(page, `/matches/${roomId}`);
  await sees(page, "#own-bets", "You bet 100 on ada: paid 350");
  await sees(page, "#pools label:nth-of-type(2)", "<b>rival</b>250 points×1.40");
  assert(await page.locator("#slip").isHidden());
  await audit(page);

  await page.getByRole("link", { name: "Best bettors" }).click();
  await sees(page, "#bettors tr", /^1fay\+250/);
  await sees(page, "#bettors tr", /^2gus−250/);
  await audit(page);
});

test("the TV shows the odds at which the bets closed, and none for a match without bets", async (t) => {
  const { server, visit } = await ownServer(t);
  const [ada, rival] = [await server.register("ada"), server.guest("<b>rival</b>")];
  await rival.call("/api/wallet");
  const roomId = await ada.challenge("chess", [ada, rival]);
  for (const [seat, amount] of [100, 250].entries()) {
    await (await server.register(`fan-${seat}`)).call(`/api/rooms/${roomId}/bets`, { seat, amount });
  }
  for (const player of [ada, rival]) await player.call(`/api/rooms/${roomId}/ready`, {});
  await server.match("gomoku", [ada, rival]);
  const page = await visit(t);
  await open(page, "/tv?game=chess");
  await sees(page, "#billing h2", "Chess");
  assert.deepEqual(await page.locator("#billing .odds").allTextContents(), [
    "100 points bet · ×3.50",
    "250 points bet · ×1.40",
  ]);
  await audit(page);
  await open(page, "/tv?game=gomoku");
  await sees(page, "#billing h2", "Gomoku");
  assert.equal(await page.locator("#billing .odds").count(), 0);
});

test("a match that nobody bet on shows no bets once it has started", async (t) => {
  const page = await visit(t);
  const roomId = await ada.challenge("tic_tac_toe", [ada, bob]);
  await open(page, `/live/${roomId}`);
  await page.locator("#bets").waitFor();
  assert.match(await page.getByLabel("Name", { exact: true }).inputValue(), /^fan-\w+$/);
  for (const player of [ada, bob]) await player.call(`/api/rooms/${roomId}/ready`, {});
  await page.locator("#bets").waitFor({ state: "hidden" });
});
