// The TV, the searches and the ways to share, each on a laptop and on a phone.

import assert from "node:assert/strict";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { assertAccessible, open, sees, setUp } from "./browser.js";
import { eventually, patienceMs } from "./server.js";

const plugins = mkdtempSync(join(tmpdir(), "parlor-plugins-"));
cpSync(new URL("testdata/plugins", import.meta.url), plugins, { recursive: true });
after(() => rmSync(plugins, { recursive: true }));
const { server, visit, ownServer } = await setUp("--plugins", plugins);
const registerThree = (server) => Promise.all(["ada", "bob", "Cyd"].map((name) => server.register(name)));
const [ada, bob, cyd] = await registerThree(server);

// These are all of ada's matches on this server.
const won = await server.topRow(ada, bob);
await server.topRow(bob, ada);
await cyd.resign(await server.match("chess", [ada, cyd]));
// A table takes 20 s to become idle, so these are set now. The newest twelve hide an elder unless that moves.
const crowded = await ownServer({ after });
const regulars = await registerThree(crowded.server);
const elders = {
  laptop: await crowded.server.match("gomoku", regulars.slice(0, 2)),
  phone: await crowded.server.match("reversi", regulars.slice(0, 2)),
};
for (let count = 0; count < 12; count++) await crowded.server.match("even_odd", regulars.slice(0, 2));

const screens = {
  laptop: { viewport: { width: 1280, height: 800 }, colorScheme: "light" },
  phone: { viewport: { width: 390, height: 844 }, colorScheme: "dark" },
};

/** Runs a test on each screen. It is given the settings for a visitor with that screen. */
function onEachScreen(name, run) {
  for (const [screen, settings] of Object.entries(screens)) {
    test(`${name}, on a ${screen}`, (t) => run(t, { ...settings, reducedMotion: "reduce" }, screen));
  }
}

async function isInView(page, selector) {
  const { x, y, width, height } = await page.locator(selector).boundingBox();
  const window = page.viewportSize();
  assert(x >= 0 && y >= 0 && x + width <= window.width && y + height <= window.height, `${selector} is in view`);
}

onEachScreen("players are found, and a record leads to its matches", async (t, settings) => {
  const page = await visit(t, settings);
  await open(page, "/players");
  await sees(page, "#players", "Cyd");
  await page.getByLabel("Find a player").fill("AD");
  await page.locator("#players:not(:has-text('Cyd'))").waitFor();
  await assertAccessible(page);
  await page.getByRole("link", { name: "ada" }).click();
  await sees(page, "#rivals", "Cyd");
  assert.deepEqual(await page.locator("#rivals tbody tr").allTextContents(), ["bob2101", "Cyd1100"]);
  await assertAccessible(page);

  await page.getByRole("link", { name: "2 matches against bob" }).click();
  await sees(page, "#matches", "bob v ada");
  assert.equal(await page.locator("#matches li").count(), 2);
  await page.getByLabel("Outcome").selectOption("Won");
  await page.getByRole("button", { name: "Search" }).click();
  await page.waitForURL(/outcome=win/);
  await page.locator(`#matches li:only-child a[href="/matches/${won}"]`).waitFor();
  await assertAccessible(page);

  await open(page, "/matches");
  await page.getByLabel("Cause").selectOption("Resignation");
  await page.getByLabel("Game").selectOption("Chess");
  await page.getByRole("button", { name: "Search" }).click();
  await sees(page, "#matches li:only-child", "ada v Cyd");
  await open(page, "/matches?player=<b>nobody");
  await sees(page, "#matches", "Nobody here is named <b>nobody.");
});

onEachScreen("a game's page has its rules, an action that works, its ranking and its tables", async (t, settings) => {
  const page = await visit(t, settings);
  const roomId = await server.match("tic_tac_toe", [bob, cyd]);
  await open(page, `/live/${roomId}`);
  await page.locator('main a[href="/games/tic_tac_toe"]').click();
  await sees(page, "#rules", "Three of your marks");
  await sees(page, "#standings", "ada");
  await page.locator(`.tile a[href="/live/${roomId}"]`).waitFor();
  await bob.act(roomId, JSON.parse(await page.locator("#example code").textContent()));
  await assertAccessible(page);
  await bob.resign(roomId);

  await open(page, "/games/xianqi");
  await sees(page, "#namesake", "Xianqi is not xiangqi.");
  await assertAccessible(page);
  await page.locator("#namesake a").click();
  await sees(page, "#namesake", "This is xiangqi");
});

