// Watches a match as it is played.

import { loadRenderer } from "../games/index.js";
import { path } from "../lib/api.js";
import { showDescriptions } from "../lib/description.js";
import { byId, server, subject } from "../lib/page.js";
import { copy } from "../lib/widgets.js";
import { showAudience } from "../match/audience.js";
import { Bets } from "../match/bets.js";
import { Follower } from "../match/follow.js";
import { Table } from "../match/table.js";
import { Votes } from "../match/votes.js";

const renderer = await loadRenderer(subject.gameId);
const follower = new Follower(subject, { onChange: show });
const table = new Table(follower, renderer, { live: true });
const votes = subject.gameId === "rps" ? new Votes(subject) : undefined;
const bets = new Bets(subject);
show();
showAudience(follower, table);
byId("share").addEventListener("click", () => copy(byId("share"), server.url + path`/s/${subject.roomId}`));
if (subject.gameId === "rps") showDescriptions(subject);

function show() {
  table.show(follower.shown);
  votes?.show(follower.room);
  bets.show(follower.over ? follower.room : follower.shown);
  byId("replay").hidden = byId("next").hidden = !follower.over;
}
