// Finished matches, filtered. The form loads the page anew, so that the address holds the filters.

import { load, path } from "../lib/api.js";
import { resultRows } from "../lib/fixtures.js";
import { afterTyping } from "../lib/form.js";
import { byId, fill, query, subject, typed } from "../lib/page.js";
import { pagedList } from "../lib/paged.js";
import { emptyState } from "../lib/widgets.js";
import { capitalized, gameName, spelled } from "../lib/words.js";

const [game, outcome, cause] = ["game", "outcome", "cause"].map((id) => typed(id, HTMLSelectElement));
const exhibitions = typed("exhibitions", HTMLInputElement);
const causeName = (/** @type {string} */ reason) => capitalized(spelled(reason));

exhibitions.checked = query.has("exhibitions");
outcome.value = query.get("outcome") ?? "";
outcome.selectedIndex = Math.max(0, outcome.selectedIndex);
choose(game, gameName);
choose(cause, causeName);
for (const id of ["player", "opponent"]) {
  const input = typed(id, HTMLInputElement);
  input.value = query.get(id) ?? "";
  afterTyping(input, () => suggestNames(input.value));
}
showMatches();

/** @type {{reasons: string[]}} */
const { reasons } = await load("/api/history/reasons");
cause.append(...reasons.filter((each) => each !== query.get("cause")).map((each) => new Option(causeName(each), each)));

/**
 * Selects what the address asks for, and adds it if need be: matches outlast the plugin of their game.
 *
 * @param {HTMLSelectElement} select
 * @param {(value: string) => string} nameOf
 */
function choose(select, nameOf) {
  const value = query.get(select.name) ?? "";
  if (![...select.options].some((option) => option.value === value)) select.append(new Option(nameOf(value), value));
  select.value = value;
}

/** @param {string} text */
async function suggestNames(text) {
  /** @type {{players: {name: string}[]}} */
  const { players } = await load(path`/api/players?q=${text}&limit=8`).catch(() => ({ players: [] }));
  fill(byId("names"), ...players.map(({ name }) => new Option(name)));
}

function showMatches() {
  const problem = problemWithFilters();
  if (problem) return fill(byId("matches"), problem);
  // With an opponent alone, the outcome is still that of whoever played them.
  const reversed = { win: "loss", loss: "win" }[outcome.value] ?? outcome.value;
  const onlyOpponent = subject.opponentId && !subject.playerId;
  const filters = new URLSearchParams({
    playerId: subject.playerId || subject.opponentId,
    opponentId: onlyOpponent ? "" : subject.opponentId,
    outcome: onlyOpponent ? reversed : outcome.value,
    gameId: game.value,
    reason: cause.value,
    exhibitions: String(exhibitions.checked),
  });
  pagedList(byId("matches"), {
    url: () => `/api/history?${filters}`,
    field: "matches",
    size: 20,
    draw: (matches) => resultRows(matches, subject.playerId),
    empty: () => emptyState("No match fits", "Loosen a filter, or clear them all."),
  });
}

function problemWithFilters() {
  const { unknown, playerId, opponentId } = subject;
  if (unknown) return emptyState("There is no such player", `Nobody here is named ${unknown}.`);
  if (playerId && playerId === opponentId) return emptyState("That is one player", "Name another as the opponent.");
  if (outcome.value === "loss" && !playerId && !opponentId) return emptyState("Lost by whom?", "Name a player too.");
  return null;
}
