import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { audit, open, sees, setUp } from "./browser.js";
import { binary } from "./server.js";

const markup = "</script><img src=x id=injected>";
const site = await setUp();
const hostile = join(site.server.folder, "hostile");
execFileSync("go", ["build", "-o", hostile, fileURLToPath(new URL("testdata/hostile", import.meta.url))]);

async function restartWith(server, program) {
  await server.kill();
  server.binary = program;
  await server.start();
}

/** Gives a server the hostile game, with one finished match of it and one under way. */
async function shoutOn(server) {
  await restartWith(server, hostile);
  const [mallory, ada] = [server.guest(markup), await server.register("ada")];
  const finished = await server.match("shouting_match", [mallory, ada]);
  await Promise.all([mallory.play(finished), ada.play(finished)]);
  const unfinished = await server.match("shouting_match", [mallory, ada]);
  await mallory.play(unfinished, 1);
  return { mallory, ada, finished, unfinished };
}

test("names, descriptions and a plugin's text stay text", async (t) => {
  const { server, visit } = site;
  const { mallory, ada, finished, unfinished } = await shoutOn(server);
  const page = await visit(t, { expected: /status of 404 .* at \S+\/leagues\/%3C/ });
  const { league } = await mallory.call("/api/leagues", { gameId: "shouting_match", name: markup });
  await mallory.call(`/api/leagues/${league.leagueId}/join`, {});
  const chess = await server.match("chess", [mallory, ada]);
  for (const [path, ...places] of [
    ["/", ".tile h3", ".tile p", "#queues", "#recent"],
    [`/live/${unfinished}`, "h1", "#seats", "#board", "#moves b"],
    [`/live/${chess}`, "#status", "#board"],
    [`/matches/${finished}`, "#status", "#board"],
    ["/rankings?game=shouting_match", "#games", "#standings"],
    [`/players/${encodeURIComponent(markup)}`, "h1", "#games", "#playing", "#matches"],
    ["/tv?game=shouting_match", "#billing h2", "#billing li", "#screen"],
    ["/schedule", "#live", "#recent"],
    ["/leagues", "#leagues"],
    [`/leagues/${league.leagueId}`, "h1", "#standings"],
    [`/leagues/${encodeURIComponent(markup)}`, "code"],
    ["/play?game=shouting_match", "#games", "#rules-section"],
  ]) {
    await open(page, path);
    for (const place of places) await sees(page, place, markup);
    assert.equal(await page.locator("#injected").count(), 0, path);
  }
});

test("the policy would stop markup that did get in", async (t) => {
  const page = await site.visit(t, { expected: /TrustedHTML|Content Security Policy/ });
  await open(page, "/lobby");
  await assert.rejects(
    page.evaluate((html) => document.body.insertAdjacentHTML("beforeend", html), markup),
    /TrustedHTML/,
  );
  await page.evaluate(() => document.body.setAttribute("style", "display: none"));
  assert(await page.locator("h1").isVisible());
});

test("a game that is no longer installed still replays, and its live match shows as aborted", async (t) => {
  const { server, visit } = await site.ownServer(t);
  const { finished, unfinished } = await shoutOn(server);
  await restartWith(server, binary);
  const page = await visit(t);
  await open(page, `/matches/${finished}?move=2`);
  await sees(page, "h1", "Shouting match");
  await sees(page, "#position", "2 / 3");
  await sees(page, "#board .g-generic", markup);
  await audit(page);
  await open(page, `/matches/${unfinished}`);
  await sees(page, "#status", "Aborted, with no result");
  await sees(page, "#board", markup);
});
