// A WebSocket that comes back by itself, and keeps the page's clock right.

import { backoff } from "./api.js";
import { reportConnection } from "./page.js";
import { setTime } from "./time.js";

const heartbeatMs = 10_000;

/**
 * @typedef {object} Listener
 * @property {() => string | Promise<string>} [address] The path to dial, asked anew each time; `/ws/watch` by default.
 * @property {() => object[]} greeting The frames that start each connection.
 * @property {(frame: any) => void} onFrame
 * @property {() => void} [onDrop]
 */

export class Socket {
  /** @type {WebSocket | undefined} */
  #socket;
  #listener;
  #failures = 0;
  #timer = 0;
  #pingedAt = 0;
  /** Whether anything has come since the last heartbeat. */
  #heard = false;
  #closed = false;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
    this.#connect();
  }

  /**
   * Reports whether the frame left. One that did not is forgotten.
   *
   * @param {object} frame
   */
  send(frame) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return false;
    this.#socket.send(JSON.stringify(frame));
    return true;
  }

  close() {
    this.#closed = true;
    this.#hangUp();
    reportConnection(this, true);
  }

  async #connect() {
    const address = await (this.#listener.address?.() ?? "/ws/watch");
    if (this.#closed) return;
    this.#socket = Object.assign(new WebSocket(location.origin.replace(/^http/, "ws") + address), {
      onopen: () => {
        this.#ping();
        for (const frame of this.#listener.greeting()) this.send(frame);
      },
      onmessage: (/** @type {MessageEvent} */ message) => this.#receive(JSON.parse(message.data)),
      onclose: () => this.#retry(),
    });
    this.#heard = true;
    this.#timer = window.setInterval(() => this.#beat(), heartbeatMs);
  }

  /** A link can stall without closing, and a page cannot see the protocol's own pings. */
  #beat() {
    if (!this.#heard) return this.#retry();
    this.#heard = false;
    this.#ping();
  }

  #ping() {
    this.#pingedAt = performance.now();
    this.send({ type: "ping" });
  }

  /** @param {any} frame */
  #receive(frame) {
    this.#heard = true;
    if (frame.type !== "pong") return this.#listener.onFrame(frame);
    setTime(frame.timestamp + (performance.now() - this.#pingedAt) / 2);
    this.#failures = 0;
    reportConnection(this, true);
  }

  #retry() {
    this.#hangUp();
    reportConnection(this, false);
    this.#listener.onDrop?.();
    this.#timer = window.setTimeout(() => this.#connect(), backoff(this.#failures++));
  }

  #hangUp() {
    clearTimeout(this.#timer);
    if (this.#socket) Object.assign(this.#socket, { onopen: null, onmessage: null, onclose: null }).close();
    this.#socket = undefined;
  }
}
