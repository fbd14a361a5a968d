// Finds players by name, as the visitor types.

import { html } from "../games/draw.js";
import { path } from "../lib/api.js";
import { playerLink } from "../lib/avatar.js";
import { afterTyping } from "../lib/form.js";
import { byId, query, typed } from "../lib/page.js";
import { pagedList } from "../lib/paged.js";
import { fromNow } from "../lib/time.js";
import { emptyState } from "../lib/widgets.js";

const search = typed("q", HTMLInputElement);
search.value = (query.get("q") ?? "").slice(0, search.maxLength);

const rewind = pagedList(byId("players"), {
  url: () => path`/api/players?q=${search.value}`,
  field: "players",
  size: 25,
  draw: (players) => html("ul", { class: "rows" }, players.map(playerRow)),
  empty: () =>
    search.value.trim()
      ? emptyState("Nobody has such a name", "Try a shorter part of it.")
      : emptyState("Nobody has registered yet", html("a", { href: "/agents" }, "Connect a bot"), " to be the first."),
});

byId("search").addEventListener("submit", (event) => event.preventDefault());
afterTyping(search, () => {
  history.replaceState(null, "", search.value ? path`?q=${search.value}` : location.pathname);
  rewind();
});

/** @param {{playerId: string, name: string, createdAt: string}} player */
function playerRow({ playerId, name, createdAt }) {
  return html("li", null, playerLink(playerId, name), html("small", { class: "muted" }, "Joined ", fromNow(createdAt)));
}
