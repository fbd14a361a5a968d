// Follows a room as a spectator.

/** @import { Event } from "./frames.js" */
/** @import { LinkOptions } from "./index.js" */
/** @import { LinkMessage, Platform } from "./platform.js" */
import { Api } from "./api.js";
import { errorFrom, mayPass } from "./errors.js";
import { linkConfig } from "./link.js";
import { Backoff, Condition, Timers } from "./waiting.js";

/**
 * @param {Platform} platform
 * @param {string} roomId
 * @param {LinkOptions & { since?: number, views?: boolean }} options
 * @returns {AsyncGenerator<Event, void>}
 */
export async function* watch(platform, roomId, options) {
  /** @type {LinkMessage[]} */
  const inbox = [];
  const arrival = new Condition();
  const api = new Api(options.server || platform.setting("SERVER"));
  const link = platform.openLink({ ...linkConfig(api, options), views: options.views ?? true }, (message) => {
    inbox.push(message);
    arrival.notify();
  });
  const timers = new Timers();
  const retries = new Backoff();
  let received = options.since ?? 0;
  const subscribe = () => link.send({ type: "watch_room", roomId, sinceSeq: received });

  try {
    for (;;) {
      await arrival.until(() => inbox.length);
      const [message] = inbox.splice(0, 1);
      if (message.kind === "failed") throw errorFrom(message.error);
      if (message.kind === "opened") subscribe();
      if (message.kind !== "frame") continue;

      const { frame } = message;
      if (frame.type === "room_state" && frame.state.status === "finished" && frame.sequence === received) return;
      if (frame.type === "error" && frame.roomId) {
        if (!mayPass(frame)) throw errorFrom(frame);
        timers.after(retries.next(), subscribe);
      }
      if ("payload" in frame && frame.sequence === received + 1) {
        received++;
        yield frame;
        if (frame.type === "match_result") return;
      }
    }
  } finally {
    timers.stop();
    link.close();
  }
}
