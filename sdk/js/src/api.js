// A server's address, and calls to its REST routes.

import { errorFrom, hasCode, ParlorError } from "./errors.js";
import { sleep } from "./waiting.js";

/** @typedef {{ scheme: string, host: string, path: string }} Address */

const defaultServer = "http://127.0.0.1:3000";
export const callTimeoutMs = 30_000;
// A server that was started a moment ago gets this long to begin listening.
const startWaitMs = 2000;

/**
 * It does not use `URL`, which drops a default port. The folder of a key is named after the host as it was typed.
 * @param {string} text
 * @returns {Address}
 */
function parseServer(text) {
  const [, given = "http", host, path] = /^(?:(\w+):\/\/)?([^/?#\s]+)([^?#\s]*)(?:[?#]\S*)?$/.exec(text.trim()) ?? [];
  const scheme = given.toLowerCase().replace("ws", "http");
  if (!host || !/^https?$/.test(scheme) || !URL.canParse(`${scheme}://${host}`)) {
    throw new TypeError(`server must be a URL such as ${defaultServer}, not ${JSON.stringify(text)}`);
  }
  return { scheme, host, path: path.replace(/\/+$/, "").replace(/\/ws$/, "") };
}

/** Calls a server as the holder of `key`, or as a stranger while that is empty. */
export class Api {
  /** @param {string} server */
  constructor(server, key = "") {
    this.address = parseServer(server || defaultServer);
    this.url = `${this.address.scheme}://${this.address.host}${this.address.path}`;
    this.key = key;
  }

  /**
   * Makes one request, and returns the answer's data.
   * @param {string} method
   * @param {string} path
   * @param {unknown} [body]
   * @returns {Promise<any>}
   */
  async call(method, path, body, timeoutMs = callTimeoutMs) {
    const url = this.url + path;
    /** @type {RequestInit} */
    const request = { method, body: JSON.stringify(body), signal: AbortSignal.timeout(Math.ceil(timeoutMs)) };
    if (this.key) request.headers = { Authorization: `Bearer ${this.key}` };
    const response = await fetch(url, request).catch((error) => this.#throwUnanswered(url, error));
    // On the way to another server, fetch drops the key and may turn a POST into a GET.
    const origin = response.redirected && new URL(response.url).origin;
    if (origin && origin !== new URL(url).origin) {
      const advice = "if you trust that address, use it as the server";
      throw new ParlorError("NO_ANSWER", `${url} redirects to ${origin}; ${advice}`);
    }
    const text = await response.text().catch((error) => this.#throwUnanswered(url, error));
    const answer = parseOrNull(text);
    if (answer?.success) return answer.data;
    if (answer?.error?.code) throw errorFrom(answer.error);
    throw new ParlorError("NO_ANSWER", `${url} answered ${response.status}, and not as a Parlor server does`);
  }

  /** Resolves once the server has answered. */
  async reach() {
    for (const giveUp = Date.now() + startWaitMs; ; await sleep(100)) {
      try {
        return await this.call("GET", "/api/games");
      } catch (error) {
        if (!hasCode(error, "NO_SERVER") || Date.now() > giveUp) throw error;
      }
    }
  }

  /**
   * Returns the refusal for a failure to connect, if that means that nothing listens at the address.
   * @param {unknown} cause
   */
  noServer(cause) {
    if (!["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN"].some((code) => hasCode(cause, code))) return undefined;
    const advice = 'start one with "parlor serve", or name another as the server';
    return { code: "NO_SERVER", message: `no server answers at ${this.url}; ${advice}` };
  }

  /**
   * @param {string} url
   * @param {Error} error
   * @returns {never}
   */
  #throwUnanswered(url, error) {
    const noServer = this.noServer(error.cause);
    if (noServer) throw errorFrom(noServer);
    // A browser does not say why a request failed.
    const advice = globalThis.location ? `; the server may need --allow-origin ${location.origin}` : "";
    const cause = error.cause instanceof Error ? error.cause : error;
    throw new ParlorError("NO_ANSWER", `no answer came from ${url}: ${cause.message}${advice}`);
  }
}

/** @param {string} text */
function parseOrNull(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/**
 * Escapes an id for a route's path.
 * @param {string} id
 */
export function segment(id) {
  return encodeURIComponent(id.trim());
}
