// Matches to come, being played and just ended.

import { path } from "../lib/api.js";
import { noResults, resultRows, roomRows } from "../lib/fixtures.js";
import { byId, query, typed } from "../lib/page.js";
import { pagedList } from "../lib/paged.js";
import { emptyState } from "../lib/widgets.js";

const game = typed("game", HTMLSelectElement);
game.value = query.get("game") ?? "";
game.selectedIndex = Math.max(0, game.selectedIndex);

const lists = [
  {
    field: "scheduled",
    draw: roomRows,
    empty: () => emptyState("Nothing is booked", "Matches that wait for their hour, or for a player, appear here."),
  },
  { field: "live", draw: roomRows, empty: () => emptyState("Nothing is on", "Matches appear here as they begin.") },
];
const url = () => path`/api/schedule?gameId=${game.value}`;
const rewinds = lists.map((list) => pagedList(byId(list.field), { ...list, url, size: 10 }));
rewinds.push(
  pagedList(byId("recent"), {
    url: () => path`/api/history?gameId=${game.value}&exhibitions=false`,
    field: "matches",
    size: 10,
    draw: resultRows,
    empty: noResults,
  }),
);

game.addEventListener("change", () => {
  history.replaceState(null, "", game.value ? path`?game=${game.value}` : location.pathname);
  for (const rewind of rewinds) rewind();
});
