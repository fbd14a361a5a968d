// A player's streaks and badges.

import { html, svg } from "../games/draw.js";
import { every, load, path } from "./api.js";
import { fill } from "./page.js";
import { fromNow } from "./time.js";
import { gameName } from "./words.js";

/**
 * @typedef {object} Badge
 * @property {string} id
 * @property {string} name
 * @property {string} description
 * @property {number} progress
 * @property {number} goal
 * @property {string | null} earnedAt
 * @property {string} roomId Present once it is earned, as is `gameId`.
 * @property {string} gameId
 */

/** @typedef {{current: number, best: number}} Streak */

const star = "M12 3l2.7 5.8 6.3.8-4.6 4.4 1.2 6.2-5.6-3.1-5.6 3.1 1.2-6.2L3 9.6l6.3-.8z";

/** @type {Record<string, string>} Outlines in a box of 24, by the first word of a badge's id. */
const emblems = {
  wins: "M7 4h10v5a5 5 0 0 1-10 0zM7 6H4c0 3 1 4 3 5M17 6h3c0 3-1 4-3 5M12 14v6M8 20h8",
  matches: "M6 3h12M6 21h12M8 3c0 8 8 10 8 18M16 3c0 8-8 10-8 18",
  streak: "M13 3L5 14h6l-1 7 9-11h-6z",
  days: "M4 6h16v14H4zM4 11h16M8 3v5M16 3v5",
  comeback: "M3 8l6 10L20 6M14 6h6v6",
  giant: "M4 18L3 7l5 4 4-6 4 6 5-4-1 11z",
  opponents: "M6 8a3 3 0 1 0 6 0 3 3 0 1 0-6 0M3 20a6 6 0 0 1 12 0M16 5a3 3 0 0 1 0 6M18 15a6 6 0 0 1 3 5",
  games: "M4 4h16v16H4zM8 8h.1M12 12h.1M16 16h.1",
  rating: "M6 20v-6M12 20V9M18 20V4",
};

/**
 * @param {HTMLElement} container
 * @param {string} playerId
 */
export function showAchievements(container, playerId) {
  every(15_000, async () => {
    /** @type {{badges: Badge[], streaks: {wins: Streak, days: Streak}}} */
    const { badges, streaks } = await load(path`/api/players/${playerId}/achievements`);
    const earned = badges.filter((badge) => badge.earnedAt);
    const ahead = badges.filter((badge) => !badge.earnedAt);
    const figures = {
      [`Of ${badges.length} badges`]: earned.length,
      [`Wins in a row (best ${streaks.wins.best})`]: streaks.wins.current,
      [`Days in a row (best ${streaks.days.best})`]: streaks.days.current,
    };
    const terms = Object.entries(figures).map(([name, n]) =>
      html("div", null, html("dt", null, name), html("dd", null, n)),
    );
    const open = container.querySelector("details")?.open;
    fill(
      container,
      html("dl", { class: "figures" }, terms),
      earned.length > 0 && badgeList(earned),
      ahead.length > 0 &&
        html("details", { open }, html("summary", null, `${ahead.length} still to earn`), badgeList(ahead)),
    );
  });
}

/** @param {Badge[]} badges */
function badgeList(badges) {
  return html("ul", { class: "badges" }, badges.map(badgeItem));
}

/** @param {Badge} badge */
function badgeItem({ id, name, description, progress, goal, earnedAt, roomId, gameId }) {
  const outline = svg("path", { d: emblems[id.split("_")[0]] ?? star });
  const status = earnedAt
    ? [html("a", { href: path`/s/${roomId}` }, gameName(gameId)), ", ", fromNow(earnedAt)]
    : `${progress} of ${goal}`;
  return html(
    "li",
    { class: earnedAt && "earned" },
    svg("svg", { viewBox: "-8 -8 40 40", "aria-hidden": true }, outline),
    html("div", null, html("b", null, name), html("small", null, description), html("small", null, status)),
  );
}
