// Starts Chromium, and holds the checks that every test makes on a page.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";
import { patienceMs, Server } from "./server.js";

const axeSource = readFileSync(new URL(import.meta.resolve("axe-core/axe.min.js")), "utf8");

export const desktop = { width: 1280, height: 900 };
export const phone = { width: 360, height: 740 };

/** Which of Chromium's network errors a page gets depends on how far its request had come. */
const lostConnection = /WebSocket connection to|net::ERR_/;

export function launch() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
  assert(executablePath, "these tests need chromium on PATH");
  const offline = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--no-first-run", ...offline] });
}

/**
 * Starts a browser and a server for the tests of one file, which must pass in any order. A test that counts on all
 * that a server holds, or changes what others count on, calls `ownServer(t, ...flags)` to get another.
 */
export async function setUp(...flags) {
  const server = new Server();
  const [browser] = await Promise.all([launch(), server.start(...flags)]);
  after(() => Promise.all([browser.close(), server.close()]));
  const siteOf = (server) => ({ server, visit: (t, options) => visitor(t, browser, server, options) });
  async function ownServer(t, ...flags) {
    const own = new Server();
    t.after(() => own.close());
    return siteOf(await own.start(...flags));
  }
  return { ...siteOf(server), ownServer };
}

/**
 * Opens a page for a new visitor. The test fails if the page throws, asks another server for anything, or writes an
 * error or a warning to the console that `expected` does not match. A breach of the CSP is such an error.
 * Only with `survivesRestart` may the server be killed while the page is open.
 * With `hurried`, the page paces moves and polls ten times as fast. That suits no test of something which passes by.
 */
export async function visitor(t, browser, server, { expected, survivesRestart, hurried, ...options } = {}) {
  const { url } = server;
  const context = await browser.newContext({ baseURL: url, viewport: desktop, ...options });
  context.setDefaultTimeout(patienceMs);
  if (hurried) await context.addInitScript(shortenTimeouts);
  if (!survivesRestart) server.dependents?.add(context);
  const faults = [];
  context.on("weberror", (thrown) => faults.push(thrown.error().stack));
  context.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  context.on("console", (message) => {
    const complaint = `${message.text()} at ${message.location().url}`;
    if (survivesRestart && lostConnection.test(complaint)) return;
    if (["error", "warning"].includes(message.type()) && !expected?.test(complaint)) faults.push(complaint);
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  return context.newPage();
}

/** Runs in the page. Its heartbeat and the limit on its requests do not use setTimeout, and so keep their length. */
function shortenTimeouts() {
  const { setTimeout } = window;
  window.setTimeout = (action, ms = 0) => setTimeout(action, ms / 10);
}

/** Waits until an element has the text. */
export function sees(page, selector, text) {
  return page.locator(selector, { hasText: text }).first().waitFor();
}

export async function open(page, path) {
  const response = await page.goto(path);
  await page.waitForFunction(() => ![...document.querySelectorAll(".loading")].some((each) => each.checkVisibility()));
  return response;
}

/** Fails on a finding of axe-core that `counts`, by default on any, or if the page scrolls sideways. */
export async function assertAccessible(page, counts = () => true) {
  if (await page.evaluate(() => !window.axe)) await page.evaluate(axeSource);
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ["violations"] }));
  const found = violations
    .filter(counts)
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}: ${node.failureSummary}`));
  const { width } = page.viewportSize();
  assert.deepEqual(found, [], `${page.url()} at a width of ${width}: ${found.join("\n")}`);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width, `the width of ${page.url()}`);
}

/** Fails on a serious finding of axe-core or on scrolling sideways, both dark on a phone and light on a desktop. */
export async function audit(page) {
  for (const [colorScheme, viewport] of [
    ["dark", phone],
    ["light", desktop],
  ]) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.setViewportSize(viewport);
    await assertAccessible(page, ({ impact }) => impact === "serious" || impact === "critical");
  }
}
