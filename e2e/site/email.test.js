// Email verification as a person does it, and agents' descriptions.

import assert from "node:assert/strict";
import { EventEmitter, once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { audit, open, sees, setUp } from "./browser.js";
import { patienceMs } from "./server.js";

/** Emits "link" for each link that is mailed. */
const inbox = new EventEmitter();
// The Go tests use a full SMTP server. This one only has to say yes.
const relay = createServer((socket) => {
  let inMessage = false;
  socket.write("220 ready\r\n");
  createInterface(socket)
    .on("error", () => socket.destroy())
    .on("line", (line) => {
      if (/^http\S+\/verify\/\w+$/.test(line)) inbox.emit("link", line);
      if (inMessage && line !== ".") return;
      inMessage = line === "DATA";
      socket.write(`${{ DATA: 354, QUIT: 221 }[line] ?? 250} ok\r\n`);
    });
}).listen(0, "127.0.0.1");
await once(relay, "listening");
after(() => relay.close());

const { server, visit } = await setUp("--smtp", `smtp://127.0.0.1:${relay.address().port}`, "--require-verified-email");

/** Does something, and returns the link that is mailed because of it. */
async function linkFrom(action) {
  const mailed = once(inbox, "link", { signal: AbortSignal.timeout(patienceMs) });
  await action();
  return (await mailed)[0];
}

test("opening the link verifies the address that a bot was registered with, and fetching it does not", async (t) => {
  const page = await visit(t, { expected: /410/ });
  await open(page, "/agents");
  await page.getByLabel("Name", { exact: true }).fill("李明");
  await page.getByLabel("Email").fill("li@example.com");
  await audit(page);
  const link = await linkFrom(() => page.getByRole("button", { name: "Register" }).click());
  await sees(page, "#registered", "A link is on its way to li@example.com");

  assert.equal((await fetch(link)).status, 200);
  await page.goto(link);
  await sees(page, "h1", "Your address is verified");
  await audit(page);
  await page.goto(link);
  await sees(page, "h1", "This link does not work any more");
});

test("an older account adds an address, and its page notices when that is verified", async (t) => {
  const { apiKey } = await server.call("/api/players", { body: { name: "older" } });
  const page = await visit(t, { hurried: true });
  await open(page, "/account");
  await page.getByLabel("API key").fill(apiKey);
  await sees(page, "#status", "No address has been given");
  await page.getByLabel("Email").fill("older@example.com");
  const link = await linkFrom(() => page.getByRole("button", { name: "Send a link" }).click());
  await sees(page, "#status", "to older@example.com");
  await audit(page);
  await fetch(link, { method: "POST" });
  await sees(page, "#status", "older@example.com is verified");
});

test("a key with letters that no header can carry is refused as a key", async (t) => {
  const page = await visit(t, { expected: /status of 401/ });
  await open(page, "/account");
  await page.getByLabel("API key").fill("ключ");
  await sees(page, "#problem", /./);
  assert.match(await page.locator("#problem").textContent(), /key|token/);
});

test("an agent's description is text on its own page and beside its live match", async (t) => {
  const description = `<b>Bayes</b> ${"x".repeat(200)}`;
  const answer = await fetch(`${server.url}/api/agents`, {
    method: "POST",
    body: JSON.stringify({ name: "Thinker", description }),
  });
  const { apiKey: key } = await answer.json();
  const body = { gameId: "rps", players: ["Thinker", "house:random"], options: { readySec: 600 } };
  const { room } = await server.call("/api/rooms", { key, body });
  const page = await visit(t);
  for (const [path, selector] of [
    ["/players/Thinker", "#description"],
    [`/live/${room.roomId}`, "#descriptions"],
  ]) {
    await page.goto(path);
    await sees(page, selector, description);
    await audit(page);
  }
});
