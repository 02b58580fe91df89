// What the page keeps, and the messages between it and the core in `web/src`.

/** All that the user has typed. It is what a link holds, and what survives a reload. */
interface Draft {
  name: string;
  source: string;
  /** The fields, by the names of the command line's flags. */
  flags: Record<string, string>;
  /** One for each of the program's inputs. Pasted text has no name. */
  files: DataFile[];
  readsFiles: boolean;
}

interface DataFile {
  name: string;
  text: string;
}

/** A draft as the core takes it. */
interface Job {
  name: string;
  source: string;
  flags: Record<string, string>;
  files: DataFile[] | null;
}

interface BuiltIn {
  name: string;
  machine: string;
  summary: string;
  topic: string;
  source: string;
}

/** One of the language's words. Its class is a name from `lang::words::Class`. */
interface LanguageWord {
  text: string;
  class: string;
}

/** A mistake, a warning or a fault. */
interface Diagnostic {
  severity: "error" | "warning";
  message: string;
  help: string | null;
  place: { from: number; to: number; line: number } | null;
}

interface Checked {
  marks: Diagnostic[];
  /** Only if the program compiles. */
  shape?: { inputs: string[]; families: string[] };
}

interface Ran {
  origin: string;
  warnings: string[];
  printed: string;
  paragraphs: string[];
  errors: string[];
  reference: "agrees" | "wrong" | "unchecked" | null;
  counts: Record<"steps" | "work" | "processors" | "space", string> | null;
  fault: { step: number; mark: Diagnostic } | null;
  picture: string | null;
  profile: string | null;
}

interface Proof {
  claim: string;
  statement: string | null;
}

interface Verdict {
  claim: string;
  verdict: "holds" | "refuted" | "inconclusive";
  label: string;
  evidence: string[];
  reason: string | null;
  /** The flags that give the failing or the worst run again. */
  repeat: string[];
}

interface Verified {
  heading: string;
  verdicts: Verdict[];
  failure: { summary: string; detail: string; repeat: string[] } | null;
  unchecked: string | null;
  summary: string;
  is_full: boolean;
  page: string;
}

/** Each command, with its arguments and its reply. */
interface Commands {
  catalog: [{}, { programs: BuiltIn[]; words: LanguageWord[] }];
  decode: [{ name: string; bytes: Uint8Array }, { text: string }];
  check: [{ job: Job }, Checked];
  hover: [
    { job: Job; offset: number },
    { hover: { from: number; to: number; code: string; paragraphs: string[] } | null },
  ];
  complete: [{ job: Job; offset: number }, { from: number; list: { text: string; code: string; about: string }[] }];
  run: [{ job: Job; profile: boolean }, Ran];
  count: [{ job: Job }, { text: string }];
  view: [{ job: Job; fault: number | null }, { page: string; steps: [number, number] | null }];
  verify: [{ job: Job; full: boolean }, Verified];
}

/** What the core says before a call has ended. */
interface News {
  steps?: number;
  n?: number;
  proofs?: Proof[];
  panic?: string;
}

interface CoreRequest {
  command: keyof Commands;
  bytes?: Uint8Array;
}

/** From the worker. After a reply that `isSpent`, the worker must be replaced. */
type WorkerMessage = { news: News } | { reply: { error?: string }; isSpent: boolean };
