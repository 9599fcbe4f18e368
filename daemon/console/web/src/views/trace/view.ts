import { ANSWERED } from '../../api/outcomes';
import type { List, ReachedHost } from '../../api/types';
import type { Page, View } from '../../page';
import { linkWith } from '../../route';
import { type Child, el } from '../../ui/dom';
import { formatCount, plural } from '../../ui/format';
import { panel } from '../../ui/panel';
import { hostColumns, table } from '../../ui/table';
import { emptyState, hostLink, linkButton, note, timeLabel } from '../../ui/widgets';
import { traceDiagram } from './diagram';
import { failedAttemptsPanel } from './failed_attempts';
import { traceForm } from './form';
import { askPath, askPaths, askReached, describePaths, MAX_REACHED, type Step } from './paths';
import { endsOf, readQuestion, type TraceQuestion } from './question';
import { startingPoints } from './starting_points';
import { stepList } from './steps';
import { longestChain, treeOf } from './tree';

const MAX_DRAWN_HOSTS = 30;
const LOOSEN =
  'Try a wider range of time, other services, more kinds of “Traffic”, or without “In time order”.';

function verdict(...text: Child[]): HTMLElement {
  return el('p', 'verdict', ...text);
}

function doubt(label: string, text: string): HTMLElement {
  return el('p', 'caveat', el('span', 'badge warning', label), el('span', '', text));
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
      const reached = await askReached(page, ask, question, { limit: MAX_REACHED });
      // The list is nearest first, and the long chains are at its end.
      const tail =
        reached.total > MAX_REACHED
          ? await askReached(page, ask, question, {
              limit: MAX_DRAWN_HOSTS,
              offset: reached.total - MAX_DRAWN_HOSTS,
            })
          : reached;
      const paths = await askPaths(page, ask, question, tail.items.slice(-MAX_DRAWN_HOSTS));
      const answered =
        question.follows === 'connected' && reached.total > 0
          ? await askReached(page, ask, question, { ...ANSWERED, limit: 0 })
          : reached;
      return {
        reached,
        unconfirmed: reached.total - answered.total,
        paths: await describePaths(page, ask, question, paths),
      };
    },
    draw({ reached, unconfirmed, paths }) {
      if (reached.total === 0)
        return [
          emptyState(direction === 'out' ? 'It reached no host' : 'No host reached it', LOOSEN),
        ];
      const hosts = el('strong', '', plural(reached.total, 'host'));
      const [subject, object] =
        direction === 'out' ? [hostLink(page, src), hosts] : [hosts, hostLink(page, src)];
      const isSample = reached.total > MAX_DRAWN_HOSTS;
      return [
        verdict(
          subject,
          question.follows === 'connected'
            ? ' could have reached '
            : ' could have sent packets to ',
          object,
        ),
        question.follows !== 'connected' &&
          doubt(
            'Not only connections',
            `Failed attempts${question.follows === 'replies' ? ' and replies' : ''} count as hops here.`,
          ),
        unconfirmed > 0 &&
          doubt(
            'Outcome unknown',
            `For ${formatCount(unconfirmed)} of them, the input cannot tell whether every hop was answered.`,
          ),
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
  const [from, to] = endsOf(question, question.dst);
  return panel(page, {
    title: 'Path',
    controls: [linkButton('All hosts', linkWith({ dst: null }), 'quiet')],
    async load(ask) {
      const { reachable, path, in_order } = await askPath(page, ask, question, question.dst);
      const answered =
        question.follows === 'connected' && path.length > 0
          ? await askPath(page, ask, question, question.dst, ANSWERED)
          : null;
      return {
        reachable,
        isOutOfOrder: in_order === false,
        isUnconfirmed: answered?.reachable === false,
        paths: await describePaths(page, ask, question, [path]),
      };
    },
    draw({ reachable, isOutOfOrder, isUnconfirmed, paths }) {
      if (reachable === null) return [emptyState('Undecided', 'The search ended before it knew.')];
      if (!reachable) return [emptyState('No path', LOOSEN)];
      const hops = paths[0]?.length ?? 0;
      const hasFailedHop = paths.flat().some(({ failed }) => failed);
      const verb = hasFailedHop ? ' could have tried to reach ' : ' could have reached ';
      const claim = [hostLink(page, from), verb, hostLink(page, to)];
      if (hops === 0)
        return [
          verdict(...claim),
          page.scope.tier.totalsOnly &&
            note(
              'This tier holds no addresses, so it cannot say through whom. Replies and failed attempts count as hops.',
            ),
        ];
      return [
        verdict(...claim, ' in ', el('strong', '', plural(hops, 'hop'))),
        hasFailedHop &&
          doubt('Failed attempt', 'A hop of this path was only refused or unanswered.'),
        isOutOfOrder && doubt('Out of order', 'These hops cannot be put in time order.'),
        isUnconfirmed &&
          doubt('Outcome unknown', 'The input cannot tell whether every hop was answered.'),
        diagramAndSteps(page, question, paths, 'Hop by hop'),
      ];
    },
  });
}

export const traceView: View = {
  name: 'trace',
  title: 'Trace',
  totalsSuffice: (params) => Boolean(params.get('dst')),
  choosesTraffic: true,
  render(page) {
    const question = readQuestion(page);
    const top = [el('h1', 'unseen', 'Trace'), traceForm(page, question)];
    if (question.src === '') return [...top, ...startingPoints(page)];
    return [
      ...top,
      question.dst === '' ? radiusPanel(page, question) : pathPanel(page, question),
      ...(page.scope.tier.totalsOnly ? [] : [failedAttemptsPanel(page, question)]),
    ];
  },
};
