// A plugin in AssemblyScript. Two seats guess a secret number in turn, and whoever finds it wins.

import { field, parts, whole } from "./json";

const info = `{"id":"guess","name":"Guess","version":"1","minSeats":2,"maxSeats":2,"secrets":true,"strategy":true,
"ops":["describe","write","read","narrate"]}`;

class State {
  low: i32 = 1;
  high: i32 = 4;
  secret: i32 = 0;
  /** The seat on turn, or the winner once there is a reason. */
  seat: i32 = 0;
  reason: string = "null";

  static parse(json: string): State {
    const state = new State();
    state.low = whole(field(json, "low"));
    state.high = whole(field(json, "high"));
    state.secret = whole(field(json, "secret"));
    state.seat = whole(field(json, "seat"));
    state.reason = field(json, "reason");
    return state;
  }

  /** Picks the secret from the numbers that are still possible. */
  hide(seed: string): State {
    this.secret = this.low + (whole(parts(seed)[0]) % (this.high - this.low + 1));
    return this;
  }

  endWith(winner: i32, reason: string): State {
    this.seat = winner;
    this.reason = reason;
    return this;
  }

  position(): string {
    const seat = this.seat;
    const range = `"low":${this.low},"high":${this.high}`;
    const state = `{${range},"secret":${this.secret},"seat":${seat},"reason":${this.reason}}`;
    const always = `"state":${state},"view":{${range}},"seatViews":[{},{}]`;
    if (this.reason != "null") {
      return `${always},"result":{"winners":[${seat}],"scores":[${1 - seat},${seat}],"reason":${this.reason}}`;
    }
    const legal: string[] = [];
    for (let guess = this.low; guess <= this.high; guess++) legal.push(action(guess));
    return `${always},"turn":{"seats":[${seat}]},"legal":[[${legal.join(",")}]]`;
  }
}

function action(guess: i32): string {
  return `{"guess":${guess}}`;
}

function rejection(code: string, message: string): string {
  return `{"rejection":{"code":"${code}","message":"${message}"}}`;
}

function apply(state: State, input: string): string {
  const kind = field(input, "kind");
  const seat = whole(field(input, "seat"));
  if (kind == '"timeout"') return `{"newTurn":true,${state.endWith(1 - state.seat, '"timeout"').position()}}`;
  if (kind == '"forfeit"') return `{"newTurn":true,${state.endWith(1 - seat, field(input, "reason")).position()}}`;
  if (seat != state.seat) return rejection("ACTION_NOT_PLAYER_TURN", "it is not your turn");
  const guess = whole(field(field(input, "action"), "guess"));
  if (guess < state.low || guess > state.high) {
    return rejection("ACTION_OUT_OF_RANGE", `guess from ${state.low} to ${state.high}`);
  }

  const moved = `"events":[{"move":{"seat":${seat},"action":${action(guess)},"shown":${action(guess)}}}],"newTurn":true`;
  if (guess == state.secret) return `{${moved},${state.endWith(seat, '"found"').position()}}`;
  if (guess < state.secret) state.low = guess + 1;
  else state.high = guess - 1;
  state.seat = 1 - seat;
  return `{${moved},${state.position()}}`;
}

function lines(list: string, line: (item: string) => string): string {
  const items = parts(list);
  for (let i = 0; i < items.length; i++) items[i] = `"${line(items[i])}"`;
  return `{"lines":[${items.join(",")}]}`;
}

function write(played: string): string {
  return whole(field(played, "guess")).toString();
}

function narrate(report: string): string {
  return `guesses ${write(field(field(report, "public"), "action"))}`;
}

function read(text: string): string {
  const guess = whole(text.slice(1, -1).replace("guess ", ""));
  return guess < 0 ? rejection("ACTION_INVALID", "a move is a number") : `{"action":${action(guess)}}`;
}

function describe(view: string): string {
  return `{"text":"The number is from ${field(view, "low")} to ${field(view, "high")}."}`;
}

function answer(request: string): string {
  const op = field(request, "op").slice(1, -1);
  const state = State.parse(field(request, "state"));
  if (op == "info") return `{"info":${info}}`;
  if (op == "start") return `{${new State().hide(field(request, "seed")).position()}}`;
  if (op == "apply") return apply(state, field(request, "input"));
  if (op == "load") return `{${state.position()}}`;
  if (op == "disguise") return `{${state.hide(field(request, "seed")).position()}}`;
  if (op == "choose") return `{"action":${parts(field(field(request, "prompt"), "legal"))[0]}}`;
  if (op == "describe") return describe(field(field(request, "scene"), "view"));
  if (op == "write") return lines(field(request, "actions"), write);
  if (op == "read") return read(field(request, "text"));
  if (op == "narrate") return lines(field(request, "reports"), narrate);
  return `{"error":"there is no such op"}`;
}

// The host writes the one and reads the other between calls. They are global so that the collector keeps them.
let request = new ArrayBuffer(0);
let reply = new ArrayBuffer(0);

export function parlor_abi(): i32 {
  return 1;
}

export function parlor_buffer(size: i32): usize {
  request = new ArrayBuffer(size);
  return changetype<usize>(request);
}

export function parlor_call(): u64 {
  reply = String.UTF8.encode(answer(String.UTF8.decode(request)));
  return (u64(changetype<usize>(reply)) << 32) | u64(reply.byteLength);
}
