/** @import * as declared from "./index.js" */
/** @import { Platform } from "./platform.js" */
import { play } from "./play.js";
import { connect } from "./session.js";
import { watch } from "./watch.js";

/**
 * Returns the package's functions for a platform. Their type holds them to what index.d.ts declares.
 * @param {Platform} platform
 * @returns {Pick<typeof declared, "play" | "connect" | "watch">}
 */
export function bind(platform) {
  return {
    play: (choose, options = {}) => play(platform, choose, options),
    connect: (choose, options = {}) => connect(platform, choose, options),
    watch: (roomId, options = {}) => watch(platform, roomId, options),
  };
}
