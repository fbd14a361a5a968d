// The thread that link.js starts.

import { parentPort, workerData } from "node:worker_threads";
import NodeWebSocket from "ws";
import { SocketLink } from "../link.js";

/**
 * The sockets of ws have all that a link uses of a browser's, though not the same type.
 * @param {string} url
 * @returns {any}
 */
function dial(url) {
  return new NodeWebSocket(url, { perMessageDeflate: false });
}

const link = new SocketLink(workerData, (message) => parentPort?.postMessage(message), dial);
parentPort?.on("message", (frame) => link.send(frame));
