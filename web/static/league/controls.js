// What a visitor can do in a league: enter, play and leave, or organise it.

import { html } from "../games/draw.js";
import { path } from "../lib/api.js";
import { onSubmit } from "../lib/form.js";
import { byId, fill, subject, typed } from "../lib/page.js";
import { ownId, pastedKey, post } from "./identity.js";
import { allMatches } from "./league.js";

/** @import { Entrant, League, Namer } from "./league.js" */

const [removable, replayable] = ["removable", "replayable"].map((id) => typed(id, HTMLSelectElement));

/** @type {Record<string, {route: () => string, question?: () => string}>} By the id of the button. */
const actions = {
  join: { route: () => "/join" },
  start: { route: () => "/start" },
  withdraw: { route: () => "/withdraw", question: () => "Leave this league? Once it has started, that is final." },
  remove: {
    route: () => path`/players/${removable.value}/remove`,
    question: () => `Remove ${removable.selectedOptions[0].text}? That is final.`,
  },
  replay: { route: () => path`/matches/${replayable.value}/replay` },
};

/** @param {() => Promise<unknown>} refresh Called after each change. */
export function wireControls(refresh) {
  byId("key").addEventListener("change", refresh);
  // Enter would press the form's first button, and so enter the key's holder in the league.
  byId("key").addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    refresh();
  });
  onSubmit(byId("controls"), async ({ submitter }) => {
    const { route, question } = actions[submitter?.id ?? "join"];
    if (question && !confirm(question())) return;
    await post(path`/api/leagues/${subject.leagueId}` + route());
    await refresh();
  });
}

/**
 * Whose a pasted key is stays unknown, so its holder is offered everything, and the server decides.
 *
 * @param {League} league
 * @param {League | undefined} own The excerpt for the remembered player.
 * @param {Namer} nameOf
 */
export function showControls(league, own, nameOf) {
  const { status, format, rounds, roundCount = 0 } = league;
  const entry = own?.standings[0];
  const hasRoundToPair = format === "swiss" && status === "running" && rounds.length < roundCount;
  const takesEntries = (status === "open" || hasRoundToPair) && league.playerCount < league.maxPlayers;
  const going = status !== "finished";
  const pasted = pastedKey() !== "";
  const organises = pasted || (league.createdBy !== undefined && league.createdBy === ownId());

  byId("joining").hidden = !takesEntries;
  byId("join").hidden = entry ? !(going && entry.status === "absent") : !takesEntries;
  fill(byId("join"), entry ? "I am back" : "Join");
  byId("naming").hidden = !takesEntries;
  byId("withdraw").hidden = !going || !(pasted || (entry && isIn(entry)));
  byId("start").hidden = !organises || status !== "open";
  fill(byId("entry"), ...(own && entry && going ? entryNotice(own, entry) : []));

  const players = league.standings.filter(isIn).map(({ playerId, name }) => new Option(name, playerId));
  offer(removable, organises && going ? players : []);
  const aborted = allMatches(league)
    .filter((match) => match.cancelled && !match.playedOn && format !== "knockout")
    .map((match) => new Option(`${match.matchId}: ${match.players.map(nameOf).join(", ")}`, match.matchId));
  offer(replayable, organises ? aborted : []);
}

/** @param {Entrant} entrant */
function isIn({ status }) {
  return status === "playing" || status === "absent";
}

/**
 * Changes the options of a list without moving the visitor's choice, and hides it if it has none.
 *
 * @param {HTMLSelectElement} list
 * @param {HTMLOptionElement[]} options
 */
function offer(list, options) {
  const chosen = list.value;
  fill(list, ...options.toSorted((a, b) => a.text.localeCompare(b.text)));
  if (options.some((option) => option.value === chosen)) list.value = chosen;
  list.closest(".action")?.toggleAttribute("hidden", options.length === 0);
}

/**
 * @param {League} own
 * @param {Entrant} entry
 */
function entryNotice(own, entry) {
  const roomId = allMatches(own).find((match) => match.status !== "finished" && match.roomId)?.roomId;
  if (roomId && isIn(entry)) {
    return ["Your match is ready. ", html("a", { href: path`/play/${roomId}` }, "Go to your seat")];
  }
  const notices = {
    playing: "You are in. Keep this page open: it shows your seat when your match is ready.",
    absent: "You missed two matches running, so you forfeit at once until you are back.",
    eliminated: "You have been knocked out.",
    withdrawn: "You have withdrawn.",
    removed: "The organiser has removed you.",
  };
  return [notices[entry.status]];
}
