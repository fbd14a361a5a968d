// Steps through a finished match. It needs only the stored events, so it works even if the game is gone.

import { loadRenderer } from "../games/index.js";
import { load, path } from "../lib/api.js";
import { byId, query, server, subject, typed } from "../lib/page.js";
import { copy } from "../lib/widgets.js";
import { nameAt } from "../lib/words.js";
import { showAbout } from "../match/about.js";
import { Playhead } from "../match/playhead.js";
import { rewound } from "../match/room.js";
import { Table } from "../match/table.js";
import { labelOf, Timeline } from "../match/timeline.js";

/** @import { Room } from "../lib/types.js" */

const timeline = new Timeline(rewound(subject));
// The result gives the seed exactly when the record is open.
const [renderer, hasHands] = await Promise.all([
  loadRenderer(subject.gameId),
  subject.result.seed ? readRecord() : readEvents(),
]);
const playhead = new Playhead(timeline, { paceMs: 800, onMove: show });
const table = new Table({ timeline, playhead }, renderer, { live: false });
const viewpoint = typed("viewpoint", HTMLSelectElement);
let addressTimer = 0;

if (hasHands) offerViewpoints();
byId("share").hidden = playhead.lastIndex === 0;
byId("share").addEventListener("click", () => copy(byId("share"), server.url + here()));
playhead.seek(query.has("move") ? timeline.find(query.get("move") ?? "") : playhead.lastIndex);
clearTimeout(addressTimer); // the address stays as it was given until the visitor moves
showAbout(subject);
// The replays of parlor view have no bets, and the module needs their panel as soon as it loads.
if (document.getElementById("bets")) {
  const { Bets } = await import("../match/bets.js");
  new Bets(subject);
}

/** Fills the timeline with every seat's secrets, and reports whether the game has any. */
async function readRecord() {
  const { events, secrets } = await load(path`/api/rooms/${subject.roomId}/record`);
  for (const { private: parts, ...event } of events) timeline.add(secrets ? { ...event, secrets: parts } : event);
  return Boolean(secrets);
}

/** Fills the timeline with what a spectator may see. */
async function readEvents() {
  for (let more = true; more; ) {
    const page = await load(path`/api/rooms/${subject.roomId}/events?sinceSeq=${timeline.room.sequence}`);
    for (const event of page.events) timeline.add(event);
    more = page.more;
  }
  return false;
}

function offerViewpoints() {
  const { players } = timeline.room;
  viewpoint.append(...players.map(({ seat }) => new Option(`As ${nameAt(players, seat)} saw it`, String(seat))));
  viewpoint.value = query.get("view") ?? "";
  viewpoint.value ||= "all";
  viewpoint.hidden = false;
  viewpoint.addEventListener("change", show);
}

/**
 * Returns a room with only the secrets that the chosen point of view has.
 *
 * @param {Room} room
 * @returns {Room}
 */
function fromViewpoint(room) {
  if (viewpoint.value === "all") return room;
  const seat = Number(viewpoint.value);
  const own = viewpoint.value === "spectator" ? undefined : { seat, state: room.seatViews?.[seat] };
  return { ...room, own, seatViews: undefined };
}

function show() {
  table.show(fromViewpoint(timeline.steps[playhead.index].room));
  // Delay the update of the URL, since browsers limit how often a page may call replaceState.
  clearTimeout(addressTimer);
  addressTimer = window.setTimeout(() => history.replaceState(null, "", here()), 350);
}

function here() {
  const view = viewpoint.value === "all" ? "" : `&view=${viewpoint.value}`;
  return `${location.pathname}?move=${labelOf(timeline.steps[playhead.index])}${view}`;
}
