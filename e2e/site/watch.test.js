import assert from "node:assert/strict";
import { test } from "node:test";
import { audit, open, phone, sees, setUp } from "./browser.js";

const { server, visit, ownServer } = await setUp();
const { games } = await server.call("/api/games");
const [ada, bob] = [await server.register("ada"), await server.register("bob")];
const moveRows = "#moves li:has(b)";

/** Returns a time zone in which the day is not about to end. The sign in such a name is that of hours behind UTC. */
function zoneAtNoon() {
  const behind = new Date().getUTCHours() - 12;
  return `Etc/GMT${behind < 0 ? "" : "+"}${behind}`;
}

test("each of the ten games is drawn live, to its result", async (t) => {
  assert.equal(games.length, 10);
  const page = await visit(t, { hurried: true });
  for (const game of games) {
    await t.test(game.id, async () => {
      const house = Array(game.minPlayers - 1).fill("house:random");
      let roomId, room;
      do {
        roomId = await ada.challenge(game.id, [ada, ...house]);
        await open(page, `/live/${roomId}`);
        await sees(page, "#status", "Waiting for ada");
        ({ room } = await ada.call(`/api/rooms/${roomId}/ready`, {}));
      } while (room.result?.reason === "black_hand"); // xianqi can end at the deal
      await page.locator("#board .g-game").waitFor();
      assert.equal(await page.locator("#board .g-generic").count(), 0);
      const opening = await page.locator("#board").innerHTML();

      await ada.play(roomId, 1);
      await sees(page, moveRows, "ada");
      await page.waitForFunction((before) => document.getElementById("board").innerHTML !== before, opening);
      assert.equal(await page.locator("#board [data-choice]").count(), 0, "a spectator has nothing to click");
      await audit(page);

      if (!(await server.call(`/api/rooms/${roomId}`)).room.result) await ada.resign(roomId);
      await page.locator("#status[data-tone=over]").waitFor();
      const { events } = await server.call(`/api/rooms/${roomId}/events`);
      assert.equal(await page.locator(moveRows).count(), events.filter(({ type }) => type === "action_applied").length);
    });
  }
});

test("the page catches up after the server is killed mid-match", async (t) => {
  const page = await visit(t, { survivesRestart: true, hurried: true });
  const roomId = await server.match("tic_tac_toe", [ada, bob]);
  await ada.act(roomId, { position: 0 });
  await open(page, `/live/${roomId}`);
  await sees(page, moveRows, "ada");
  await page.evaluate(() => Object.assign(window, { neverReloaded: true }));

  await server.kill();
  await sees(page, "#connection", "Reconnecting");
  // Two moves are played at another address, so that the page is sure to miss them.
  const { url } = server;
  server.url = "http://127.0.0.1:0";
  await server.start();
  await bob.act(roomId, { position: 3 });
  await ada.act(roomId, { position: 1 });
  await server.kill();
  server.url = url;
  await server.start();

  await page.locator("#connection:empty").waitFor({ state: "attached" });
  await bob.act(roomId, { position: 4 });
  await ada.act(roomId, { position: 2 });
  await sees(page, "#status", "ada wins · three in a row");
  const numbers = await page.locator(`${moveRows} span:first-child`).allTextContents();
  assert.deepEqual(numbers, ["1", "2", "3", "4", "5"]);
  assert(await page.evaluate(() => window.neverReloaded));
});

test("clocks follow the server's time, and the page tells who is there", async (t) => {
  const page = await visit(t);
  await page.clock.setSystemTime(Date.now() + 3 * 3600_000);
  const roomId = await server.match("chess", [ada, bob], { clock: { initialSec: 600, incrementSec: 0 } });
  const seated = ada.play(roomId, 0); // her socket keeps her connected, however long the page takes
  await open(page, `/live/${roomId}`);
  await sees(page, "#seats li[aria-current=true]:has-text('ada') [role=timer]", /^9:\d\d$/);
  await sees(page, "#seats li:has-text('bob') [role=timer]", "10:00");
  await sees(page, "#audience", "1 watching");
  await sees(page, "#seats small", "White · connected");
  await ada.resign(roomId);
  await seated;
});

test("a visitor votes once on rock, paper, scissors", async (t) => {
  const page = await visit(t);
  const roomId = await server.match("rps", [ada, bob]);
  await open(page, `/live/${roomId}`);
  await page.getByRole("button", { name: "bob" }).click();
  await sees(page, "#votes", "0 votes to 1. You backed bob.");
  await page.reload();
  await sees(page, "#votes", "0 votes to 1. You backed bob.");
  assert(await page.getByRole("button", { name: "ada" }).isDisabled());
  await ada.resign(roomId);
});

test("the home page is pushed its boards and queues, and counts today's matches", async (t) => {
  const { server, visit } = await ownServer(t, "--timezone", zoneAtNoon());
  const [ada, bob] = [await server.register("ada"), await server.register("bob")];
  await server.topRow(ada, bob);
  const page = await visit(t);
  await open(page, "/");
  await sees(page, "#figure-matches", /^1$/);
  const roomId = await server.match("gomoku", [ada, bob]);
  const tile = page.locator(`.tile:has(a[href="/live/${roomId}"])`);
  const empty = await tile.locator(".g-game").innerHTML();
  await ada.play(roomId, 1);
  await page.waitForFunction((before) => document.querySelector(".tile .g-game").innerHTML !== before, empty);
  await bob.call("/api/match/start", { gameId: "chess" });
  await sees(page, "#queues li:has(a:text-is('Chess'))", "1 waiting");
  await audit(page);

  await bob.resign(roomId);
  await tile.getByText("ada wins · resignation").waitFor();
});

test("a phone's first screen says who is ahead, and the page offers a link to share", async (t) => {
  const page = await visit(t, { viewport: phone, permissions: ["clipboard-read", "clipboard-write"] });
  const roomId = await server.match("reversi", [ada, bob]);
  await ada.play(roomId, 1);
  await open(page, `/live/${roomId}`);
  await sees(page, "#graph header p", "ada +3");
  const { y, height } = await page.locator("#graph header p").boundingBox();
  assert(y + height <= phone.height, `the lead ends at ${y + height}`);

  await page.getByRole("button", { name: "Copy link" }).click();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), `${server.url}/s/${roomId}`);
  await ada.resign(roomId);
});

test("in Dou Dizhu the two farmers start ahead, since the landlord holds three more cards", async (t) => {
  const page = await visit(t);
  const players = [ada, bob, await server.register("cyd")];
  const roomId = await server.match("doudizhu", players);
  const { room } = await server.call(`/api/rooms/${roomId}`);
  const [landlord] = players.splice(room.seats[0], 1);
  await landlord.act(roomId, { type: "bid", score: 3 });
  await open(page, `/live/${roomId}`);
  await sees(page, "#graph header p", /^\w+ and \w+ \+3$/);
  await landlord.resign(roomId);
});
