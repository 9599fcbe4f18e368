import type { Page } from '../../page';
import { linkWith } from '../../route';
import { type Child, el } from '../../ui/dom';
import { formatCount, plural } from '../../ui/format';
import { pagedTable } from '../../ui/paging';
import { panel } from '../../ui/panel';
import { hostColumns } from '../../ui/table';
import { emptyState, hostLink, note, timeLabel } from '../../ui/widgets';
import { exportRow } from './export';
import type { TraceQuestion } from './question';
import { askRadius, MAX_ASKED_PATHS, type Radius, type TracedHost } from './radius';
import { askRadiusReport } from './report';
import { diagramAndSteps, doubt, LOOSEN, verdict } from './story';
import { type Branch, describeTree, hostsIn, longestChain, treeOf } from './tree';

/** The path that the diagram draws is the quickest, which need not be the shortest. */
function hopsCell({ direction }: TraceQuestion, { hops, path }: TracedHost): Child {
  if (!path || path.length === hops) return String(hops);
  const why = direction === 'out' ? 'to arrive first' : 'to leave last';
  return el('span', '', el('span', 'hint', `(${path.length} ${why}) `), String(hops));
}

function reachedTable(page: Page, question: TraceQuestion, hosts: TracedHost[]): HTMLElement {
  const rows = question.ordered
    ? [...hosts].sort((a, b) => Date.parse(a.time ?? '') - Date.parse(b.time ?? ''))
    : hosts;
  const timeColumn = {
    title: question.direction === 'out' ? 'Earliest arrival' : 'Latest departure',
    cell: ({ time }: TracedHost) => timeLabel(page, time),
  };
  return pagedTable<TracedHost>(rows, [
    ...(question.ordered ? [timeColumn] : []),
    ...hostColumns(page),
    { title: 'Fewest hops', cell: (each) => hopsCell(question, each), numeric: true, minor: true },
    {
      title: 'Path',
      cell: ({ host }) =>
        el('a', { href: linkWith({ dst: host }), 'aria-label': `Path for ${host}` }, 'Show'),
      numeric: true,
    },
  ]);
}

function headline(page: Page, question: TraceQuestion, radius: Radius): Child[] {
  const { src, direction, follows } = question;
  const { total, direct, unconfirmed } = radius;
  const hosts = el('strong', '', plural(total, 'host'));
  const [subject, object] =
    direction === 'out' ? [hostLink(page, src), hosts] : [hosts, hostLink(page, src)];
  const verb = follows === 'connected' ? ' could have reached ' : ' could have sent packets to ';
  const split =
    direct < total
      ? `${formatCount(direct)} directly, ${formatCount(total - direct)} only through others`
      : total > 1 && 'all directly';
  return [
    verdict(subject, verb, object, ' ', split && el('span', 'hint', split)),
    follows !== 'connected' &&
      doubt(
        'Not only connections',
        `Failed attempts${follows === 'replies' ? ' and replies' : ''} count as hops here.`,
      ),
    unconfirmed > 0 &&
      doubt(
        'Outcome unknown',
        `For ${formatCount(unconfirmed)} of them, the input cannot tell whether every hop was answered.`,
      ),
  ];
}

function chainTitle(tree: Branch, isWhole: boolean): string {
  const title = longestChain(tree).length > 1 ? 'The longest chain' : 'The earliest hop';
  return isWhole ? title : `${title} drawn`;
}

export function radiusPanel(page: Page, question: TraceQuestion): HTMLElement {
  const isForward = question.direction === 'out';
  return panel(page, {
    title: isForward ? 'Blast radius' : 'Possible origins',
    hint: 'What the traffic allows, which is not proof that it happened',
    async load(ask) {
      const radius = await askRadius(page, ask, question);
      const paths = [...radius.items, ...radius.beyond].flatMap(({ path }) => (path ? [path] : []));
      return {
        radius,
        tree: await describeTree(page, ask, question, treeOf(page, question, paths)),
      };
    },
    draw({ radius, tree }) {
      const { items, total } = radius;
      if (total === 0)
        return [emptyState(isForward ? 'It reached no host' : 'No host reached it', LOOSEN)];
      const drawn = hostsIn(tree);
      const picture = diagramAndSteps(page, question, tree, chainTitle(tree, drawn === total));
      return [
        ...headline(page, question, radius),
        drawn < total &&
          doubt(
            'Partly drawn',
            `The diagram has ${formatCount(drawn)} of these ${formatCount(total)} hosts, the ${MAX_ASKED_PATHS} farthest among them. A target or a service narrows the trace.`,
          ),
        picture,
        reachedTable(page, question, items),
        total > items.length &&
          note(
            `The table has the ${formatCount(items.length)} nearest of ${formatCount(total)} hosts.`,
          ),
        exportRow(page, picture, (ask) => askRadiusReport(page, ask, question, radius)),
      ];
    },
  });
}
