// Colyseus as a relay: rooms with no synchronised state, and so no patch timer.
const { Server, Room } = require("@colyseus/core");
const { WebSocketTransport } = require("@colyseus/ws-transport");

const padding = "o".repeat(100);

class Relay extends Room {
  onCreate() {
    this.autoDispose = false;
    this.patchRate = 0;
    this.onMessage("m", (_client, /** @type {string} */ data) => this.broadcast("m", data + padding));
  }
}

const [host, port] = (process.argv[2] ?? "").split(":");
const server = new Server({ transport: new WebSocketTransport({ pingInterval: 25_000 }), greet: false });
server.define("relay", Relay);
server.listen(Number(port), host);
