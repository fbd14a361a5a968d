// The renderers of the examples and of a new game, dropped in and played by clicking.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { after, beforeEach, test } from "node:test";
import { fileURLToPath } from "node:url";
import { audit, launch, sees, visitor } from "../site/browser.js";
import { binary, Server } from "../site/server.js";
import { playOut } from "./play.js";

const server = new Server();
const plugins = join(server.folder, "plugins");
const offline = { ...process.env, GOPROXY: "off" };
const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));

execFileSync(binary, ["game", "new", "dice-race"], { cwd: server.folder, env: offline });
const modules = [join(server.folder, "dice-race"), example("connect-four"), example("twenty-one-questions")];
for (const [index, cwd] of modules.entries()) {
  const build = ["build", "-buildmode=c-shared", "-o", join(plugins, `${index}.wasm`), "./plugin"];
  execFileSync("go", build, { cwd, env: { ...offline, GOOS: "wasip1", GOARCH: "wasm" } });
}
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

// One test takes the plugins away.
beforeEach(async () => {
  if (server.flags.includes("--plugins")) return;
  await server.kill();
  await server.start("--plugins", plugins);
});

const choices = "[data-choice]:enabled";
const board = (page) => page.frameLocator("#board iframe");

async function takeSeat(t, gameId, seat) {
  const page = await visitor(t, browser, server, { reducedMotion: "reduce", hurried: true });
  await page.goto(`/play?game=${gameId}`);
  await page.locator("#start:enabled").waitFor();
  await page.selectOption("#seat", String(seat));
  await page.fill("#name", `${gameId}-${seat}`);
  await page.click("#start");
  await board(page).locator(choices).first().waitFor();
  return page;
}

async function clickToTheEnd(page) {
  await playOut(page, () => board(page).locator(choices).last());
  assert.equal(await board(page).locator(".g-generic").count(), 0);
  const text = (await page.locator("main").innerText()) + (await board(page).locator("body").innerText());
  assert.doesNotMatch(text, /undefined|NaN|null|\[object/);
}

for (const gameId of ["dice_race", "connect_four", "twenty_one_questions"]) {
  test(`${gameId} is played with its own renderer`, async (t) => {
    const page = await takeSeat(t, gameId, 0);
    await audit(page);
    await clickToTheEnd(page);
  });
}

test("a question is any text, stays text, and outlives its plugin", async (t) => {
  const question = "Is it <img src=x onerror=alert(1)> or 茶?";
  const page = await takeSeat(t, "twenty_one_questions", 1);
  assert.doesNotMatch(await board(page).locator("body").innerText(), /The secret/);
  await board(page).locator("input").fill(question);
  await board(page).locator("input").press("Enter");
  await sees(board(page), "li", question);
  await clickToTheEnd(page);
  await sees(board(page), "body", "The secret");

  const roomId = page.url().split("/").at(-1);
  await page.goto("about:blank");
  await server.kill();
  await server.start();
  await page.goto(`/matches/${roomId}`);
  await page.locator("#board .g-generic").waitFor();
  await sees(page, "main", question);
});