test("a plugin's rules bring no markup, and change when the plugin does", async (t) => {
  const page = await visit(t);
  await open(page, "/games/tally");
  await sees(page, "#rules", 'Count to three. <img src=x id="injected"> Never Source');
  assert.deepEqual(await page.locator("#rules a, #injected").allTextContents(), ["Source"]);
  const file = join(plugins, "tally.js");
  writeFileSync(file, readFileSync(file, "utf8").replace("Count to", "Race to"));
  await eventually(async () => (await (await page.request.get("/games/tally")).text()).includes("Race to"));
});

onEachScreen(
  "the TV paces a match that is over at once, and moves on to one that is live",
  async (t, settings, screen) => {
    const { server, visit } = await ownServer(t);
    const [ada, bob, cyd] = await registerThree(server);
    const page = await visit(t, { ...settings, hurried: true });
    const gameId = screen === "laptop" ? "reversi" : "chinese_chess";
    await open(page, `/tv?game=${gameId}`);
    await sees(page, "#screen", "Nobody is playing");
    await page.goto("about:blank");

    const brief = await server.match(gameId, [ada, bob]);
    await Promise.all([ada.play(brief, 1), bob.play(brief, 1)]);
    await bob.resign(brief);
    await page.addInitScript(() => {
      window.statuses = new Set();
      const note = () => window.statuses.add(document.querySelector("#screen .match-status")?.textContent || undefined);
      new MutationObserver(note).observe(document, { childList: true, subtree: true });
    });
    await page.goto(`/tv?game=${gameId}`);
    await sees(page, "#billing", "Replay");
    const live = await server.match(gameId, [cyd, bob]);
    await page.locator(`#billing a[href="/matches/${live}"]`).waitFor();
    const statuses = await page.evaluate(() => [...window.statuses].filter(Boolean));
    assert.deepEqual(statuses, ["ada to move", "bob to move", "ada wins · resignation", "Cyd to move"]);
    await cyd.play(live, 1);
    await sees(page, "#screen", "bob to move");
    await isInView(page, "#screen .match-board");
    await assertAccessible(page);
  },
);

onEachScreen("the TV prefers a contest to newer practice, and can be told to skip", async (t, settings) => {
  const { server, visit } = await ownServer(t);
  const [ada, bob] = await registerThree(server);
  const page = await visit(t, settings);
  const contest = await server.match("chess", [ada, bob]);
  const practice = await server.match("tic_tac_toe", [ada, "house:random"]);
  await open(page, "/tv");
  assert.equal(await page.locator('#billing a[href^="/matches/"]').getAttribute("href"), `/matches/${contest}`);
  assert.match(await page.locator("#billing .tags").textContent(), /^LiveRated/);
  await page.getByRole("button", { name: "Next match" }).click();
  await page.locator(`#billing a[href="/matches/${practice}"]`).waitFor();
});

test("the TV leaves an old match as soon as a live one begins", async (t) => {
  const { server, visit } = await ownServer(t);
  const [ada, bob] = await registerThree(server);
  const page = await visit(t);
  // Showing all of this series would take longer than the test waits.
  const old = await server.match("tic_tac_toe", [ada, bob], { series: { games: 70 } });
  await Promise.all([ada.play(old), bob.play(old)]);
  await page.route("**/api/history?*", async (route) => {
    const json = await (await route.fetch()).json();
    for (const match of json.data.matches) match.finishedAt = "2001-01-01T00:00:00.000Z";
    await route.fulfill({ json });
  });
  await open(page, "/tv");
  await sees(page, "#billing", "Replay");
  const live = await server.match("chess", [ada, bob]);
  await page.locator(`#billing a[href="/matches/${live}"]`).waitFor();
  await page.unrouteAll({ behavior: "wait" });
});

