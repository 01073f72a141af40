// The shapes of the server's JSON. docs/console.md describes them.
export interface Point {
  x: number;
  y: number;
}
export interface Pose extends Point {
  yaw: number | null;
}
export interface Place extends Pose {
  name: string;
  origin?: "site" | "dock" | "other";
  /** Its name in the saved file. A new place has none. */
  was?: string;
}
export type Extent = [left: number, right: number, bottom: number, top: number];
export interface Task {
  clause: string;
  id: string;
  type: string;
  item: string;
  source: string;
  goal: string;
  earliest: string;
  latest: string;
  priority: number;
}
export interface Site {
  name: string;
  revision: string;
  editable: boolean;
  has_fleet: boolean;
  map: { extent: Extent; known: Extent; has_keepout: boolean; has_speed_zones: boolean } | null;
  places: Place[];
  home: Place | null;
  chargers: Place[];
  lanes: [number, number, number, number, number][];
  robots: { name: string; colour: string; home: Place | null; skills: string[] }[];
  items: string[];
  keywords: string[];
  tasks: Task[];
}
export interface Draft {
  places: Place[];
  home: Place | null;
}
export interface Edits {
  places: (Pose & { name: string; was: string | undefined })[];
  removed: string[];
  home: string | null;
}
export interface Finding {
  level: "error" | "warning";
  kind: string;
  message: string;
  remedy: string;
  place?: string;
  x?: number;
  y?: number;
}
export interface Stop extends Pose {
  action: string;
  task_id: string;
  item: string;
  place: string;
  reason: string;
  arrival_time: number;
  departure_time: number;
  wait: number;
  lateness: number;
  charged: number;
}
export interface Skipped {
  task_id: string;
  message: string;
}
export interface Tour {
  robot?: string;
  waypoints: Stop[];
  length: number;
  finish_time: number;
  optimal: boolean;
}
export interface Drawn {
  colour: string;
  paths: [number, number][][];
  notes: string[];
  spans: [kind: string, begin: number, end: number][];
  levels: [time: number, left: number][];
  full: number;
  reserve: number;
  unit: string;
}
export interface Cost {
  length: number;
  finish_time: number;
  waiting: number;
  skipped: number;
  rule: string;
}
export interface Window {
  id: string;
  opens: number | null;
  closes: number | null;
}
export interface PlanReply {
  plan: Tour & { tours?: Tour[]; skipped: Skipped[]; warnings?: string[] };
  start: string | null;
  objective: "distance" | "finish_time" | "waiting";
  costs: Record<"plan" | "team" | "given", Cost>;
  windows: Window[];
  tours: Drawn[];
}
export interface Plan {
  tours: (Tour & Drawn)[];
  tasks: Map<string, Task>;
  skipped: Skipped[];
  warnings: string[];
  start: string | null;
  objective: "distance" | "finish_time" | "waiting";
  costs: PlanReply["costs"];
  windows: Window[];
  end: number;
}
export interface Progress {
  stage: string;
  done: number;
  total: number;
  best_length: number | null;
}
export interface Robot {
  name: string;
  state: string;
  message: string;
  paused: boolean;
  location: Pose | null;
  goal: Pose | null;
  charge: number | null;
  task_ids: string[];
}
export interface Job {
  task_id: string;
  state: string;
  robot: string;
  message: string;
  type: string;
  item: string;
  source: string;
  goal: string;
  priority: number;
  submitted: number;
  latest: number;
  expected: number;
  ended: number;
}
export interface JobEvent {
  time: number;
  state: string;
  robot: string;
  message: string;
}
export interface Prompt {
  id: string;
  robot: string;
  place: string;
  text: string;
  task_id: string;
}
export interface News {
  sent: number;
  silence: number | null;
  revision?: string;
  time?: number;
  message?: string;
  robots?: Robot[];
  jobs?: Job[];
  prompts?: Prompt[];
}
export type Link = "connecting" | "lost" | "behind" | "no dispatcher" | "live";
export interface State {
  site: Site;
  draft: Draft;
  selected: number;
  findings: Finding[];
  revision: string;
  tab: string;
  tasks: Task[];
  source: string;
  plan: Plan | null;
  time: number;
  link: Link;
  message: string;
  robots: Robot[];
  jobs: Job[];
  prompts: Prompt[];
}
