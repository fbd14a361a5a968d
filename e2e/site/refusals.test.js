// A page whose socket is open, but whose frames the server refuses.
import assert from "node:assert/strict";
import { cpSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { open, sees, setUp } from "./browser.js";

const { server, visit, ownServer } = await setUp();

test("a page asks again for a room that the server could not serve at first", async (t) => {
  const [ada, bob] = [await server.register("ada"), await server.register("bob")];
  const roomId = await server.match("tic_tac_toe", [ada, bob]);
  await ada.act(roomId, { position: 0 });
  const page = await visit(t, { hurried: true });
  let isRefusing = true;
  await page.routeWebSocket(/\/ws\/watch/, (socket) => {
    const upstream = socket.connectToServer();
    socket.onMessage((text) => {
      if (!isRefusing || JSON.parse(text).type !== "watch_room") return upstream.send(text);
      socket.send(JSON.stringify({ type: "error", code: "ROOM_UNREACHABLE", message: "no answer", roomId }));
    });
  });
  await page.goto(`/live/${roomId}`);
  await sees(page, "#connection", "Reconnecting");
  isRefusing = false;
  await sees(page, "#position", "1 / 1");
  assert.equal(await page.locator("#connection").textContent(), "");
});

test("a page that is ahead of a restored backup goes back to it", async (t) => {
  const { server, visit } = await ownServer(t);
  const [ada, bob] = [await server.register("ada"), await server.register("bob")];
  const roomId = await server.match("tic_tac_toe", [ada, bob]);
  const [data, backup] = ["data", "backup"].map((name) => join(server.folder, name));
  await server.kill();
  cpSync(data, backup, { recursive: true });
  await server.start();
  for (const position of [0, 1, 2]) await [ada, bob][position % 2].act(roomId, { position });
  const page = await visit(t, { survivesRestart: true, hurried: true });
  await open(page, `/live/${roomId}`);
  await sees(page, "#position", "3 / 3");

  await server.kill();
  rmSync(data, { recursive: true });
  renameSync(backup, data);
  await server.start();
  await sees(page, "#position", "0 / 0");
  await ada.act(roomId, { position: 4 });
  await sees(page, "#position", "1 / 1");
});

test("a seat that may not get ready is told why, and asks only once", async (t) => {
  const { server, visit } = await ownServer(t, "--limits", "on", "--max-rooms-per-player", "1");
  const [ada, bob] = [await server.register("ada"), await server.register("bob")];
  await bob.challenge("chess", [bob, "house:random"]);
  const roomId = await ada.challenge("chess", [ada, bob]);
  const page = await visit(t);
  const account = JSON.stringify({ playerId: bob.id, name: "bob", apiKey: bob.key });
  await page.addInitScript((text) => localStorage.setItem("parlor.account", text), account);
  const sent = [];
  page.on("websocket", (socket) => socket.on("framesent", ({ payload }) => sent.push(JSON.parse(payload).type)));
  await open(page, `/play/${roomId}`);
  await sees(page, "#problem", "which is the limit");
  await ada.resign(roomId);
  await page.locator("#status[data-tone=over]").waitFor();
  assert.equal(sent.filter((type) => type === "ready").length, 1);
});
