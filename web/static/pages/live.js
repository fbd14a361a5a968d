// Watches a match as it is played.

import { loadRenderer } from "../games/index.js";
import { byId, subject } from "../lib/page.js";
import { Follower } from "../match/follow.js";
import { Table } from "../match/table.js";

const renderer = await loadRenderer(subject.gameId);
const table = new Table(subject, renderer, { live: true });
const follower = new Follower(subject, { describe: renderer.describe, onChange: show });
show();

function show() {
  const { room } = follower;
  table.show(room);
  byId("replay").hidden = byId("next").hidden = !room.result;
}
