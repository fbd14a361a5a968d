/** @import { ClientFrame, Error as Refusal, ServerFrame } from "./frames.js" */
/** @import { LinkOptions } from "./index.js" */
/** @import { Link, LinkConfig, LinkMessage } from "./platform.js" */
import { Api } from "./api.js";
import { mayPass, ParlorError } from "./errors.js";
import { Backoff, Timers } from "./waiting.js";

/**
 * One attempt to connect, and the connection that comes of it.
 * @typedef {object} Connection
 * @property {WebSocket} [socket]
 * @property {Timers} timers
 * @property {boolean} isOpen The server has answered a ping.
 * @property {number} [unansweredPing] When it was sent.
 * @property {Refusal} [refusal] The last error that was about the socket as a whole.
 */

const defaultHeartbeat = 5;
const closeTryLater = 1013;
const closeUnauthorized = 4401;
// A link that has never been open gives up after this many attempts.
const firstAttempts = 5;

/** @param {LinkOptions} options */
export function checkHeartbeat({ heartbeat = defaultHeartbeat }) {
  if (!(heartbeat > 0)) throw new TypeError(`heartbeat must be a positive number of seconds, not ${heartbeat}`);
}

/**
 * @param {Api} api
 * @param {LinkOptions} options
 * @returns {LinkConfig}
 */
export function linkConfig(api, options) {
  checkHeartbeat(options);
  return { server: api.url, key: api.key, heartbeat: options.heartbeat ?? defaultHeartbeat };
}

/**
 * A socket that pings, and reconnects when it breaks or stalls.
 * @implements {Link}
 */
export class SocketLink {
  #api;
  #heartbeatMs;
  #views;
  #deliver;
  #dial;
  #delays = new Backoff();
  #timers = new Timers();
  #attemptsLeft = firstAttempts;
  /** @type {Connection | undefined} */
  #current;

  /**
   * @param {LinkConfig} config
   * @param {(message: LinkMessage) => void} deliver
   * @param {(url: string) => WebSocket} dial
   */
  constructor({ server, key, heartbeat, views = true }, deliver, dial) {
    this.#api = new Api(server, key);
    this.#heartbeatMs = heartbeat * 1000;
    this.#views = views;
    this.#deliver = deliver;
    this.#dial = dial;
    this.#connect();
  }

  /** @param {ClientFrame} frame */
  send(frame) {
    if (this.#current?.isOpen) this.#current.socket?.send(JSON.stringify(frame));
  }

  close() {
    this.#timers.stop();
    this.#hangUp();
  }

  async #connect() {
    /** @type {Connection} */
    const connection = { timers: new Timers(), isOpen: false };
    this.#current = connection;
    try {
      const url = await this.#socketUrl();
      if (this.#current === connection) this.#listen(connection, this.#dial(url));
    } catch (error) {
      if (!(error instanceof ParlorError)) return this.#drop(connection, String(error));
      connection.refusal = { code: error.code, message: error.message, details: error.details };
      if (mayPass(error)) this.#drop(connection, error.message);
      else this.#fail(connection.refusal);
    }
  }

  /** A browser cannot set a socket's headers, and only a token may go in a URL. */
  async #socketUrl() {
    const base = this.#api.url.replace("http", "ws");
    if (!this.#api.key) return `${base}/ws/watch${this.#views ? "" : "?views=false"}`;
    const { token } = await this.#api.call("POST", "/api/auth/token", {}, 2 * this.#heartbeatMs);
    return `${base}/ws?token=${token}`;
  }

  /**
   * @param {Connection} connection
   * @param {WebSocket} socket
   */
  #listen(connection, socket) {
    connection.socket = socket;
    let cause = "it was cut";
    connection.timers.after(2 * this.#heartbeatMs, () => {
      if (socket.readyState === socket.CONNECTING) this.#drop(connection, "the handshake timed out");
    });
    socket.onopen = () => this.#ping(connection);
    socket.onmessage = ({ data }) => this.#receive(connection, data);
    socket.onerror = (event) => {
      if ("message" in event) cause = String(event.message);
      if ("error" in event) connection.refusal ??= this.#api.noServer(event.error);
    };
    socket.onclose = ({ code, reason }) => this.#drop(connection, reason || cause, code);
  }

  /**
   * Only a pong answers a ping, and not any frame, since a link can stall in one direction.
   * @param {Connection} connection
   */
  #ping(connection) {
    connection.unansweredPing = Date.now();
    connection.socket?.send('{"type":"ping"}');
    const judge = () => {
      if (connection.unansweredPing === undefined) this.#ping(connection);
      else this.#drop(connection, "the server answered no ping");
    };
    // If this thread has been busy, the pong may be waiting to be read when the first timer fires.
    connection.timers.after(0.9 * this.#heartbeatMs, () => connection.timers.after(0.1 * this.#heartbeatMs, judge));
  }

  /**
   * @param {Connection} connection
   * @param {string} text
   */
  #receive(connection, text) {
    if (this.#current !== connection) return;
    /** @type {ServerFrame} */
    const frame = JSON.parse(text);
    if (frame.type === "pong") {
      this.#takePong(connection, frame.timestamp);
      return;
    }
    if (frame.type === "error" && !frame.roomId && !frame.gameId) {
      // A refusal for the rate may be that of the ping, and shows that the link works.
      if (frame.code === "FRAME_RATE_LIMIT") connection.unansweredPing = undefined;
      else connection.refusal = frame;
    }
    this.#deliver({ kind: "frame", frame });
  }

  /**
   * @param {Connection} connection
   * @param {number} serverTime
   */
  #takePong(connection, serverTime) {
    const sent = connection.unansweredPing;
    connection.unansweredPing = undefined;
    if (sent !== undefined) this.#deliver({ kind: "clock", skew: serverTime - sent });
    // The link opens only now, because no deadline can be converted without the server's time.
    if (!connection.isOpen) {
      connection.isOpen = true;
      this.#attemptsLeft = Number.POSITIVE_INFINITY;
      this.#deliver({ kind: "opened" });
    }
  }

  /**
   * @param {Connection} connection
   * @param {string} cause
   * @param {number} [closeCode]
   */
  #drop(connection, cause, closeCode) {
    if (this.#current !== connection) return;
    const { isOpen, refusal } = connection;
    this.#hangUp();
    this.#attemptsLeft--;
    if (closeCode === closeUnauthorized) {
      this.#fail(refusal ?? { code: "AUTH_TOKEN_INVALID", message: "the server refused the key" });
    } else if (this.#attemptsLeft === 0) {
      this.#fail(refusal ?? { code: "NO_ANSWER", message: `cannot open a socket to ${this.#api.url}: ${cause}` });
    } else {
      if (isOpen) this.#deliver({ kind: "lost", cause: refusal?.message ?? cause });
      if (isOpen && closeCode !== closeTryLater) this.#delays.reset();
      this.#timers.after(this.#delays.next(), () => this.#connect());
    }
  }

  #hangUp() {
    const connection = this.#current;
    this.#current = undefined;
    connection?.timers.stop();
    // A closing handshake would wait for a peer that may be gone, but only Node can skip it.
    const socket = /** @type {WebSocket & { terminate?: () => void } | undefined} */ (connection?.socket);
    if (socket?.terminate) socket.terminate();
    else socket?.close();
  }

  /** @param {Refusal} error */
  #fail(error) {
    this.close();
    this.#deliver({ kind: "failed", error });
  }
}
