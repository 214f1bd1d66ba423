// The types that the console's modules share. The first are the gateway's JSON.

interface GraphOptions {
  directed: boolean;
  ids: string;
  times: boolean;
  weights: boolean;
  ranks: boolean;
  bipartite: boolean;
  repeats: string;
  ttl: string | null;
}

interface Graph extends GraphOptions {
  name: string;
  neighbor_index: boolean;
  vertices?: number;
  edges: number;
  memory_bytes: number;
}

interface GraphStats extends Graph {
  max_out_degree: number;
  inserts: number;
  deletes: number;
  queries: number;
}

interface Edge {
  u: string;
  v: string;
  time?: string;
  weight?: number;
  delete?: boolean;
}

interface NeighborPage {
  neighbors: string[];
  times?: string[];
  weights?: number[];
  total: number;
}

interface Row {
  id: string;
  count?: number | null;
  weight?: number | null;
  time?: string | null;
  via?: string | null;
}

interface Group {
  ids: string[];
  sources?: string[];
  targets?: string[];
  edges: number;
  density: number;
  rank?: number;
}

interface Remarks {
  notes: string[];
  warnings: string[];
}

interface Preview extends Remarks {
  options: Partial<GraphOptions>;
  edges: Edge[];
}

interface Vertex {
  id: string;
  /** Which of a bipartite graph's two kinds it is. False in other graphs. */
  target: boolean;
}

interface DrawnVertex extends Vertex {
  rank?: number;
  /** Whether it is one that the user asked for. */
  opened?: boolean;
  /** The number of its edges that the picture lacks. */
  leftOut?: number;
}

interface Drawing {
  vertices: DrawnVertex[];
  edges: Edge[];
  directed: boolean;
  bipartite: boolean;
}

interface Point {
  x: number;
  y: number;
}

interface View {
  node: HTMLElement;
  /** Shows what the address says. `signal` ends when the address changes again. */
  update(params: URLSearchParams, signal: AbortSignal): void;
}

/** Set by d3.js, which the build makes from the packaged library. */
declare const d3: typeof import("d3-force");
