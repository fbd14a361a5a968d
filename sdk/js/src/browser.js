// The package in a browser. It needs no bundler.

/** @import { Platform } from "./platform.js" */
import { playerIdOf } from "./account.js";
import { bind } from "./bind.js";
import { ParlorError } from "./errors.js";
import { SocketLink } from "./link.js";

export { ParlorError };

export const Env = {
  /** @returns {Promise<never>} */
  async start() {
    throw new ParlorError("NO_SIMULATOR", "a local game needs the parlor binary, which a browser cannot run");
  },
};

/**
 * A nameless bot's key lasts as long as its tab, so that two tabs are two players.
 * @type {Platform["openKeySlot"]}
 */
function openKeySlot({ scheme, host, path }, name) {
  const storage = name ? localStorage : sessionStorage;
  const item = `parlor/keys/${scheme}://${host}${path}/${name ? playerIdOf(name) : "nameless"}`;
  return {
    place: `this browser's storage, as ${item}`,
    read: () => storage.getItem(item) ?? "",
    replace: async (register) => storage.setItem(item, await register()),
    release() {},
  };
}

export const { play, connect, watch } = bind({
  setting: () => "",
  openLink: (config, deliver) => new SocketLink(config, deliver, (url) => new WebSocket(url)),
  openKeySlot,
  startEnv: Env.start,
});
