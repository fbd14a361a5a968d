// What differs between Node and a browser. The entry points, node.js and browser.js, each supply one Platform.

import type { Address } from "./api.js";
import type { ClientFrame, Error as Refusal, ServerFrame } from "./frames.js";
import type { BotOptions, Choose, Env, EnvOptions } from "./index.js";

export interface Platform {
  /** Returns the variable PARLOR_name, or an empty string. */
  setting(name: string): string;
  openLink(config: LinkConfig, deliver: (message: LinkMessage) => void): Link;
  /** With no name, it returns a slot that no other running bot holds. */
  openKeySlot(server: Address, name: string, keyDir: string): KeySlot;
  startEnv(game: string, options: EnvOptions): Promise<FollowingEnv>;
  /** Reports whether warnings go to a terminal. It is set only in Node. */
  isTerminal?(): boolean;
  /** It is set under `parlor match` and `parlor bot --exec`. */
  serveRunner?(choose: Choose, onEvent: BotOptions["onEvent"]): Promise<never>;
}

export interface LinkConfig {
  server: string;
  /** It is empty for a spectator. */
  key: string;
  heartbeat: number;
  /** With false, a spectator gets events without the views. */
  views?: boolean;
}

export interface Link {
  /** Sends a frame, or drops it while disconnected. After "opened", the caller works out what to send afresh. */
  send(frame: ClientFrame): void;
  close(): void;
}

/** Messages are plain data, so that they can pass between threads. */
export type LinkMessage =
  /** A new connection works. The server remembers nothing of the one before. */
  | { kind: "opened" }
  /** The milliseconds by which the server's clock is ahead, plus the time that a frame takes to get there. */
  | { kind: "clock"; skew: number }
  | { kind: "frame"; frame: ServerFrame }
  | { kind: "lost"; cause: string }
  /** The link has given up. */
  | { kind: "failed"; error: Refusal };

/** Where one bot's key is kept. */
export interface KeySlot {
  /** It names the place, for people. */
  place: string;
  /** Returns the key as it was saved or pasted, or an empty string. */
  read(): string;
  /** Keeps the key that register returns. */
  replace(register: () => Promise<string>): Promise<void>;
  release(): void;
}

export interface FollowingEnv extends Env {
  /** Plays the moves in a room's events, which must lead to the given public view. */
  follow(events: object[], state: unknown): Promise<void>;
}
