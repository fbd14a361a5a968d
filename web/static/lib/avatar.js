// A player's badge and link.

import { html, range, svg } from "../games/draw.js";
import { path } from "./api.js";

/**
 * Draws a symmetric pattern that the player's id decides, so that it is the same on every page.
 *
 * @param {string} playerId
 */
export function avatar(playerId) {
  const hash =
    [...playerId].reduce((sum, char) => Math.imul(sum ^ char.charCodeAt(0), 16_777_619), 2_166_136_261) >>> 0;
  const cells = range(25)
    .map((cell) => ({ x: cell % 5, y: Math.floor(cell / 5) }))
    .filter(({ x, y }) => (x === 2 && y === 2) || (hash >> (12 + y * 3 + Math.abs(x - 2))) & 1);
  return svg(
    "svg",
    { class: "avatar", viewBox: "-1.5 -1.5 8 8", "aria-hidden": true, "--hue": hash % 360 },
    svg("path", { d: cells.map(({ x, y }) => `M${x} ${y}h1v1h-1z`).join("") }),
  );
}

/**
 * @param {string} playerId
 * @param {string} name
 * @param {Node | null} [badge]
 */
export function playerLink(playerId, name, badge = avatar(playerId)) {
  return html("a", { class: "who", href: path`/players/${playerId}` }, badge, html("bdi", null, name));
}
