// Watches a match as it is played.

import { loadRenderer } from "../games/index.js";
import { byId, subject } from "../lib/page.js";
import { showAudience } from "../match/audience.js";
import { Follower } from "../match/follow.js";
import { Table } from "../match/table.js";
import { Votes } from "../match/votes.js";

const renderer = await loadRenderer(subject.gameId);
const table = new Table(subject, renderer, { live: true });
const votes = subject.gameId === "rps" ? new Votes(subject) : undefined;
const follower = new Follower(subject, { describe: renderer.describe, onChange: show });
show();
showAudience(follower, table);

function show() {
  const { room } = follower;
  table.show(room);
  votes?.show(room);
  byId("replay").hidden = byId("next").hidden = !room.result;
}
