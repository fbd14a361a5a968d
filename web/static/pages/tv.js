// Shows the best match there is, and then the next, for as long as the page is open.

import { html } from "../games/draw.js";
import { call, path, pause, untilVisible } from "../lib/api.js";
import { playerLink } from "../lib/avatar.js";
import { fixture } from "../lib/fixtures.js";
import { byId, fill, query } from "../lib/page.js";
import { emptyState, tag } from "../lib/widgets.js";
import { counted, gameName, lineup, nameAt } from "../lib/words.js";
import { stageOf, termsOf } from "../match/status.js";
import { Guide, tiers } from "../tv/guide.js";
import { showOnScreen } from "../tv/screen.js";

/** @import { Room } from "../lib/types.js" */
/** @import { Pool } from "../match/bets.js" */
/** @import { Listing } from "../tv/guide.js" */

const paceMs = 800;
const resultMs = 4000;
const lookAroundMs = 3000;
/** After this long with nothing new on the board, any match that has not been shown is better. */
const patienceMs = 20_000;

const gameId = query.get("game") ?? "";
const guide = new Guide(gameId);
for (const link of byId("channels").querySelectorAll("a")) link.ariaCurrent = String(link.dataset.game === gameId);

/** @type {Listing | undefined} */
let successor;
for (;;) {
  await untilVisible();
  const listings = await guide.listings();
  const chosen = successor ?? listings[0];
  showUpcoming(listings.filter(({ match }) => match.roomId !== chosen.match.roomId));
  if (chosen) successor = await broadcast(chosen);
  else await showNothing();
}

function showNothing() {
  const play = html("a", { href: path`/play?game=${gameId}` }, "Take a seat");
  const title = gameId ? `Nobody is playing ${gameName(gameId)}` : "Nothing is on";
  fill(byId("screen"), emptyState(title, "The next match appears here by itself. ", play, ", and it will be yours."));
  fill(byId("billing"));
  return pause(lookAroundMs);
}

/** @param {Listing[]} listings */
function showUpcoming(listings) {
  const rows = listings.slice(0, 3).map(({ match }) => {
    const detail = `${gameName(match.gameId)} · ${match.result ? "replay" : "live"}`;
    return fixture(path`/matches/${match.roomId}`, lineup(match), detail);
  });
  fill(byId("upcoming"), ...rows);
  byId("coming").hidden = rows.length === 0;
}

/**
 * Shows a match until it ends, the viewer skips it, or it should give way to a better one.
 *
 * @param {Listing} listing
 * @returns {Promise<Listing | undefined>} The match that it gave way to, if any.
 */
async function broadcast(listing) {
  guide.markShown(listing);
  // The match may have been cleared away since it was listed.
  const route = path`/api/rooms/${listing.match.roomId}`;
  const [found, pools] = await Promise.all([call(route).catch(() => null), closedPools(route)]);
  if (!found) return pause(lookAroundMs).then(() => undefined);

  const over = new AbortController();
  const ended = new Promise((resolve) => over.signal.addEventListener("abort", resolve));
  let changedAt = Date.now();
  const table = await showOnScreen(byId("screen"), found.room, {
    fromStart: Boolean(found.room.result),
    paceMs,
    onShow(room) {
      changedAt = Date.now();
      showBilling(room, listing, pools, Boolean(found.room.result));
    },
    onEnd: () => pause(resultMs).then(() => over.abort()),
  });
  byId("skip").addEventListener("click", () => over.abort(), { signal: over.signal });

  /** @type {Listing | undefined} */
  let better;
  while (!over.signal.aborted) {
    await Promise.race([ended, pause(lookAroundMs)]);
    await untilVisible();
    if (over.signal.aborted) break;
    const others = (await guide.listings()).filter(({ match }) => match.roomId !== listing.match.roomId);
    showUpcoming(others);
    better = others.find((other) => displaces(other, listing, Date.now() - changedAt));
    if (better) over.abort();
  }
  table.close();
  // A match between slow thinkers gets its place back when it moves again.
  if (better && !found.room.result) guide.markUnshown(listing);
  return better;
}

/**
 * Returns a started match's pools by seat, which no longer change. There are none if nobody bet, or if they cannot be
 * read: the match is worth showing without them.
 *
 * @param {string} route The room's.
 * @returns {Promise<Pool[]>}
 */
async function closedPools(route) {
  const market = await call(`${route}/bets`).catch(() => null);
  return market?.total > 0 ? market.pools : [];
}

/** @param {Pool} pool */
function oddsOf({ amount, odds }) {
  const text = odds === null ? "No bets" : `${counted(amount, "point")} bet · ×${odds.toFixed(2)}`;
  return html("small", { class: "odds muted" }, text);
}

/**
 * A contest is watched to its end unless it stalls. Anything else only fills the time until there is one.
 *
 * @param {Listing} other
 * @param {Listing} current
 * @param {number} stillMs How long the current board has gone unchanged.
 */
function displaces(other, current, stillMs) {
  if (other.tier === tiers.idle) return false;
  if (stillMs > patienceMs) return guide.isNew(other) || !other.match.result;
  return guide.isNew(other) && other.tier <= tiers.justEnded && current.tier > tiers.justEnded;
}

/**
 * @param {Room} room
 * @param {Listing} listing
 * @param {Pool[]} pools
 * @param {boolean} replayed
 */
function showBilling(room, { ratings }, pools, replayed) {
  const seats = room.players.map(({ id, seat }) => {
    const standing = ratings.get(id);
    return html(
      "li",
      { "aria-current": room.seats.includes(seat) },
      playerLink(id, nameAt(room.players, seat)),
      standing && html("span", { class: "muted" }, standing.rating, standing.provisional && "?"),
      pools[seat] && oddsOf(pools[seat]),
    );
  });
  const parts = [
    html("h2", null, html("a", { href: path`/games/${room.gameId}` }, gameName(room.gameId))),
    html("p", { class: "tags" }, replayed ? tag("Replay") : stageOf(room), termsOf(room).map(tag)),
    html("ol", { class: "panel rows", "aria-label": "Players" }, seats),
    html("p", null, html("a", { href: path`/matches/${room.roomId}` }, "Open this match, with its moves")),
  ];
  // Only a part that has changed is replaced, so that a link elsewhere keeps the focus.
  const billing = byId("billing");
  if (billing.children.length === 0) billing.append(...parts);
  else for (const [index, part] of parts.entries()) fill(billing.children[index], ...part.children);
}
