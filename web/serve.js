// A web server for one folder of files, which only this computer can reach.

import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";

/** @type {Record<string, string>} The page needs no type for `.wasm`. */
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".txt": "text/plain; charset=utf-8",
};

/**
 * @param {string} folder
 * @param {number} port 0 takes any that is free.
 * @param {string} path Where the folder appears.
 * @returns {Promise<{address: string, server: import("node:http").Server}>}
 */
export function serve(folder, port, path = "/") {
  const server = createServer((request, response) => {
    const asked = (request.url ?? "").split("?")[0];
    try {
      // Only the folder's own names are served, so no address leads out of it.
      const name = readdirSync(folder).find((own) => path + own === (asked === path ? `${path}index.html` : asked));
      if (!name) return response.writeHead(404).end("There is no such file.\n");
      const content = readFileSync(join(folder, name));
      return response
        .writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" })
        .end(content);
    } catch {
      return response.writeHead(503).end("The site is being built.\n");
    }
  });
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "127.0.0.1", () => {
      const bound = /** @type {import("node:net").AddressInfo} */ (server.address());
      resolve({ address: `http://${bound.address}:${bound.port}${path}`, server });
    });
  });
}
