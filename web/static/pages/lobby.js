// The lobby: the tables, the queues and every finished match.

import { roomRows, showHistory } from "../lib/fixtures.js";
import { byId, fill } from "../lib/page.js";
import { counted } from "../lib/words.js";
import { watchLobby } from "../lobby/watch.js";
import { isInBettingWindow } from "../match/room.js";

watchLobby(12, (lobby) => {
  const waiting = lobby.rooms.filter((room) => room.status === "waiting" && !isInBettingWindow(room));
  byId("waiting-section").hidden = waiting.length === 0;
  fill(byId("waiting"), roomRows(waiting));
  byId("more").hidden = !lobby.more;
  fill(byId("more").children[0], `List all ${counted(lobby.total, "table")}`);
});
showHistory(byId("recent"), 10);
