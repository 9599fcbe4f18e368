// The answers of the HTTP API, as far as the console reads them.

export type Period = { from: string; to: string };

export type Range = { from: string | null; to: string | null };

export interface Coverage {
  range?: Range | null;
  exact?: boolean;
  complete?: boolean;
  incomplete_because?: string;
  other_tier?: string;
  /** Which one answered tier=auto. */
  tier?: string;
}

export type NameSource = 'inventory' | 'dhcp' | 'mdns' | 'dns' | 'tls';

export interface About {
  name: string | null;
  name_source: NameSource | null;
  network: string | null;
  mac: string | null;
  vendor: string | null;
  asn: number | null;
  organization: string | null;
  country: string | null;
}

/** What describe=true adds to an answer. */
export interface Described {
  about?: Record<string, About>;
}

export interface List<Item> extends Coverage, Described {
  items: Item[];
  total: number;
}

export interface Traffic {
  bytes: number;
  packets: number;
}

/** A connection counts once, on its client's edge. The summary tier counts none. */
export type Counts = Traffic & { connections: number };
export type Outcome = 'answered' | 'refused' | 'unanswered' | 'unknown';

export interface Seen {
  first_seen?: string | null;
  last_seen?: string | null;
}

export type HostName = Seen & { name: string; source: NameSource };
export type NamedHost = HostName & { host: string };

export type Direction = 'out' | 'in';
export type HostTotals = Seen &
  Coverage & { host: string } & Record<Direction, Counts & { peers?: number }>;
export type Peer = Counts & Seen & { host: string };
export type Edge = Counts & Seen & { src: string; dst: string };
export type ServiceTotals = Counts & { service: string; name?: string | null };
export type ServiceUse = ServiceTotals & { clients: number; servers: number };
export type Conversation = Seen & {
  client: string;
  server: string;
  service: string;
  /** Of the service. */
  name: string | null;
  sent: Traffic;
  received: Traffic;
  connections: Record<Outcome, number>;
};
export type Changes = List<Conversation> & { baseline?: Coverage['range'] };
export type ZoneTotals = Counts & {
  zone: string;
  services: number;
  heaviest: { service: string; name: string | null }[];
};
export type Overview = Coverage & {
  hosts: List<HostTotals>;
  edges: List<Edge>;
  services: List<ServiceUse>;
  zones: ZoneTotals[];
};
export type SensorTraffic = Traffic & { sensor: string };
export type Sensor = { sensor: string; range: Coverage['range'] };
export type EdgeDetail = Edge &
  Coverage & { services?: ServiceTotals[]; sensors?: SensorTraffic[] };
export type TimelineStep = Counts & { time: string };
export type Hop = { src: string; dst: string; time: string; failed?: boolean };
export type Reach = Coverage & { reachable: boolean | null; path: Hop[]; in_order?: boolean };
export type ReachedHost = { host: string; hops: number; time?: string };
export type Match = { hosts: Record<string, string>; times: string[] };
export type MatchSum = {
  summed_host: string;
  matches: number;
  lower_bound: boolean;
  last_seen: string;
};
export type WatchEvent = Match & { id: number; time: string; watch: string } & (MatchSum | object);
export type ContactEvent = {
  id: number;
  time: string;
  src: string;
  dst: string;
  /** Events from before outcomes were stored lack these two. */
  service?: string | null;
  outcome?: Outcome | null;
};
export type Score = { host: string; score: number };
export type Component = { size: number; hosts: string[] };
export type Network = { name: string; prefixes: string[] };
export type Networks = List<Network> & { built_in: Network[] };

export interface Source extends Traffic {
  name: string;
  kind: string;
  state: string;
  late: number;
  skipped: Record<string, number>;
  dropped: Record<string, number>;
  warning: string | null;
}

export interface Status {
  version: string;
  state: 'reading' | 'done' | 'live';
  clock: string | null;
  resolution_ms: number;
  hosts: number;
  edges: number;
  window_range: Range;
  totals: Traffic;
  sources: Source[];
  history?: { range: Range; saved_until: string | null; error: string | null; disk_bytes: number };
  archive?: {
    sensor: string;
    sent_until: string | null;
    sent_records: number;
    backlog_records: number;
    lost_records: number;
    error: string | null;
  };
}
