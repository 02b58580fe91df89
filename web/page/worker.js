// The worker's script. Its first message is the compiled core, and each later one a request.

import { Core } from "./core.js";

/** @type {Core} */
let core;

/** @param {WorkerMessage} message */
const send = (message) => postMessage(message);

addEventListener("message", ({ data }) => {
  if (data instanceof WebAssembly.Module) core = new Core(data, (news) => send({ news }));
  else send({ reply: core.call(data), isSpent: core.isSpent });
});
