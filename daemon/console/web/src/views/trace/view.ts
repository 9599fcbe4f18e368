import { hostSegment } from '../../api/request';
import type { List, ReachedHost } from '../../api/types';
import type { Page, View } from '../../page';
import { linkWith } from '../../route';
import { type Child, el } from '../../ui/dom';
import { plural } from '../../ui/format';
import { panel } from '../../ui/panel';
import { hostColumns, table } from '../../ui/table';
import { emptyState, hostLink, linkButton, note, timeLabel } from '../../ui/widgets';
import { traceDiagram } from './diagram';
import { traceForm } from './form';
import { askPath, askPaths, describePaths, type Step } from './paths';
import { readQuestion, searchQuery, type TraceQuestion } from './question';
import { startingPoints } from './starting_points';
import { stepList } from './steps';
import { longestChain, treeOf } from './tree';

const MAX_REACHED = 500;
const MAX_DRAWN_HOSTS = 30;
const LOOSEN =
  'Try a wider range of time, other services, or without “In time order” or “Initiated”.';

function verdict(...text: Child[]): HTMLElement {
  return el('p', 'verdict', ...text);
}

function diagramAndSteps(
  page: Page,
  question: TraceQuestion,
  paths: Step[][],
  stepsTitle: string,
): HTMLElement {
  const tree = treeOf(question.src, question.direction, paths, page.networkOf);
  const chain = longestChain(tree);
  const steps = stepList(page, question.direction === 'out' ? chain : chain.reverse());
  return el(
    'div',
    'trace-layout',
    traceDiagram(page, tree, question.direction),
    el('div', 'story', el('h3', '', stepsTitle), steps),
  );
}

function reachedTable(
  page: Page,
  { ordered, direction }: TraceQuestion,
  { items, total }: List<ReachedHost>,
): HTMLElement {
  const rows = ordered
    ? [...items].sort((a, b) => Date.parse(a.time ?? '') - Date.parse(b.time ?? ''))
    : items;
  const timeColumn = {
    title: direction === 'out' ? 'Earliest arrival' : 'Latest departure',
    cell: ({ time }: ReachedHost) => timeLabel(page, time),
  };
  return table(rows, total, [
    ...(ordered ? [timeColumn] : []),
    ...hostColumns(page),
    { title: 'Fewest hops', cell: ({ hops }) => String(hops), numeric: true },
    {
      title: 'Path',
      cell: ({ host }) =>
        el('a', { href: linkWith({ dst: host }), 'aria-label': `Path for ${host}` }, 'Hop by hop'),
      numeric: true,
    },
  ]);
}

function radiusPanel(page: Page, question: TraceQuestion): HTMLElement {
  const { src, direction } = question;
  return panel(page, {
    title: direction === 'out' ? 'Blast radius' : 'Possible origins',
    hint: 'What the traffic allows, which is not proof that it happened',
    async load(ask) {
      const askReached = (limit: number, offset?: number): Promise<List<ReachedHost>> =>
        ask({
          path: `hosts/${hostSegment(src)}/reachable`,
          query: { ...searchQuery(page, question), direction, limit, offset },
        });
      const reached = await askReached(MAX_REACHED);
      // The list is nearest first, and the long chains are at its end.
      const tail =
        reached.total > MAX_REACHED
          ? await askReached(MAX_DRAWN_HOSTS, reached.total - MAX_DRAWN_HOSTS)
          : reached;
      const paths = await askPaths(page, ask, question, tail.items.slice(-MAX_DRAWN_HOSTS));
      return { reached, paths: await describePaths(page, ask, question, paths) };
    },
    draw({ reached, paths }) {
      if (reached.total === 0)
        return [
          emptyState(direction === 'out' ? 'It reached no host' : 'No host reached it', LOOSEN),
        ];
      const hosts = el('strong', '', plural(reached.total, 'host'));
      const [subject, object] =
        direction === 'out' ? [hostLink(page, src), hosts] : [hosts, hostLink(page, src)];
      const isSample = reached.total > MAX_DRAWN_HOSTS;
      return [
        verdict(subject, ' could have reached ', object),
        diagramAndSteps(
          page,
          question,
          paths,
          isSample ? 'The longest chain drawn' : 'The longest chain',
        ),
        isSample &&
          note(
            `Only the paths of the ${MAX_DRAWN_HOSTS} farthest hosts are drawn; the table has the nearest. A target or a service narrows the trace.`,
          ),
        reachedTable(page, question, reached),
      ];
    },
  });
}

function pathPanel(page: Page, question: TraceQuestion): HTMLElement {
  const [from, to] =
    question.direction === 'out' ? [question.src, question.dst] : [question.dst, question.src];
  return panel(page, {
    title: 'Path',
    controls: [linkButton('All hosts', linkWith({ dst: null }), 'quiet')],
    async load(ask) {
      const { reachable, path } = await askPath(page, ask, question, question.dst);
      return { reachable, paths: await describePaths(page, ask, question, [path]) };
    },
    draw({ reachable, paths }) {
      if (reachable === null) return [emptyState('Undecided', 'The search ended before it knew.')];
      if (!reachable) return [emptyState('No path', LOOSEN)];
      const hops = paths[0]?.length ?? 0;
      const claim = [hostLink(page, from), ' could have reached ', hostLink(page, to)];
      if (hops === 0)
        return [
          verdict(...claim),
          page.scope.tier.totalsOnly &&
            note('This tier holds no addresses, so it cannot say through whom.'),
        ];
      return [
        verdict(...claim, ' in ', el('strong', '', plural(hops, 'hop'))),
        diagramAndSteps(page, question, paths, 'Hop by hop'),
      ];
    },
  });
}

export const traceView: View = {
  name: 'trace',
  title: 'Trace',
  totalsSuffice: (params) => Boolean(params.get('dst')),
  overrides: ['initiated'],
  render(page) {
    const question = readQuestion(page);
    const answer =
      question.src === ''
        ? startingPoints(page)
        : question.dst === ''
          ? radiusPanel(page, question)
          : pathPanel(page, question);
    return [el('h1', 'unseen', 'Trace'), traceForm(page, question), answer];
  },
};
