// The lobby: the tables, the queues and every finished match.

import { showHistory } from "../lib/fixtures.js";
import { byId, fill } from "../lib/page.js";
import { counted } from "../lib/words.js";
import { watchLobby } from "../lobby/watch.js";

watchLobby((lobby) => {
  byId("more").hidden = !lobby.more;
  fill(byId("more").children[0], `List all ${counted(lobby.total, "table")}`);
});
showHistory(byId("recent"), 10);
