// Steps through a finished match. It needs only the stored events, so it works even if the game is gone.

import { loadRenderer } from "../games/index.js";
import { load, path } from "../lib/api.js";
import { byId, fill, query, server, subject, typed } from "../lib/page.js";
import { copy } from "../lib/widgets.js";
import { MoveList } from "../match/moves.js";
import { Table } from "../match/table.js";
import { labelOf, Timeline } from "../match/timeline.js";

const stepMs = 800;

const renderer = await loadRenderer(subject.gameId);
const timeline = new Timeline(subject, renderer.describe);
for (let more = true; more; ) {
  const page = await load(path`/api/rooms/${subject.roomId}/events?sinceSeq=${timeline.sequence}`);
  for (const event of page.events) timeline.add(event);
  more = page.more;
}

const table = new Table(subject, renderer, { live: false });
const moves = new MoveList(byId("moves"), (entry) => `?move=${entry.number}`);
const slider = typed("slider", HTMLInputElement);
const lastIndex = timeline.steps.length - 1;
let index = 0;
let autoplayTimer = 0;
let addressTimer = 0;

byId("transport").hidden = byId("share").hidden = lastIndex === 0;
slider.max = String(lastIndex);
show(query.has("move") ? timeline.find(query.get("move") ?? "") : lastIndex);

/** @param {number} wanted */
function show(wanted) {
  index = Math.min(Math.max(wanted, 0), lastIndex);
  const step = timeline.steps[index];
  table.show(step.room);
  moves.show(timeline.entries, step.entry);
  slider.value = String(index);
  slider.ariaValueText = `Move ${step.move} of ${timeline.moves}`;
  fill(byId("position"), `${step.move} / ${timeline.moves}`);
}

function here() {
  return `${location.pathname}?move=${labelOf(timeline.steps[index])}`;
}

/**
 * @param {number} wanted
 * @param {boolean} [playOn]
 */
function go(wanted, playOn = false) {
  show(wanted);
  clearTimeout(autoplayTimer);
  const wait = stepMs / Number(typed("speed", HTMLSelectElement).value);
  autoplayTimer = playOn && index < lastIndex ? window.setTimeout(() => go(index + 1, true), wait) : 0;
  byId("autoplay").ariaPressed = String(autoplayTimer !== 0);
  // Delay the update of the URL, since browsers limit how often a page may call replaceState.
  clearTimeout(addressTimer);
  addressTimer = window.setTimeout(() => history.replaceState(null, "", here()), 350);
}

const controls = [
  { id: "first", key: "Home", run: () => go(0) },
  { id: "back", key: "ArrowLeft", run: () => go(index - 1) },
  { id: "autoplay", key: " ", run: () => (autoplayTimer ? go(index) : go(index === lastIndex ? 0 : index + 1, true)) },
  { id: "forward", key: "ArrowRight", run: () => go(index + 1) },
  { id: "last", key: "End", run: () => go(lastIndex) },
];
for (const { id, run } of controls) byId(id).addEventListener("click", run);

document.addEventListener("keydown", (event) => {
  const control = controls.find(({ key }) => key === event.key);
  const hasOwnUse = document.activeElement?.matches(event.key === " " ? "button, select" : "select");
  if (!control || hasOwnUse || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  control.run();
});
slider.addEventListener("input", () => go(slider.valueAsNumber));
byId("share").addEventListener("click", () => copy(byId("share"), server.url + here()));
byId("moves").addEventListener("click", (event) => {
  const link = event.target instanceof Element && event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(timeline.find(new URLSearchParams(link.search).get("move") ?? ""));
});
