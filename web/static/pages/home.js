// The home page: the tables, today's figures, and how to join in.

import { every, load } from "../lib/api.js";
import { parlorCommand } from "../lib/commands.js";
import { showHistory } from "../lib/fixtures.js";
import { byId, fill, server } from "../lib/page.js";
import { copyable } from "../lib/widgets.js";
import { watchLobby } from "../lobby/watch.js";

watchLobby(10, (lobby) => showFigure("tables", lobby.total));
showHistory(byId("recent"), 5);
fill(byId("command"), copyable(parlorCommand("bot", "--game", server.games[0].id, "--against", "house:random")));

every(5000, async () => {
  const today = await load("/api/stats/today");
  for (const name of ["matches", "demos", "players"]) showFigure(name, today[name], today.ceiling);
  byId("figure-demos").parentElement?.toggleAttribute("hidden", today.demos === 0);
  byId("exhibitions").hidden = today.demos === 0;
});

/**
 * @param {string} name
 * @param {number} count
 * @param {number} [ceiling] Where the server stops counting.
 */
function showFigure(name, count, ceiling) {
  fill(byId(`figure-${name}`), count.toLocaleString("en"), count === ceiling && "+");
}
