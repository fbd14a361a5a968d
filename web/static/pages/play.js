// The form with which a person starts a match: the game, the opponents and the seat.

import { html, range } from "../games/draw.js";
import { accountOrRegister, forgetIfUnknown, showAccount } from "../lib/account.js";
import { call, load, path } from "../lib/api.js";
import { roomRows } from "../lib/fixtures.js";
import { onSubmit } from "../lib/form.js";
import { recall } from "../lib/memory.js";
import { byId, fill, query, server, typed } from "../lib/page.js";
import { capitalized, houseName } from "../lib/words.js";

/** @import { Account } from "../lib/memory.js" */

/**
 * @typedef {{name: string, description?: string, default: number, min: number, max: number, integer?: boolean}} Rule
 * @typedef {{id: string, minPlayers: number, maxPlayers: number, houseBots: string[], options: Rule[]}} Game
 */

const thinkingSec = 600;
/** @type {Record<string, Record<string, number>>} Replaces a game's default timers with ones that suit a person. */
const humanPace = { rps: { commitSec: thinkingSec, intervalSec: 2 } };
const ownBot = "";
/** These opponents leave one seat, or all the others, open for whoever follows the link. */
const [friend, friends] = ["friend", "friends"];

const form = typed("table", HTMLFormElement);
const [opponent, seats, seat] = ["opponent", "seats", "seat"].map((id) => typed(id, HTMLSelectElement));
const bot = typed("bot", HTMLInputElement);
const gameChoice = /** @type {RadioNodeList} */ (form.elements.namedItem("game"));

const remembered = recall("account");
showAccount();

/** @type {{games: Game[]}} */
const { games } = await load("/api/games");
gameChoice.value ||= (games.find((game) => game.id === query.get("game")) ?? games[0]).id;
showGame();

byId("games").addEventListener("change", showGame);
opponent.addEventListener("change", showOpponent);
seats.addEventListener("change", showSeats);
byId("forget").addEventListener("click", () => {
  if (!recall("account")) byId("unfinished-section").hidden = true;
});
onSubmit(form, start);
byId("start").removeAttribute("disabled");
if (remembered) showUnfinished(remembered);

function chosenGame() {
  return games.find((game) => game.id === gameChoice.value) ?? games[0];
}

/** @param {Account} player */
async function showUnfinished({ apiKey }) {
  try {
    const { rooms } = await load("/api/rooms", { key: apiKey });
    fill(byId("unfinished"), roomRows(rooms, "play"));
    byId("unfinished-section").hidden = rooms.length === 0;
  } catch (error) {
    forgetIfUnknown(error);
  }
}

function showGame() {
  const game = chosenGame();
  opponent.replaceChildren(
    ...game.houseBots.map((id) => new Option(houseName(id), id)),
    ...(game.maxPlayers > 1 ? [new Option("A friend, by link", friend)] : []),
    ...(game.maxPlayers > 2 ? [new Option("Friends in every seat, by link", friends)] : []),
    new Option("A bot of my own", ownBot),
  );
  opponent.value = game.houseBots.find((id) => id === "house:random") ?? game.houseBots[0];
  const counts = range(game.maxPlayers + 1).slice(game.minPlayers);
  seats.replaceChildren(...counts.map((count) => new Option(String(count))));
  byId("seats-field").hidden = counts.length === 1;
  byId("rules").replaceChildren(...game.options.map((rule) => ruleField(rule, humanPace[game.id]?.[rule.name])));
  byId("rules-section").hidden = game.options.length === 0;
  showOpponent();
  showSeats();
}

function showOpponent() {
  byId("bot-field").hidden = bot.disabled = opponent.value !== ownBot;
  // Open seats are the last ones, so whoever sends the link sits first.
  byId("seat-field").hidden = isByLink();
  fill(byId("start"), isByLink() ? "Get a link to share" : "Start the match");
}

function isByLink() {
  return opponent.value === friend || opponent.value === friends;
}

function showSeats() {
  const sides = server.games.find((game) => game.id === chosenGame().id)?.sides ?? [];
  const options = range(Number(seats.value)).map((index) => {
    const [side] = Object.values(sides[index] ?? {});
    return new Option(side ? capitalized(side) : `Seat ${index + 1}`, String(index));
  });
  seat.replaceChildren(...options);
}

/**
 * @param {Rule} rule
 * @param {number} value
 */
function ruleField(rule, value = rule.default) {
  const { min, max, integer, description } = rule;
  const id = `rule-${rule.name}`;
  return html(
    "div",
    { class: "field" },
    html("label", { for: id }, description || rule.name, rule.name.endsWith("Sec") && " (seconds)"),
    html("input", {
      id,
      "data-rule": rule.name,
      type: "number",
      required: true,
      min,
      max,
      step: integer ? 1 : "any",
      value,
    }),
  );
}

/**
 * Lists the players in seat order. House bots take the seats that a friend or the person's own bot leaves over.
 *
 * @param {string} playerId
 */
function seating(playerId) {
  const extras = range(Number(seats.value) - 2).map(() => "house:random");
  if (opponent.value === friends) return [playerId];
  if (opponent.value === friend) return [playerId, ...extras];
  const others =
    opponent.value === ownBot
      ? [bot.value.trim(), ...extras]
      : range(Number(seats.value) - 1).map(() => opponent.value);
  return others.toSpliced(Number(seat.value), 0, playerId);
}

async function start() {
  const account = await accountOrRegister();
  const terms = { seats: Number(seats.value), turnSec: thinkingSec, readySec: thinkingSec, rated: false };
  const rules = [...byId("rules").querySelectorAll("input")].map((input) => [input.dataset.rule, input.valueAsNumber]);
  const { room } = await call("/api/rooms", {
    key: account.apiKey,
    body: {
      gameId: chosenGame().id,
      players: seating(account.playerId),
      options: { ...Object.fromEntries(rules), ...terms },
    },
  });
  location.assign(path`/play/${room.roomId}`);
}
