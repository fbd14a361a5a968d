/** @import { Platform } from "../platform.js" */
import { Worker } from "node:worker_threads";

/**
 * Runs a link on a thread of its own, so that a bot which computes for long does not hold up the heartbeat.
 * @type {Platform["openLink"]}
 */
export function openLink(config, deliver) {
  // The program's own flags, such as --input-type, may not suit this module.
  const worker = new Worker(new URL("./link-thread.js", import.meta.url), { workerData: config, execArgv: [] });
  worker.on("message", deliver);
  worker.on("error", (error) => {
    deliver({ kind: "failed", error: { code: "NO_ANSWER", message: `the link to ${config.server} failed: ${error}` } });
  });
  return { send: (frame) => worker.postMessage(frame), close: () => worker.terminate() };
}
