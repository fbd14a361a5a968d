// The hold'em table between two views. After an all-in the server deals the streets, pays the pot and deals the next
// hand before it sends another view, so these positions are worked out from what it announces.

/** @import { RoomEvent } from "../lib/types.js" */
/** @import { Outcome, View } from "../games/texas_holdem.js" */

/**
 * Returns the view after an event: the same object if the event changes nothing, and undefined once a new hand begins.
 *
 * @param {View} view
 * @param {RoomEvent} event
 * @param {number} seat The game's seat of whoever acted.
 * @returns {View | undefined}
 */
export function tableAfter(view, { type, payload }, seat) {
  const bets = view.bets.map(() => 0);
  if (type === "action_applied") return afterAction(view, payload, seat);
  switch (payload.name) {
    case "street_dealt":
      return { ...view, phase: payload.street, community: payload.community, bets, lastAction: null };
    case "hand_result":
      return { ...view, lastHand: payload, stacks: paidOut(view.stacks, payload), pot: 0, bets, lastAction: null };
    case "hand_started":
      return undefined;
    default:
      return view;
  }
}

/**
 * @param {View} view
 * @param {Pick<View, "pot" | "stacks" | "bets"> & {action: {type: string}}} applied
 * @param {number} seat
 */
function afterAction(view, { action, pot, stacks, bets }, seat) {
  const stillIn = stacks[seat] === 0 ? "all_in" : "active";
  const statuses = view.statuses.with(seat, action.type === "fold" ? "folded" : stillIn);
  return { ...view, pot, stacks, bets, statuses, lastAction: { ...action, seat } };
}

/**
 * @param {number[]} stacks
 * @param {Outcome} outcome
 */
function paidOut(stacks, { pots, returned }) {
  const payments = [...pots.flatMap(({ winners }) => winners), ...(returned ? [returned] : [])];
  return stacks.map((stack, seat) =>
    payments.reduce((sum, paid) => sum + (paid.seat === seat ? paid.amount : 0), stack),
  );
}
