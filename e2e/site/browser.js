// Starts Chromium, and holds the checks that every test makes on a page.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { Server } from "./server.js";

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

/** Starts a browser and a server for the tests of one file. */
export async function setUp(...flags) {
  const browser = await launch();
  const server = new Server();
  after(() => Promise.all([browser.close(), server.close()]));
  await server.start(...flags);
  return { server, visit: (t, options) => visitor(t, browser, server, options) };
}

/**
 * Opens a page for a new visitor. The test fails if the page throws, asks another server for anything, or writes an
 * error or a warning to the console that `expected` does not match. A breach of the CSP is such an error.
 * Only with `survivesRestart` may the server be killed while the page is open.
 */
export async function visitor(t, browser, server, { expected, survivesRestart, ...options } = {}) {
  const context = await browser.newContext({ baseURL: server.url, viewport: desktop, ...options });
  context.setDefaultTimeout(30_000);
  if (!survivesRestart) server.dependents?.add(context);
  const faults = [];
  context.on("weberror", (thrown) => faults.push(thrown.error().stack));
  context.on("request", (request) => request.url().startsWith(server.url) || faults.push(request.url()));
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

/** Waits until an element has the text. */
export function sees(page, selector, text) {
  return page.locator(selector, { hasText: text }).first().waitFor();
}

export async function open(page, path) {
  const response = await page.goto(path);
  await page.waitForFunction(() => ![...document.querySelectorAll(".loading")].some((each) => each.checkVisibility()));
  return response;
}

/** Checks the page with axe-core, light on a desktop and dark on a phone, where it must not scroll sideways. */
export async function audit(page) {
  await page.evaluate(axe.source);
  for (const [colorScheme, viewport] of [
    ["dark", phone],
    ["light", desktop],
  ]) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.setViewportSize(viewport);
    const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ["violations"] }));
    const serious = violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}: ${node.failureSummary}`));
    assert.deepEqual(serious, [], `${page.url()} in ${colorScheme}`);
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    assert.equal(width, viewport.width, `the width of ${page.url()}`);
  }
}
