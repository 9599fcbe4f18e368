/** Null, undefined, false and empty values are left out. */
export type Query = Record<string, string | number | boolean | null | undefined>;

export interface ApiRequest {
  path: string;
  query?: Query;
  /** JSON, which makes it a POST. */
  body?: string;
  saveAs?: string;
}

/** Leaves `:`, `/` and `,` alone, so that times and services stay readable. */
function encodeValue(value: string): string {
  return encodeURIComponent(value).replace(/%3A|%2F|%2C/g, decodeURIComponent);
}

export function queryString(query: Query): string {
  const pairs = Object.entries(query)
    .filter(([, value]) => value !== undefined && value !== null && value !== false && value !== '')
    .map(([name, value]) => `${encodeValue(name)}=${encodeValue(String(value))}`);
  return pairs.length > 0 ? `?${pairs.join('&')}` : '';
}

/** URLs resolve the segments `.` and `..` even when they are percent-encoded. */
export function fitsInPath(host: string): boolean {
  return host !== '.' && host !== '..';
}

export function hostSegment(host: string): string {
  if (!fitsInPath(host)) throw new Error(`A browser cannot ask about a host named "${host}".`);
  return encodeURIComponent(host).replaceAll('%3A', ':');
}

/** Relative to the page, for the sake of proxies that add a path prefix. */
export function urlOf(request: ApiRequest): string {
  return new URL(`v1/${request.path}${queryString(request.query ?? {})}`, document.baseURI).href;
}

export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

export function curlCommand(request: ApiRequest, needsToken: boolean): string {
  const url = urlOf(request);
  const words = ['curl', url.includes('[') ? '-sg' : '-s', shellQuote(url)];
  if (needsToken) words.push('-H "Authorization: Bearer $HOSTGRAPH_TOKEN"');
  if (request.body !== undefined) words.push('--data-raw', shellQuote(request.body));
  if (request.saveAs !== undefined) words.push('-o', shellQuote(request.saveAs));
  return words.join(' ');
}
