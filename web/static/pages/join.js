// Offers an open seat to whoever has followed a shared link. Nothing happens until they accept, since chat
// programs open links by themselves.

import { accountOrRegister, forgetIfUnknown, showAccount } from "../lib/account.js";
import { call, load, path } from "../lib/api.js";
import { onSubmit } from "../lib/form.js";
import { recall } from "../lib/memory.js";
import { byId, fill, subject } from "../lib/page.js";
import { tag } from "../lib/widgets.js";
import { gameName, joined, nameAt } from "../lib/words.js";
import { termsOf } from "../match/status.js";

/** @import { Room } from "../lib/types.js" */

/** @type {Room} */
const { roomId, gameId, status, players, options } = subject;
const remembered = recall("account");

if (players.some((player) => player.id === remembered?.playerId)) location.replace(path`/play/${roomId}`);
else if (status !== "waiting" || players.length === options.seats) location.replace(path`/matches/${roomId}`);
else await offerSeat();

async function offerSeat() {
  const hosts = joined(players.map(({ seat }) => nameAt(players, seat)));
  fill(byId("invitation"), `A seat is open for ${gameName(gameId)}${hosts && ` with ${hosts}`}.`);
  fill(byId("terms"), ...termsOf(subject).map(tag));
  showAccount();
  if (remembered) await load("/api/rooms", { key: remembered.apiKey }).catch(forgetIfUnknown);
  onSubmit(byId("join"), async () => {
    const { apiKey } = await accountOrRegister();
    await call("/api/rooms/join", { key: apiKey, body: { roomId } });
    location.assign(path`/play/${roomId}`);
  });
  byId("sit").removeAttribute("disabled");
}
