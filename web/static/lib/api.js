// Calls to the server's REST routes.

import { reportConnection } from "./page.js";

const patienceMs = 15_000;

/** An error answer from the server, as opposed to a failure to reach it. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * Reports whether an error is permanent, so that retrying the request is pointless.
 *
 * @param {unknown} error
 * @returns {error is Refusal}
 */
export function isFinal(error) {
  return error instanceof Refusal && error.status < 500 && error.status !== 429;
}

/**
 * Builds a path whose variable parts are escaped: path`/players/${name}`.
 *
 * @param {TemplateStringsArray} fixed
 * @param {(string | number)[]} parts
 */
export function path(fixed, ...parts) {
  return String.raw(fixed, ...parts.map(encodeURIComponent));
}

/**
 * Returns an answer's data, out of the native envelope if it has one. A request with a body is a POST.
 *
 * @param {string} url
 * @param {{key?: string, body?: object}} [request]
 * @returns {Promise<any>}
 */
export async function call(url, { key, body } = {}) {
  // A header cannot carry other characters. No key has them, so the server still refuses a mistyped one.
  const bearer = key && `Bearer ${key.replace(/[^!-~]/g, "?")}`;
  const response = await fetch(url, {
    method: body ? "POST" : "GET",
    headers: { ...(bearer && { Authorization: bearer }), ...(body && { "Content-Type": "application/json" }) },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(patienceMs),
  });
  const answer = await response.json();
  if (response.ok) return answer.success ? answer.data : answer;
  throw new Refusal(response.status, answer.error?.message ?? answer.message ?? answer.error);
}

/** @param {number} ms */
export function pause(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/**
 * Returns the milliseconds to wait after that many failures in a row. Jitter keeps visitors from all retrying at once.
 *
 * @param {number} failures
 */
export function backoff(failures) {
  return Math.min(250 * 2 ** failures, 4000) * (0.75 + Math.random() / 2);
}

/**
 * Like {@link call}, but retries while the server is down or busy. Use it only for a request that is safe to repeat.
 *
 * @type {typeof call}
 */
export async function load(url, request) {
  const attempt = Symbol(url);
  try {
    for (let failures = 0; ; failures++) {
      try {
        return await call(url, request);
      } catch (error) {
        if (isFinal(error)) throw error;
        reportConnection(attempt, false);
        await pause(backoff(failures));
      }
    }
  } finally {
    reportConnection(attempt, true);
  }
}

/**
 * Runs `refresh` now and then at intervals while the page is in view, until it returns false.
 *
 * @param {number} ms
 * @param {() => Promise<unknown>} refresh
 */
export async function every(ms, refresh) {
  while ((await refresh()) !== false) {
    await pause(ms);
    await untilVisible();
  }
}

/** Waits while the tab is hidden, so that it asks the server for nothing. */
export async function untilVisible() {
  if (document.hidden) await new Promise((wake) => document.addEventListener("visibilitychange", wake, { once: true }));
}
