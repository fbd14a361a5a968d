// What a teacher does: plays a folder of programs, and looks at the results.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { audit, launch, open, sees, visitor } from "../site/browser.js";
import { binary } from "../site/server.js";

const cwd = mkdtempSync(join(tmpdir(), "parlor-view-"));
const browser = await launch();
// Viewers outlive their tests. A page may still be fetching its icon when a test ends, and must not be refused.
const viewers = [];
after(async () => {
  await browser.close();
  await Promise.all(viewers.map((viewer) => viewer.kill() && once(viewer, "exit")));
  rmSync(cwd, { recursive: true });
});

async function view(source) {
  const child = spawn(binary, ["view", source], { cwd, stdio: ["ignore", "pipe", "inherit"] });
  viewers.push(child);
  for await (const line of createInterface(child.stdout)) return new URL(line.match(/http:\S+/)[0]);
  assert.fail("parlor view printed no address");
}

const markup = "<img src=x> & co";
mkdirSync(join(cwd, "class"));
for (const name of ["ada", markup]) {
  copyFileSync(new URL("../../examples/exec-bot/my_bot.py", import.meta.url), join(cwd, "class", `${name}.py`));
}
writeFileSync(join(cwd, "class", "broken.py"), "input()\n1 / 0\n");
const run = spawnSync(binary, ["match", "reversi", "--bots", "class/", "--out", "results", "-n", "6"], { cwd });
assert.match(String(run.stderr), /bots had faults: 4/);

test("the standings lead to a bot's lost matches, its faults and a replay", async (t) => {
  const site = await view("results");
  const page = await visitor(t, browser, { url: site.origin });
  await open(page, "/");
  await sees(page, "#standings", markup);
  assert.equal(await page.locator("#cross tbody tr").count(), 3);
  assert.equal(await page.locator("#matches li").count(), 6);
  await audit(page);

  await page.locator("#standings").getByRole("link", { name: "broken" }).click();
  await sees(page, "#faults", "ZeroDivisionError");
  await sees(page, "#filter", "Lost (4)");
  assert.equal(await page.locator("#matches li").count(), 4);
  await audit(page);

  await page.locator("#matches a").first().click();
  await sees(page, "#status", "wins · resignation");
  await page.locator("#seats").getByRole("link", { name: "broken", exact: true }).click();
  await sees(page, "#title", "broken");
});

test("one record opens as its replay", async (t) => {
  const site = await view("results/records/reversi-0001.json");
  const page = await visitor(t, browser, { url: site.origin });
  await open(page, site.pathname);
  await sees(page, "#game", "Reversi");
  await sees(page, "#status", /wins|Draw/);
});
