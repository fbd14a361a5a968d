// Plays a match as the account that this browser remembers.

import { html } from "../games/draw.js";
import { loadRenderer } from "../games/index.js";
import { load, path, Refusal } from "../lib/api.js";
import { parlorCommand } from "../lib/commands.js";
import { showProblem } from "../lib/form.js";
import { recall } from "../lib/memory.js";
import { byId, fill, server, subject } from "../lib/page.js";
import { copyable } from "../lib/widgets.js";
import { showAudience } from "../match/audience.js";
import { Follower } from "../match/follow.js";
import { Table } from "../match/table.js";

/** @import { Room } from "../lib/types.js" */

const account = recall("account");
/** @type {Room} */
const { roomId, gameId, players } = subject;
const renderer = await loadRenderer(gameId);
const seat = players.findIndex((player) => player.id === account?.playerId);
if (seat < 0) await watchInstead();

const follower = new Follower(subject, { onChange: show, onAnswer, address, seat });
const table = new Table(follower, renderer, { live: true });
/** The turn for which an action has been sent. It is reset if the action is refused or the connection drops. */
let answered = 0;

/** Whether this connection has sent `ready`. A refusal, such as at the limit on rooms, would only be repeated. */
let saidReady = false;
show();
showAudience(follower, table);

byId("resign").addEventListener("click", () => {
  if (confirm("Give up this match?")) follower.socket.send({ type: "resign", roomId });
});

/** @returns {Promise<never>} */
function watchInstead() {
  // A host may well share this page's own address in place of the link.
  const seatIsOpen = subject.status === "waiting" && players.length < subject.options.seats;
  const isSeated = players.some((player) => player.id === account?.playerId);
  location.replace(seatIsOpen && !isSeated ? path`/join/${roomId}` : path`/live/${roomId}`);
  return new Promise(() => {});
}

/** Each connection gets a fresh token, since a match can last longer than a token. */
async function address() {
  const { token } = await load("/api/auth/token", { key: account?.apiKey, body: {} }).catch(watchInstead);
  return path`/ws?token=${token}`;
}

function show() {
  const { room, current } = follower;
  // After a lost connection, the next snapshot tells whether the move arrived.
  if (!current) answered = 0;
  const mayAct = current && follower.playhead.atEnd && answered !== room.turn;
  table.show(follower.shown, mayAct ? act : undefined);
  byId("resign").hidden = !current || Boolean(room.result);
  byId("again").hidden = byId("replay").hidden = !follower.over;
  showInvitation(room);
  const unready = room.status === "waiting" && room.own && !room.players[room.own.seat].ready;
  if (!current) saidReady = false;
  else if (unready && !saidReady) saidReady = follower.socket.send({ type: "ready", roomId });
}

/** @param {unknown} action */
function act(action) {
  const { turn } = follower.room;
  if (follower.socket.send({ type: "play_action", roomId, action, turn, actionId: `page-${Date.now()}` }))
    answered = turn;
  showProblem();
  show();
}

/** @param {{accepted?: boolean, message?: string, reason?: string}} answer An ack or an error. */
function onAnswer({ accepted, message, reason }) {
  if (accepted) return;
  answered = 0;
  showProblem(new Refusal(400, message ?? reason ?? "that was refused"));
  show();
}

/** @param {Room} room */
function showInvitation(room) {
  const advice = room.status === "waiting" ? howToFillSeats(room) : [];
  byId("invitation").hidden = advice.length === 0;
  fill(byId("invitation"), ...advice);
}

/** @param {Room} room */
function howToFillSeats({ players, options }) {
  if (players.length < options.seats) {
    return [
      html("p", null, "Send this link to a friend. The match begins when every seat is taken."),
      copyable(server.url + path`/join/${roomId}`),
    ];
  }
  const invited = players.find((player) => !player.accepted && player.id !== account?.playerId);
  if (!invited) return [];
  return [
    html("p", null, `${invited.name} has yet to accept. With its key in place of KEY, this command does:`),
    copyable(parlorCommand("bot", "--key", "KEY", "--game", gameId, "--accept-from", account?.name ?? "")),
  ];
}
