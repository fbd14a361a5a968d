// Keeps keys in the same files as `parlor bot` keeps them in.

/** @import { Address } from "../api.js" */
/** @import { Platform } from "../platform.js" */
import fs from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { playerIdOf, randomHex } from "../account.js";
import { hasCode, ParlorError } from "../errors.js";
import { setting } from "./setting.js";

/** @type {Platform["openKeySlot"]} */
export function openKeySlot(server, name, keyDir) {
  const root = (keyDir || setting("KEY_DIR") || defaultRoot()).replace(/^~(?=[/\\]|$)/, homedir);
  const folder = join(root, folderName(server));
  onDisk(() => fs.mkdirSync(folder, { recursive: true, mode: 0o700 }));
  const { path, release } = name ? { path: join(folder, fileName(name)), release() {} } : onDisk(() => hold(folder));
  return { place: path, read: () => onDisk(() => read(path)), replace: (register) => replace(path, register), release };
}

/**
 * @template T
 * @param {() => T} work
 */
function onDisk(work) {
  try {
    return work();
  } catch (error) {
    throw new ParlorError("KEY_FILE", `cannot keep the bot's key (${error}); name another folder as keyDir`);
  }
}

function defaultRoot() {
  let config = process.env.XDG_CONFIG_HOME || join(homedir(), ".config");
  if (process.platform === "darwin") config = join(homedir(), "Library", "Application Support");
  if (process.platform === "win32") config = process.env.APPDATA || join(homedir(), "AppData", "Roaming");
  return join(config, "parlor", "keys");
}

/** @param {Address} server */
function folderName({ scheme, host, path }) {
  const machine = host.toLowerCase().replace(/^localhost(?=:|$)/, "127.0.0.1");
  const escaped = encodeURIComponent(`${scheme}_${machine.replaceAll(":", "_")}${decodeURIComponent(path)}`);
  // Go's url.QueryEscape, which names the folder for `parlor bot`, differs in these.
  return escaped.replace(/[!'()*]/g, (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`).replaceAll("%20", "+");
}

/**
 * Returns the player's id, less the characters with which it could point outside the folder.
 * @param {string} name
 */
function fileName(name) {
  return `${playerIdOf(name).replace(/[\p{Cc}/\\:.]/gu, "%")}.key`;
}

/**
 * Takes the first nameless key's file that no running bot holds, so that two such bots are two players.
 *
 * Node has no file locks, so it cannot share the nameless files of `parlor bot`, and has its own. A bot leaves a mark
 * with its process id and then looks for those of others. Of two that come at once, at least one sees the other.
 * @param {string} folder
 */
function hold(folder) {
  for (let number = 1; ; number++) {
    const stem = `nameless-node-${number}`;
    const own = `${stem}.${process.pid}.${randomHex(4)}.lock`;
    const remove = (/** @type {string} */ mark) => fs.rmSync(join(folder, mark), { force: true });
    fs.writeFileSync(join(folder, own), "");
    const others = fs
      .readdirSync(folder)
      .filter((file) => file.startsWith(`${stem}.`) && file.endsWith(".lock") && file !== own);
    const stale = others.filter((mark) => !isRunning(Number(mark.split(".")[1])));
    for (const mark of stale) remove(mark);
    if (stale.length === others.length) return { path: join(folder, `${stem}.key`), release: () => remove(own) };
    remove(own);
  }
}

/** @param {number} pid */
function isRunning(pid) {
  try {
    return process.kill(pid, 0); // signal 0 only asks
  } catch (error) {
    return hasCode(error, "EPERM");
  }
}

/** @param {string} path */
function read(path) {
  if (!fs.existsSync(path)) return "";
  const data = fs.readFileSync(path);
  // A key is ASCII, so a zero byte means UTF-16, as Windows PowerShell writes it.
  if (!data.includes(0)) return data.toString();
  const isBigEndian = data[0] === 0 || data[0] === 0xfe;
  return (isBigEndian ? data.swap16() : data).toString("utf16le");
}

/**
 * The file is made first, because a name whose key could not be saved would be lost for good.
 * @param {string} path
 * @param {() => Promise<string>} register
 */
async function replace(path, register) {
  const draft = join(dirname(path), `.new-${randomHex(6)}`);
  onDisk(() => fs.writeFileSync(draft, "", { mode: 0o600, flag: "wx" }));
  try {
    const key = await register();
    onDisk(() => {
      fs.writeFileSync(draft, `${key}\n`, { flush: true });
      fs.renameSync(draft, path);
    });
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
