// A pattern may name its hosts. The API takes addresses, so the names are looked up first.
import type { Page } from '../page';
import { resolveHost, resolveSet } from './names';

type Fields = Record<string, unknown>;

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Variables, arrows and spaces stay as they are. */
async function resolveWord(page: Page, word: string): Promise<string> {
  if (/^([\s;]*|\?.*|[-=].*)$/.test(word)) return word;
  const found = await resolveHost(page, page.ask, word);
  if (found.kind === 'host') return found.host;
  if (found.kind === 'unknown') throw new Error(`No host is named “${word}”.`);
  const hosts = found.choices.items.map(({ host }) => host).join(', ');
  throw new Error(
    `“${word}” has several addresses: ${hosts}. Choose one, or confine a variable to it.`,
  );
}

export async function resolvePatternLine(page: Page, line: string): Promise<string> {
  const words = await Promise.all(line.split(/([\s;]+)/).map((word) => resolveWord(page, word)));
  return words.join('');
}

async function resolveEdges(page: Page, edges: unknown): Promise<unknown> {
  if (typeof edges === 'string') return resolvePatternLine(page, edges);
  if (Array.isArray(edges))
    return Promise.all(
      edges.map((edge) =>
        isObject(edge) ? resolveEnds(page, edge) : Promise.resolve<unknown>(edge),
      ),
    );
  return edges;
}

async function resolveEnds(page: Page, edge: Fields): Promise<Fields> {
  const resolve = async (end: unknown): Promise<unknown> =>
    typeof end === 'string' ? await resolveWord(page, end) : end;
  return { ...edge, src: await resolve(edge.src), dst: await resolve(edge.dst) };
}

async function resolveConfinement(page: Page, hosts: unknown): Promise<unknown> {
  if (typeof hosts === 'string') return resolveSet(page, page.ask, hosts);
  if (Array.isArray(hosts)) return Promise.all(hosts.map((item) => resolveConfinement(page, item)));
  return hosts;
}

/** What is no pattern stays as it is, for the API to say why. */
export async function resolvePatternJson(page: Page, text: string): Promise<string> {
  let pattern: unknown;
  try {
    pattern = JSON.parse(text);
  } catch {
    return text;
  }
  if (!isObject(pattern)) return text;
  const { hosts } = pattern;
  if (isObject(hosts)) {
    for (const [variable, set] of Object.entries(hosts))
      hosts[variable] = await resolveConfinement(page, set);
  }
  return JSON.stringify({ ...pattern, edges: await resolveEdges(page, pattern.edges) });
}
