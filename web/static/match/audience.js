// Who is at a live match: how many watch, and which players are connected.

import { every, load, path, pause } from "../lib/api.js";
import { byId, fill } from "../lib/page.js";
import { tag } from "../lib/widgets.js";

/** @import { Follower } from "./follow.js" */
/** @import { Table } from "./table.js" */

/**
 * @param {Follower} follower
 * @param {Table} table
 */
export async function showAudience(follower, table) {
  // Wait until this visitor's socket has subscribed, so that the count includes it.
  while (!follower.current && !follower.room.result) await pause(100);
  await every(3000, async () => {
    if (follower.room.result) return false;
    /** @type {{viewers: number, players: {playerId: string, connected: boolean}[]}} */
    const { viewers, players } = await load(path`/api/rooms/${follower.room.roomId}/presence`);
    fill(byId("audience"), tag(`${viewers.toLocaleString("en")} watching`));
    table.showConnections(new Map(players.map((player) => [player.playerId, player.connected])));
  });
  fill(byId("audience"));
}
