/** The messages of docs/protocol.md that have typed methods. `Kernel.request` reaches all the others. */

export type TextSyntax = "plain" | "sympy" | "maxima" | "mathematica" | "latex";
export type Syntax = TextSyntax | "tree";
export type Sign = "positive" | "negative";

/** An integer of more than 31 bits comes as decimal text, which `BigInt` reads. */
export type Tree = [head: string, ...parts: (Tree | string | number)[]];
export type Expression = string | number | Tree;

export type ErrorCode =
  | "invalid_request"
  | "unknown_method"
  | "invalid_params"
  | "parse_error"
  | "domain_error"
  | "not_found"
  | "conflict"
  | "too_large"
  | "busy"
  | "timeout"
  | "memory_limit"
  | "cancelled"
  | "storage_error"
  | "internal"
  /** Not from the kernel: it could not be reached, or it went away. */
  | "unavailable";

export interface Query {
  var?: string;
  context?: string;
  /** Signs by name, or conditions such as `s > a^2` and `n integer`. */
  assume?: Record<string, Sign> | string[];
  syntax?: Syntax;
  output?: Syntax;
  latex?: boolean;
  /** Seconds. */
  timeout?: number;
  cache?: boolean;
  /** In a context: choose the variable as without one, and keep the context's names. */
  choose_var?: boolean;
}

export interface IntegrateQuery extends Query {
  lower?: Expression;
  upper?: Expression;
  digits?: number;
  principal_value?: boolean;
  transform?: "laplace" | "fourier" | "mellin";
  at?: string;
  real?: boolean;
  steps?: boolean;
  certificate?: boolean;
}

export interface SolveQuery extends Query {
  /** With coefficients: the right side. */
  rhs?: Expression;
}

export interface Reading {
  var?: string | null;
  syntax?: Syntax | null;
  warnings?: string[] | null;
  latex?: Record<string, unknown> | null;
}

/** With no assumptions, it stands for all other values. */
export interface Case {
  status: "exact" | "numeric" | "divergent" | "unknown";
  value?: string | Tree | null;
  assumptions: string[];
  diverges_to?: string | Tree | null;
  reason?: string | null;
}

export interface Integral extends Reading {
  status: "elementary" | "nonelementary" | "unknown" | "exact" | "numeric" | "divergent";
  antiderivative?: string | Tree | null;
  reason?: string | null;
  partial?: { integrated: string | Tree; remainder: string | Tree } | null;
  certificate?: Record<string, unknown> | null;
  uncertified?: string | null;
  /** Where the antiderivative may jump, if it may. It is also one of the `warnings`. */
  jumps?: string | null;
  /** The answer holds only where all of these do. */
  assumptions: string[];
  steps?: { kind: string; text: string; latex: string; formulas: (string | Tree)[] }[] | null;
  value?: string | Tree | null;
  approx?: string | null;
  diverges_to?: string | Tree | null;
  /** A definite integral where `assumptions` fail: the first that holds. */
  cases?: Case[] | null;
  /** Where the input has decimals: the answer with its numbers rounded. */
  decimal?: string | null;
  integrand?: string | Tree | null;
  lower?: string | Tree | null;
  upper?: string | Tree | null;
}

export interface LessonStep {
  rule: string;
  text: string;
  /** From 0. A step serves the last one before it that is less deep. */
  depth: number;
  /** With `latex`: running text, with its formulas in `$` and `$$`. */
  latex?: string | null;
}

export interface Explanation extends Reading {
  /** Null if no derivation was found. Then `reason` says so, and `algorithm` has the algorithm's own steps. */
  steps: LessonStep[] | null;
  antiderivative?: string | Tree | null;
  value?: string | Tree | null;
  divergent?: boolean | null;
  /** As a textbook prints it. */
  answer?: string | null;
  /** The steps hold only where all of these do. */
  assumptions: string[];
  cases?: Case[] | null;
  reason?: string | null;
  algorithm?: Integral | null;
  integrand: string | Tree;
  lower?: string | Tree | null;
  upper?: string | Tree | null;
}

export interface Derivative extends Reading {
  derivative: string | Tree;
  /** Where the input has decimals: the derivative with its numbers rounded. */
  decimal?: string | null;
}

export interface Verification extends Reading {
  status: "correct" | "incorrect" | "unknown";
  /** The witness or what is missing, and where it holds; or `assumptions` in words. */
  reason?: string | null;
  /** If a definite integral's value is correct, what that rests on. */
  assumptions?: string[] | null;
  /** If it is incorrect, a point that proves it. */
  witness?: { point: Record<string, string | Tree>; integrand: string; derivative: string; claim_is_real: boolean } | null;
  /** Unless it is correct, the open intervals on which it is proved to hold. */
  intervals?: { lower: string | Tree; upper: string | Tree; period?: string | Tree | null; assumptions: string[] }[] | null;
}

export interface Solution extends Reading {
  status: "liouvillian" | "nonliouvillian" | "unknown";
  /** A basis for the right side 0, or empty. */
  solutions: (string | Tree)[];
  particular?: string | Tree | null;
  /** With the constants C1 and C2. */
  general?: string | Tree | null;
  /** The differential Galois group of the normal form. */
  group?: string | null;
  reason?: string | null;
  /** The result holds only where all of these do. */
  assumptions: string[];
  function: string;
  coefficients: (string | Tree)[];
  rhs: string | Tree;
}

export interface Description {
  name: string;
  var: string;
  version: number;
  generators: { name: string; kind: string; expr?: string | Tree | null; derivative: string | Tree }[];
  definitions: Record<string, string | Tree>;
  signs: Record<string, Sign>;
  conditions?: string[] | null;
}

export type Extension =
  | { expr: Expression }
  | { derivative: Expression }
  | { log_derivative: Expression }
  | { ode: Expression[] }
  | { system: Expression[][]; names?: string[] };

export interface Generator {
  name: string;
  kind: string;
  expr?: string | Tree | null;
  derivative: string | Tree;
}

export interface Adjoined extends Reading {
  new: boolean;
  name?: string | null;
  kind: string;
  value: string | Tree;
  generators: Generator[];
  version: number;
}

export interface Progress {
  stage: string;
  elapsed: number;
}
