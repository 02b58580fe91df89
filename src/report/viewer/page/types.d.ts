// What `../data.rs` and `../events.rs` put in the page.

/** A machine word. One beyond 2^53 is a string. */
type Word = number | string;
/** Processors, as ascending ranges that include both ends. */
type Lanes = [number, number][];
type Touched = [processor: number, array: number, index: number, word: number, value: Word];
/** A register, its values (one if all are equal), the variable in it, and whose it is if not the operation's processors'. */
type Change = [register: number, values: Word[], variable: number | null, on: Lanes | null];
/** Outermost first. `head` is an index into `Opening.loops`. */
type Rounds = [head: number, number: number][];

type Side = "North" | "South" | "West" | "East";

interface Named {
  name: string;
  boolean?: boolean;
  owner?: string;
  uniform?: boolean;
}

interface Memory {
  name: string;
  input: boolean;
  length: number;
  /** Of a matrix, the elements in a row. */
  columns: number | null;
  /** Where it enters or leaves a systolic grid. */
  side: Side | null;
  single: boolean;
  emitted: boolean;
  /** The words of an element. */
  words: Named[];
  start: Word[];
}

interface Opening {
  machine: string;
  /** What the machine calls a processor. */
  noun: string;
  processors: number;
  /** A machine that has no `row` and `col` is one row. */
  rows: number;
  columns: number;
  hasRows: boolean;
  hasLinks: boolean;
  /** Each processor reaches one element of each array, and no other. */
  ownsElements: boolean;
  recorded: Lanes;
  /** The part of the run that was kept, or nothing. */
  part: string;
  /** Steps between the first and the last were left out. */
  gaps: boolean;
  loops: Site[];
  sizes: string[];
  files: { name: string; text: string }[];
  arrays: Memory[];
  phases: { name: string; parent: number | null }[];
  variables: Named[];
}

interface Operation {
  /** The steps before it. */
  time: number;
  cost: number;
  site: number;
  op: string;
  phase: number;
  depth: number;
  active: number;
  by?: Lanes;
  /** The processors that pay the machine's price together. */
  extent?: number;
  /** The registers that it reads, with `null` for a constant. The control's are negative. */
  uses?: (number | null)[];
  reads?: Touched[];
  writes?: Touched[];
  lost?: Touched[];
  links?: [from: number, to: number, value: Word][];
  /** Where those come from, except on a hypercube. */
  side?: Side;
  sets?: Change[];
  drops?: number[];
  rounds?: Rounds;
  waits?: [core: number, site: number, rounds: Rounds][];
  prints?: [processor: number, text: string][];
  /** Its place among all operations, which the script adds. */
  order: number;
}

interface Site {
  file: number;
  line: number;
  from: number;
  to: number;
  code: string;
}

interface Fault {
  kind: string;
  step: number;
  site: Site;
  processors: number[];
  location: string | null;
  message: string;
  help: string;
}

interface Closing {
  steps: number;
  /** The times between which events were kept. */
  from: number;
  to: number;
  sites: Site[];
  lines: [file: number, line: number, steps: number][];
  work?: number;
  answer?: string;
  reference?: { verdict: "agrees" | "wrong" | "unchecked"; reason?: string };
  fault?: Fault;
  picture: string;
}

// What the script makes of it.

/** An `int`, a `bool` or a `wide`, as a range of words or of variables. */
interface Leaf extends Named {
  first: number;
  count: number;
}

/** A value, and where it came from. */
interface Known {
  value: Word;
  /** 0 for the input, and `null` for a step that the trace leaves out. */
  step: number | null;
  processor?: number;
  /** What wrote it, if it is in memory. */
  writer?: Operation;
}

/** A leaf as it is shown. */
interface Reading extends Known {
  value: string;
}

interface Access {
  /** `read`, `write` or `lost`. */
  kind: string;
  processor: number;
  array: number;
  index: number;
  word: number;
  value: Word;
  faulty: boolean;
  step: number;
  site: number;
}

/** An element in a stream, and the places between it and its port. */
interface Waiting {
  index: number;
  distance: number;
}

/** One pass through a loop's body. */
interface Round {
  head: number;
  number: number;
  /** The steps before it. */
  from: number;
  around: Round | undefined;
  /** The run of the loop that it belongs to. */
  loop: { rounds: number };
}

/** A core's stay at a barrier. */
interface Wait {
  /** When it arrived, if the trace holds any of its earlier steps. */
  since: number | undefined;
  barrier: Operation;
}

interface Status {
  state: "active" | "idle" | "waits" | "finished" | "stopped" | "not traced";
  wait?: Wait;
  ending?: Operation;
}

/** A place that the source pane marks. */
interface Mark {
  site: Site;
  faulty: boolean;
  note?: string;
}

/** What a value was made of: columns of the subject, as they stood at some time, and words of the input. */
interface Origins {
  own: { column: number; time: number }[];
  outside: { read: Touched; reader: Operation }[];
}

/** Steps in a row that one thread of control spends in one phase. */
interface Stretch {
  from: number;
  to: number;
  phase: number;
}

/** What the drawings ask of the page. */
interface Actions {
  go(step: number, processor?: number): void;
  choose(processor: number): void;
  pin(name: string, pinned: boolean): void;
}

interface Point {
  x: number;
  y: number;
}

interface Box extends Point {
  width: number;
  height: number;
}

/** The room for a drawing, in its own units, and the part that it is to show. */
interface Sheet {
  width: number;
  height: number;
  camera: import("./camera.js").Camera;
  actions: Actions;
}

interface Drawing {
  nodes: SVGElement[];
  width: number;
  bottom: number;
}

/** The columns that processors and elements of memory stand in. */
interface Columns {
  left: number;
  pitch: number;
  count: number;
  /** The first that shows, and whether the reader has just scrolled there. */
  first: number;
  isPanned: boolean;
}

/** An `int`, a `bool` or a `wide` in memory. */
interface Slot {
  array: number;
  index: number;
  leaf: Leaf;
}

/** The part of an array that is drawn. */
interface Grid {
  /** One for each line. */
  names: string[];
  total: number;
  shown: number[];
  heading(column: number): string;
  word(column: number, line: number): Omit<Slot, "array">;
}
