// The AssemblyScript example is built, passes the kit, and gives the replies that the ABI's samples show.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import { binary } from "../site/server.js";

const inCheckout = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "parlor-asc-"));
after(() => rmSync(folder, { recursive: true }));

async function build(name, ...flags) {
  const file = join(folder, name);
  const baseDir = inCheckout("examples/assemblyscript");
  const { error, stderr } = await asc.main(["guess.ts", "--baseDir", baseDir, "--outFile", file, ...flags]);
  assert.equal(error, null, stderr.toString());
  return file;
}

const check = (file) => spawnSync(binary, ["game", "check", file, "--time", "0"], { encoding: "utf8" });
const plugin = await build("guess.wasm", "--optimize", "--use", "abort=");

test("the example passes the kit", () => {
  const { stdout, stderr } = check(plugin);
  assert.match(stdout, /^ok: guess/, stderr);
});

test("a build with the default flags is told which import is missing", async () => {
  assert.match(check(await build("default.wasm")).stderr, /imports "env.abort".*--use abort=/);
});

test("each sample request gets its sample reply", async () => {
  const { exports } = (await WebAssembly.instantiate(readFileSync(plugin))).instance;
  const page = readFileSync(inCheckout("docs/engines.md"), "utf8");
  const samples = [...page.matchAll(/^```json exchange\n(.*?)\n\n(.*?)^```$/gms)];
  assert.equal(samples.length, page.split("```json exchange").length - 1);
  assert(samples.length > 0);
  for (const [, request, reply] of samples) {
    const bytes = Buffer.from(JSON.stringify(JSON.parse(request)));
    const address = exports.parlor_buffer(bytes.length);
    new Uint8Array(exports.memory.buffer).set(bytes, address);
    const packed = exports.parlor_call();
    const answer = Buffer.from(exports.memory.buffer, Number(packed >> 32n), Number(packed & 0xffffffffn));
    assert.deepEqual(JSON.parse(answer), JSON.parse(reply), request);
  }
});
