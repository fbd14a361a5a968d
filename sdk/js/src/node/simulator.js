// Runs `parlor sim`, and exchanges lines with it.

/** @import { Socket } from "node:net" */
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { errorFrom, ParlorError } from "../errors.js";
import { setting } from "./setting.js";

/** @typedef {{ json: string, resolve: (answer: any) => void, reject: (error: Error) => void }} Call */

// A batch must stay well below the longest line that the simulator reads.
const maxBatch = 1000;

/** @type {Map<string, Simulator>} */
const running = new Map();

/** Returns the simulator that has those plugins. So a new Env starts no process. */
export function simulatorFor(plugins = "") {
  const binary = setting("BIN") || "parlor";
  const key = JSON.stringify([binary, plugins]);
  let simulator = running.get(key);
  if (!simulator || simulator.failure) {
    simulator = new Simulator(binary, plugins ? ["sim", "--plugins", plugins] : ["sim"]);
    running.set(key, simulator);
  }
  return simulator;
}

/** One process. It keeps the program running only while a call waits, and ends when the program does. */
export class Simulator {
  /** @type {ParlorError | undefined} */
  failure;
  #lastNumber = 0;
  #child;
  #stderr = "";
  /** @type {Call[]} */
  #unsent = [];
  /** @type {Call[][]} The batches that await their answers, oldest first. */
  #sent = [];

  /**
   * @param {string} binary
   * @param {string[]} args
   */
  constructor(binary, args) {
    const child = spawn(binary, args, { windowsHide: true });
    this.#child = child;
    createInterface({ input: child.stdout }).on("line", (line) => this.#takeAnswers(line));
    child.stderr.setEncoding("utf8").on("data", (text) => {
      this.#stderr = (this.#stderr + text).slice(-2000);
    });
    child.stdin.on("error", () => {}); // "close" follows, and says why
    child.on("error", (error) => {
      this.#fail(`a local game needs the parlor binary (${error.message}); put it on the PATH, or set PARLOR_BIN`);
    });
    child.on("close", (status, signal) => {
      this.#fail(`${binary} sim has ended: ${this.#stderr.trim() || (signal ?? `status ${status}`)}`);
    });
  }

  nextNumber() {
    this.#lastNumber++;
    return this.#lastNumber;
  }

  /**
   * Returns the answer to a request, or fails with its refusal. Requests that are made together travel as one batch.
   * @param {object} request
   * @returns {Promise<any>}
   */
  ask(request) {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.#unsent.push({ json: JSON.stringify(request), resolve, reject });
      if (this.#unsent.length === 1) queueMicrotask(() => this.#flush());
    });
  }

  #flush() {
    if (this.#sent.length === 0) this.#keepProgramRunning(true);
    while (this.#unsent.length > 0) {
      const batch = this.#unsent.splice(0, maxBatch);
      this.#sent.push(batch);
      this.#child.stdin.write(`[${batch.map((call) => call.json).join(",")}]\n`);
    }
  }

  /** @param {string} line */
  #takeAnswers(line) {
    if (!line.startsWith("[") || !line.endsWith("]")) {
      this.#fail(`the simulator printed ${JSON.stringify(line.slice(0, 200))}, which is no answer; check PARLOR_BIN`);
      return;
    }
    const answers = JSON.parse(line);
    for (const [i, call] of (this.#sent.shift() ?? []).entries()) {
      if (answers[i].error) call.reject(errorFrom(answers[i].error));
      else call.resolve(answers[i]);
    }
    if (this.#sent.length === 0) this.#keepProgramRunning(false);
  }

  /** @param {boolean} keep */
  #keepProgramRunning(keep) {
    const { stdin, stdout, stderr } = this.#child;
    const pipes = /** @type {Socket[]} */ ([stdin, stdout, stderr]);
    for (const handle of [this.#child, ...pipes]) {
      if (keep) handle.ref();
      else handle.unref();
    }
  }

  /** @param {string} why */
  #fail(why) {
    this.failure ??= new ParlorError("NO_SIMULATOR", why);
    this.#child.stdin.destroy();
    for (const call of [...this.#sent.splice(0).flat(), ...this.#unsent.splice(0)]) call.reject(this.failure);
  }
}
