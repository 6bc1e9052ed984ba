// A network between a client and the service, which a test can take down.

import { EventEmitter, once } from "node:events";
import { createServer, request } from "node:http";
import { pipeline } from "node:stream";

export class Relay extends EventEmitter {
  #server;
  #down = false;
  /** Says of a request whether the service's answer to it is lost. */
  losesAnswer = () => false;

  static async start(target) {
    const relay = new Relay();
    relay.#server = createServer((incoming, outgoing) => relay.#pass(target, incoming, outgoing));
    await once(relay.#server.listen(0, "127.0.0.1"), "listening");
    relay.url = `http://127.0.0.1:${relay.#server.address().port}`;
    return relay;
  }

  #pass(target, incoming, outgoing) {
    if (this.#down) return outgoing.destroy();
    const { method, headers, url } = incoming;
    const onward = request(target, { path: url, method, headers, agent: false }, (answer) => {
      if (this.losesAnswer(incoming)) return outgoing.destroy();
      outgoing.writeHead(answer.statusCode, answer.headers).flushHeaders();
      pipeline(answer, outgoing, () => {});
      if (url.includes("/events")) answer.once("data", () => this.emit("stream"));
    });
    onward.on("error", () => outgoing.destroy());
    incoming.pipe(onward);
  }

  cut() {
    this.#down = true;
    this.#server.closeAllConnections();
  }

  mend() {
    this.#down = false;
  }

  close() {
    this.cut();
    this.#server.close();
  }
}
