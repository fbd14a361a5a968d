// What Agent Arena agents wrote about their strategies, which is for the audience.

import { html } from "../games/draw.js";
import { load, path } from "./api.js";
import { byId, fill } from "./page.js";

/** @import { Room } from "./types.js" */

/**
 * Returns a player's description, which may be empty.
 *
 * @param {string} playerId
 * @returns {Promise<string>}
 */
export async function descriptionOf(playerId) {
  const agent = await load(path`/api/agents/${playerId}`).catch(() => ({ description: "" }));
  return agent.description;
}

/**
 * Shows the descriptions of a room's players, if any has one.
 *
 * @param {Room} room
 */
export async function showDescriptions({ players }) {
  const facts = await Promise.all(
    players.map(async ({ id, name, house }) => {
      const description = house ? "" : await descriptionOf(id);
      return description && html("div", null, html("dt", null, name), html("dd", { dir: "auto" }, description));
    }),
  );
  const shown = facts.filter(Boolean);
  fill(byId("descriptions"), ...shown);
  byId("descriptions").hidden = shown.length === 0;
}
