// A player's record against each opponent.

import { html } from "../games/draw.js";
import { path } from "./api.js";
import { playerLink } from "./avatar.js";
import { pagedList } from "./paged.js";
import { dataTable, emptyState } from "./widgets.js";
import { counted, houseName } from "./words.js";

/** @import { Column } from "./widgets.js" */

/** @typedef {{opponentId: string, name: string, wins: number, draws: number, losses: number}} Rival */

/**
 * @param {HTMLElement} container
 * @param {string} playerId
 * @param {HTMLSelectElement} game Picks one game, or all.
 */
export function showRivals(container, playerId, game) {
  /** @param {Rival} rival */
  const matchesLink = (rival) => {
    const played = rival.wins + rival.draws + rival.losses;
    const href = path`/matches?player=${playerId}&opponent=${rival.opponentId}&game=${game.value}`;
    return html("a", { href, "aria-label": `${counted(played, "match", "matches")} against ${nameOf(rival)}` }, played);
  };
  /** @type {Column<Rival>[]} */
  const columns = [
    { title: "Opponent", class: "name", cell: (rival) => playerLink(rival.opponentId, nameOf(rival)) },
    { title: "Played", cell: matchesLink },
    { title: "Won", cell: (rival) => rival.wins },
    { title: "Drawn", class: "optional", cell: (rival) => rival.draws },
    { title: "Lost", cell: (rival) => rival.losses },
    { title: "Balance", class: "optional", cell: balance },
  ];
  const rewind = pagedList(container, {
    url: () => path`/api/head-to-head?playerId=${playerId}&gameId=${game.value}`,
    field: "records",
    size: 8,
    draw: (rivals) => dataTable("Records by opponent", columns, rivals),
    empty: () => emptyState("No opponents yet", "A record begins with the first match against somebody."),
  });
  game.addEventListener("change", rewind);
}

/** @param {Rival} rival */
function nameOf({ opponentId, name }) {
  return opponentId.startsWith("house:") ? houseName(opponentId) : name;
}

/** @param {Rival} rival */
function balance({ wins, draws, losses }) {
  const parts = Object.entries({ good: wins, muted: draws, bad: losses });
  return html(
    "span",
    { class: "balance", "aria-hidden": true },
    parts.map(([tone, count]) => html("span", { class: tone, "--count": count })),
  );
}
