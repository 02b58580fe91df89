// The arrows of the diagram: for each word that a row writes, the words in the rows above that it was made of.

/** @typedef {import("./run.js").Run} Run */
/** @typedef {import("./subjects.js").Subject} Subject */
/** @typedef {import("./layers.js").Layer} Layer */

/** The columns of a line's port, which stand to the left of cell 0. */
export const [PORT_OUT, PORT_IN] = [-2, -1];

/**
 * @typedef {object} Target A word that a row writes, or what it emits.
 * @property {number} column
 * @property {{ row: number, column: number }[]} sources A row of -1 lies above those that were asked for.
 * @property {Touched[]} inputs The words of other memory that went into it.
 */

/**
 * @param {Run} run @param {Subject} subject @param {Layer[]} layers @param {number} row
 * @param {{ firstRow: number, has(column: number): boolean }} shown
 * @returns {Target[]}
 */
export function targetsOf(run, subject, layers, row, shown) {
  const { writers, port } = layers[row];
  /** @type {(origin: Origins["own"][0]) => number} The last row above in which that value still stands. */
  const rowOf = ({ column, time }) => {
    const made = subject.value(column, time)?.step;
    for (let above = row - 1; above >= shown.firstRow; above -= 1) {
      if (subject.value(column, layers[above].to)?.step === made) return above;
    }
    return -1;
  };
  /** @type {(column: number, writer: Operation, processor: number, change?: Change) => Target} */
  const target = (column, writer, processor, change) => {
    const since = writers[0]?.order ?? writer.order;
    const read = writer.reads?.find(([own]) => own === processor);
    const { own, outside } = run.flow.origins(run.flow.inputs(writer, change, processor), subject, { column, since });
    if (read) outside.push({ read, reader: writer });
    const isTaken = column >= 0 && outside.some(({ reader }) => port.includes(reader));
    const sources = new Map(own.map((origin) => [origin.column, { row: rowOf(origin), column: origin.column }]));
    return {
      column,
      sources: [...sources.values(), ...(isTaken ? [{ row, column: PORT_IN }] : [])],
      inputs: outside.filter(({ reader }) => !port.includes(reader)).map((origin) => origin.read),
    };
  };
  // Of several writes to one word, the row shows the last.
  const last = new Map(
    writers.flatMap((writer) => subject.writes(writer).map((write) => [write.column, { writer, ...write }])),
  );
  const written = [...last.values()].filter(({ column }) => shown.has(column));
  const emitter = port.find(({ op }) => op === "emit");
  return [
    ...written.map(({ column, writer, processor, change }) => target(column, writer, processor, change)),
    ...(emitter ? [target(PORT_OUT, emitter, 0)] : []),
  ];
}
