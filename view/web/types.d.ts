// What the C++ side writes into a page. Nodes and arcs are named by index.

/** JSON has no infinity. */
type Cost = number | 'Infinity';

/** An arc to take, or another action. */
type Advice = number | 'wait' | 'arrived' | 'give_up' | 'no_route';

/** See view/rule.h. */
type Clause = [advice: Advice, chance: number, limit?: Cost | null, when?: string];

/** The figures are there if any trip ended. */
interface Distribution {
  trips: number;
  ended: number;
  arrived: number;
  quantiles: number[];
  mean: number;
  median: number;
  percentile_95: number;
}

interface TripStep {
  at: number;
  sees: [arc: number, cost: Cost][];
  advice: Advice;
  paid: number;
  expects: Cost;
  failed: boolean;
}

interface Trip {
  steps: TripStep[];
  fixed_route: number[];
  fixed_route_cost?: number;
}

/** As `recourse solve --json` prints it. */
interface SolveReport {
  model: string;
  method: string;
  exact: boolean;
  expected_cost?: Cost;
  standard_error?: number;
  mean_value?: number;
  fixed_route_cost?: Cost;
  saving?: number;
  on_time_probability?: number;
  fixed_route_on_time_probability?: number;
  deadline?: Cost;
  latest?: Cost;
  warnings?: string[];
}

interface PolicyData {
  kind: 'policy';
  unit: string;
  report: SolveReport;
  destination: number;
  origin?: number;
  mapped: boolean;
  sampled_values: boolean;
  sampled_uses: boolean;
  sampled_rules: number[];
  nodes: {id: string[]; xy: number[]; value: (Cost | null)[]; visits: number[]};
  arcs: {
    id: string[];
    from: number[];
    to: number[];
    undirected: number[];
    range: [Cost, Cost][];
    uses: number[];
    bends: Record<number, number[]>;
  };
  rules: Clause[][];
  policy: Distribution;
  fixed_route: Distribution;
  trips: Trip[];
}

interface Standing {
  name: string;
  bound: boolean;
  costs?: Distribution;
  saving?: number;
  saving_standard_error?: Cost;
  error?: string;
}

interface StandingsData {
  kind: 'standings';
  unit: string;
  title: string;
  note: string;
  standings: Standing[];
}

interface SweepPiece {
  from: number;
  to: Cost;
  intercept: number;
  slope: number;
  action?: string;
  arc?: string;
}

interface SweepCurve {
  node: string;
  state?: number;
  pieces: SweepPiece[];
}

interface SweepData {
  kind: 'sweep';
  unit: string;
  destination: string;
  curves: SweepCurve[];
}