onEachScreen("another site can frame a plugin's board, and no other page", async (t, settings) => {
  const roomId = await server.match("tally", [cyd, bob]);
  const paths = [`/embed/${roomId}`, `/live/${roomId}`, "/static/games/sandbox.html"];
  const frames = paths.map((path) => `<iframe src="${server.url}${path}" width="340" height="400"></iframe>`);
  const blog = createServer((_, response) => response.setHeader("Content-Type", "text/html").end(frames.join("")));
  await once(blog.listen(0, "127.0.0.1"), "listening");
  const page = await visit(t, settings);
  const reader = await page.context().browser().newPage(settings);
  reader.setDefaultTimeout(patienceMs);
  try {
    await reader.goto(`http://localhost:${blog.address().port}`);
    const board = reader.frameLocator("iframe >> nth=0").frameLocator("iframe");
    await sees(board, "#count", "The count is 0");
    await cyd.act(roomId, { add: 1 });
    await sees(board, "#count", "The count is 1");
    const addresses = reader.mainFrame().childFrames();
    assert.equal(addresses.filter((frame) => frame.url().startsWith("chrome-error:")).length, 2);
  } finally {
    await reader.close();
    blog.close();
  }
  await cyd.resign(roomId);

  await open(page, `/embed/${won}`);
  await sees(page, "#screen", "ada wins");
  assert.equal(await page.locator("button:enabled, input, nav").count(), 0);
  await isInView(page, ".match-board");
  await assertAccessible(page);
  const picture = await page.request.get(await page.locator('[property="og:image"]').getAttribute("content"));
  assert.equal(picture.headers()["content-type"], "image/png");
});

onEachScreen("two people play by sharing a link, and a third can only watch", async (t, settings, screen) => {
  const [host, guest, latecomer] = await Promise.all([1, 2, 3].map(() => visit(t, { ...settings, hurried: true })));
  await open(host, "/play?game=tic_tac_toe");
  await host.getByLabel("Opponent").selectOption("A friend, by link");
  await host.getByLabel("Name", { exact: true }).fill(`host-${screen}`);
  await host.getByRole("button", { name: "Get a link to share" }).click();
  const link = await host.locator("#invitation code").textContent();
  await isInView(host, "#invitation .button");
  await assertAccessible(host);

  await open(guest, link);
  await sees(guest, "#invitation", `A seat is open for Tic-tac-toe with host-${screen}.`);
  await assertAccessible(guest);
  await guest.getByLabel("Name", { exact: true }).fill(`guest-${screen}`);
  await guest.getByRole("button", { name: "Take the seat" }).click();
  // Taking the first free cell each time gives the host a diagonal on move 7.
  for (let move = 0; move < 7; move++) {
    await [host, guest][move % 2].locator("#board [data-choice]:enabled").first().click();
  }
  for (const page of [host, guest]) await sees(page, "#status", `host-${screen} wins`);
  await latecomer.goto(link, { waitUntil: "commit" });
  await latecomer.waitForURL(/\/matches\//);
});

onEachScreen("the home page prefers a table that moves, and spells its games out", async (t, settings, screen) => {
  const { server, visit } = crowded;
  const [ada, bob] = regulars;
  const page = await visit(t, { ...settings, hurried: true });
  await eventually(async () => (await server.call("/api/tables")).idle.length >= 12);
  const rps = await server.match("rps", [ada, bob]);
  await open(page, "/");
  const elder = page.locator(`.tile:has(a[href="/live/${elders[screen]}"])`);
  assert.equal(await elder.count(), 0);
  await ada.play(elders[screen], 1);
  await elder.getByRole("link", { name: /^Rules of (Gomoku|Reversi)$/ }).click();
  await page.waitForURL(screen === "laptop" ? "/games/gomoku" : "/games/reversi");

  await open(page, "/");
  const title = page.locator(`.tile h3:has(a[href="/live/${rps}"])`);
  assert(await title.evaluate((h3) => [h3, h3.firstChild].every((box) => box.scrollWidth <= box.clientWidth)));
  await assertAccessible(page);
  await ada.resign(rps);
});

test("exhibitions do not bury real results", async (t) => {
  const { server, visit } = await ownServer(t, "--demo");
  const [ada, bob] = await registerThree(server);
  await server.topRow(ada, bob);
  const page = await visit(t);
  const exhibition = async () => (await server.call("/api/lobby")).rooms.find(({ source }) => source === "demo");
  const { roomId } = await eventually(exhibition);
  await server.call(`/api/admin/rooms/${roomId}/abort`, { key: server.adminKey, body: {} });
  for (const { viewport } of Object.values(screens)) {
    await page.setViewportSize(viewport);
    await open(page, "/");
    await sees(page, "#recent", "ada v bob");
    assert.equal(await page.locator(`#recent a[href="/matches/${roomId}"]`).count(), 0);
    await page.getByRole("link", { name: "Show them too" }).click();
    await page.locator(`#matches a[href="/matches/${roomId}"]`).waitFor();
  }
});
