/** @import { Error as Refusal } from "./frames.js" */

// The request changed nothing, unless its details say that the outcome is unknown.
const temporary = [
  "STORAGE_UNAVAILABLE",
  "SERVER_RESTARTING",
  "ROOM_BUSY",
  "FRAME_RATE_LIMIT",
  "RATE_LIMITED",
  "NO_SERVER",
];
// The request may have taken effect.
const inDoubt = ["SERVER_ERROR", "ROOM_UNREACHABLE", "NO_ANSWER"];

export class ParlorError extends Error {
  name = "ParlorError";

  /**
   * @param {string} code
   * @param {string} message
   * @param {Record<string, unknown>} [details]
   */
  constructor(code, message, details = {}) {
    super(message);
    this.code = code;
    this.details = details;
  }
}

/** @param {Refusal} refusal */
export function errorFrom({ code, message, details }) {
  return new ParlorError(code, message, details);
}

/**
 * @param {unknown} error
 * @param {string} code
 */
export function hasCode(error, code) {
  return error instanceof Error && "code" in error && error.code === code;
}

/**
 * Reports whether to try again with a request that is harmless to repeat.
 * @param {Refusal} error
 */
export function mayPass({ code, details }) {
  return temporary.includes(code) || inDoubt.includes(code) || details?.outcome === "unknown";
}

/**
 * Reports whether to try again with a request that must not take effect twice.
 * @param {Refusal} error
 */
export function mayPassAndChangedNothing({ code, details }) {
  return temporary.includes(code) && details?.outcome !== "unknown";
}
