// The package in Node.

/** @import { Platform } from "./platform.js" */
import { bind } from "./bind.js";
import { Env } from "./node/env.js";
import { openKeySlot } from "./node/keyring.js";
import { openLink } from "./node/link.js";
import { serveRunner } from "./node/runner.js";
import { setting } from "./node/setting.js";

export { ParlorError } from "./errors.js";
export { Env };

/** @type {Platform} */
const platform = { setting, openLink, openKeySlot, startEnv: Env.start, isTerminal: () => process.stderr.isTTY };
if (setting("RUNNER") === "1") platform.serveRunner = (choose, onEvent) => serveRunner(platform, choose, onEvent);

export const { play, connect, watch } = bind(platform);
