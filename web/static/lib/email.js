// A player's email address, in words.

/** @typedef {{verified: boolean, address?: string, pending?: string, delivery?: keyof typeof deliveries}} EmailStatus */

const deliveries = {
  queued: (/** @type {string} */ to) => `A link is on its way to ${to}. Open it to verify the address.`,
  sent: (/** @type {string} */ to) => `A link was sent to ${to}. Open it to verify the address.`,
  failed: (/** @type {string} */ to) => `The mail to ${to} could not be delivered.`,
  unsent: (/** @type {string} */ to) => `${to} is not verified, and needs a new link.`,
};

/** @param {EmailStatus} status */
export function emailStatusText({ address, pending, delivery }) {
  const sentences = [address && `${address} is verified.`, pending && deliveries[delivery ?? "unsent"](pending)];
  return sentences.filter(Boolean).join(" ") || "No address has been given.";
}
