// Script games, as their author meets them: written, changed and played while one server runs.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { audit, launch, sees, visitor } from "../site/browser.js";
import { binary, eventually, Server } from "../site/server.js";
import { playOut } from "./play.js";

const server = new Server();
const plugins = join(server.folder, "pile");
// With an empty PATH there is no toolchain.
execFileSync(binary, ["game", "new", "pile", "--language", "js"], { cwd: server.folder, env: { PATH: "" } });
await server.start("--plugins", plugins);
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

const board = (page) => page.frameLocator("#board iframe");

/** Changes the plugins folder, and waits until the server's games have changed too. */
async function reloaded(change) {
  const games = async () => JSON.stringify(await server.call("/api/games"));
  const before = await games();
  change();
  await eventually(async () => (await games()) !== before);
}

const addExample = (name) =>
  reloaded(() => copyFileSync(new URL(`../../examples/scripts/${name}`, import.meta.url), join(plugins, name)));

let visitors = 0;

async function takeSeat(t, gameId, { opponent = "house:random", ...options } = {}) {
  const page = await visitor(t, browser, server, { reducedMotion: "reduce", hurried: true, ...options });
  await page.goto(`/play?game=${gameId}`);
  await page.locator("#start:enabled").waitFor();
  await page.selectOption("#opponent", opponent);
  await page.selectOption("#seat", "0");
  await page.fill("#name", `visitor-${visitors++}`);
  await page.click("#start");
  return page;
}

test("a changed rule is live without a restart, and a match under way keeps the old one", async (t) => {
  const before = await takeSeat(t, "pile");
  await sees(board(before), "button", "Take 3");
  await audit(before);

  const file = join(plugins, "pile.js");
  await reloaded(() => writeFileSync(file, readFileSync(file, "utf8").replace("[1, 2, 3]", "[1, 2, 4]")));
  const later = await takeSeat(t, "pile", { opponent: "house:strong" });
  await sees(board(later), "button", "Take 4");
  // Whoever leaves a multiple of three wins, so taking two of 13 is a mistake.
  await board(later).getByText("Take 2").click();
  await playOut(later, () => board(later).getByText("Take 1"));
  await sees(later, "#status", "Strong bot wins");

  await reloaded(() => rmSync(file));
  await board(before).getByText("Take 3").click();
  await sees(before, "#moves b", /^3$/);
  await playOut(before, () => board(before).locator("button").last());
  await sees(board(before), "p", "0 left");
});

test("a game with no renderer is played with the generic one", async (t) => {
  await addExample("noughts.js");
  const page = await takeSeat(t, "noughts");
  await playOut(page, () => page.locator("#board .g-actions button").first());
  assert((await page.locator("#board .g-lettered").count()) >= 5);
});

test("a game with secrets shows a seat its own dice, and the lobby none", async (t) => {
  await addExample("liars-dice.js");
  const page = await takeSeat(t, "liars_dice");
  await sees(board(page), "b", /^\d \d \d$/);
  await sees(board(page), "b", "? ? ?");

  const spectator = await visitor(t, browser, server);
  await spectator.goto("/lobby");
  const tile = spectator.frameLocator('iframe[title*="Liar"]');
  await sees(tile, "b", "?");
  assert.deepEqual(await tile.locator("b").allTextContents(), ["? ? ?", "? ? ?"]);

  await board(page).getByText("1 × 2").click();
  await sees(page, "#moves b", "1x2");
});

test("a renderer cannot reach the key, the page or the network", async (t) => {
  const source = `defineGame({
    id: "prying", start: () => ({}), turn: () => 0, legal: () => [{}], apply() {}, view: () => ({}),
    render(_, { html }) {
      const list = html("ul");
      const probes = {
        storage: () => localStorage.length, parent: () => parent.localStorage.length, page: () => parent.document.title,
        cookie: () => document.cookie, network: () => fetch("/api/games", { mode: "no-cors" }),
      };
      for (const [name, probe] of Object.entries(probes)) {
        Promise.resolve().then(probe).then(() => "open", () => "closed").then((how) => list.append(html("li", {}, name + " " + how)));
      }
      return list;
    },
  });`;
  await reloaded(() => writeFileSync(join(plugins, "prying.js"), source));
  const page = await takeSeat(t, "prying", { expected: /Content Security Policy/ });
  await board(page).locator("li").nth(4).waitFor();
  const told = await board(page).locator("li").allTextContents();
  assert.deepEqual(
    told.sort(),
    ["cookie", "network", "page", "parent", "storage"].map((name) => `${name} closed`),
  );
  assert.match(await page.evaluate(() => JSON.stringify(localStorage)), /apiKey/);

  await page.goto("/static/games/sandbox.html");
  assert.equal(await page.evaluate(() => window.origin), "null");
});
