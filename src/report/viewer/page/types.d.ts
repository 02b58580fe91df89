// What `../data.rs` puts in the page.

/** A machine word. One beyond 2^53 is a string. */
type Word = number | string;
/** Processors, as ascending ranges that include both ends. */
type Lanes = [number, number][];
type Touched = [processor: number, array: number, index: number, word: number, value: Word];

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
  recorded: Lanes;
  /** The part of the run that was kept, or nothing. */
  part: string;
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
  reads?: Touched[];
  writes?: Touched[];
  lost?: Touched[];
  links?: [from: number, to: number, value: Word][];
  sets?: [variable: number, values: Word[], on: Lanes | null][];
  drops?: number[];
}

interface Site {
  file: number;
  line: number;
  from: number;
  to: number;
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

interface Drawing {
  nodes: SVGElement[];
  bottom: number;
}

/** The columns that processors and elements of memory stand in. */
interface Columns {
  left: number;
  pitch: number;
  count: number;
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
