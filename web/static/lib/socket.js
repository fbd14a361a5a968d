// A WebSocket that reconnects by itself. Its pongs also keep the page's clock in step with the server's.

import { backoff } from "./api.js";
import { reportConnection } from "./page.js";
import { setTime } from "./time.js";

const heartbeatMs = 10_000;

/** The codes of refusals that pass with time. */
const temporary = ["RATE_LIMITED", "ROOM_UNREACHABLE", "SERVER_ERROR", "SERVER_RESTARTING", "STORAGE_UNAVAILABLE"];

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
   * Sends a frame and returns true. If the socket is not open, it drops the frame and returns false.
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

  /**
   * Reconnects if nothing has arrived since the last heartbeat. A connection can stall without closing, and a script
   * cannot see WebSocket's own pings, so this sends `ping` frames.
   */
  #beat() {
    if (!this.#heard) return this.#retry();
    this.#heard = false;
    // Only a connection that has lasted counts as a success, so one that is refused again and again backs off.
    this.#failures = 0;
    this.#ping();
  }

  #ping() {
    this.#pingedAt = performance.now();
    this.send({ type: "ping" });
  }

  /** @param {any} frame */
  #receive(frame) {
    this.#heard = true;
    if (frame.type === "pong") return setTime(frame.timestamp + (performance.now() - this.#pingedAt) / 2);
    if (frame.type !== "error") reportConnection(this, true);
    this.#listener.onFrame(frame);
    // Unless it was a move, the refused frame may have been the greeting, without which nothing more would come.
    if (temporary.includes(frame.code) && !frame.actionId) this.#retry();
  }

  #retry() {
    this.#hangUp();
    reportConnection(this, false);
    this.#listener.onDrop?.();
    this.#timer = window.setTimeout(() => this.#connect(), backoff(this.#failures++));
  }

  #hangUp() {
    clearTimeout(this.#timer);
    const socket = this.#socket;
    if (socket) Object.assign(socket, { onopen: () => socket.close(), onmessage: null, onclose: null });
    // Browsers warn of a socket that is closed while it connects, so one that is no longer needed finishes that first.
    if (!this.#closed || socket?.readyState !== WebSocket.CONNECTING) socket?.close();
    this.#socket = undefined;
  }
}
