// The rows of the diagram. Writes share a row until one of them is read, or the phase ends, or the cores meet.
//
// So a round of prefix sums is one row, and so is a loop that only copies an array.

/** @typedef {import("./run.js").Run} Run */
/** @typedef {import("./subjects.js").Subject} Subject */

/**
 * @typedef {object} Layer
 * @property {number} from The step of its first write.
 * @property {number} to The step of its last write, at whose end the row shows the values.
 * @property {Operation[]} writers
 * @property {Operation[]} port What a line took and emitted since the row before.
 */

/** @type {(run: Run, subject: Subject) => Layer[]} The first holds what stands at the start. */
export function layersOf(run, subject) {
  const hasPort = run.opening.machine === "systolic" && subject.byProcessor;
  /** @type {Layer[]} */
  const layers = [{ from: run.first, to: run.first, writers: [], port: [] }];
  /** @type {Set<number>} The columns that the last row has written. It is emptied to end that row. */
  const written = new Set();
  /** @type {Operation[]} */
  let port = [];
  /** What has passed the port at the end of a phase gets a row of its own. */
  const flushPort = () => {
    if (port.length > 0) layers.push({ from: port[0].time + 1, to: port[port.length - 1].time + 1, writers: [], port });
    port = [];
  };
  for (const operation of run.operations) {
    const open = layers[layers.length - 1];
    const step = operation.time + operation.cost;
    const ends = operation.op === "barrier" || operation.op === "resume" || (operation.op === "phase" && !run.onCores);
    if (written.size > 0 && (ends || subject.reads(operation).some((column) => written.has(column)))) written.clear();
    if (ends) flushPort();
    if (hasPort && operation.op !== "resume" && (operation.reads ?? operation.writes)) port.push(operation);
    const writes = operation.op === "resume" ? [] : subject.writes(operation);
    if (writes.length === 0) continue;
    // A row shows the end of a step, so one step cannot have two.
    if (written.size === 0 && (step > open.to || layers.length === 1)) {
      layers.push({ from: step, to: step, writers: [], port: [] });
    }
    const layer = layers[layers.length - 1];
    layer.to = step;
    layer.writers.push(operation);
    for (const passing of port) layer.port.push(passing);
    port = [];
    for (const { column } of writes) written.add(column);
  }
  flushPort();
  return layers;
}
