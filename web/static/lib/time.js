// The server's time, and times in words.

import { html } from "../games/draw.js";
import { server } from "./page.js";

const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
let serverAhead = server.now + (performance.now() - (navigation?.responseStart ?? 0)) - Date.now();

/** The server's time in Unix milliseconds, whatever the visitor's clock says. */
export function now() {
  return Date.now() + serverAhead;
}

/** @param {number} serverTime */
export function setTime(serverTime) {
  serverAhead = serverTime - Date.now();
}

/**
 * Writes a time left as `0:07` or `1:02:03`.
 *
 * @param {number} seconds
 */
export function clockFace(seconds) {
  const whole = Math.max(0, Math.ceil(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const padded = (/** @type {number} */ part) => String(part).padStart(2, "0");
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(whole % 60)}`;
}

const relative = new Intl.RelativeTimeFormat("en", { style: "short" });
const absolute = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @type {[Intl.RelativeTimeFormatUnit, number][]} */
const units = [
  ["day", 86_400_000],
  ["hour", 3_600_000],
  ["minute", 60_000],
];

/** @param {string} time */
export function dateAndTime(time) {
  return absolute.format(new Date(time));
}

/**
 * Says how long ago a time was, or how soon it is.
 *
 * @param {string} time
 */
export function fromNow(time) {
  const ahead = Date.parse(time) - now();
  const unit = units.find(([, length]) => Math.abs(ahead) >= length);
  const near = ahead > 5000 ? "in a moment" : "just now";
  const text = unit ? relative.format(Math.round(ahead / unit[1]), unit[0]) : near;
  return html("time", { datetime: time, title: dateAndTime(time) }, text);
}
