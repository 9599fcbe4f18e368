import type { Ask } from '../../api/ask';
import { ANSWERED } from '../../api/outcomes';
import type { Coverage, Hop } from '../../api/types';
import type { Page } from '../../page';
import { linkWith } from '../../route';
import { el } from '../../ui/dom';
import { plural } from '../../ui/format';
import { packetFilters } from '../../ui/packet_filter';
import { panel } from '../../ui/panel';
import { emptyState, hostLink, linkButton, note } from '../../ui/widgets';
import { exportRow } from './export';
import { askPath, askTargetPath, fromRoot, type Step } from './paths';
import { endsOf, pathSelection, type TraceQuestion } from './question';
import { pathReport } from './report';
import { diagramAndSteps, doubt, LOOSEN, verdict } from './story';
import { describeTree, longestChain, treeOf } from './tree';

/** Beyond these, as after a port scan, a filter keeps all of a hop's traffic. */
const MAX_FILTERED_SERVICES = 8;

/** In time order, the quickest path need not be the shortest. */
async function askFewestHops(
  page: Page,
  ask: Ask,
  question: TraceQuestion,
  quickest: Hop[],
): Promise<number> {
  let fewest = quickest.length;
  while (question.ordered && fewest > 1) {
    const { path } = await askPath(page, ask, question, question.dst, { max_hops: fewest - 1 });
    if (path.length === 0) break;
    fewest = path.length;
  }
  return fewest;
}

function packetsOfPath(steps: Step[], range: Coverage['range'], selection: string[]): HTMLElement {
  const legs = steps.map(({ src, dst, services = [] }) => ({
    host: src,
    peer: dst,
    services: services.length > MAX_FILTERED_SERVICES ? [] : services.map(({ service }) => service),
  }));
  return el(
    'div',
    '',
    el('h3', '', 'The packets of this path'),
    packetFilters({ legs, range, selection }),
  );
}

export function pathPanel(page: Page, question: TraceQuestion): HTMLElement {
  const [from, to] = endsOf(question, question.dst);
  return panel(page, {
    title: 'Path',
    controls: [linkButton('All hosts', linkWith({ dst: null }), 'quiet')],
    async load(ask) {
      const reach = await askTargetPath(page, ask, question);
      const answered =
        question.follows === 'connected' && reach.path.length > 0
          ? await askPath(page, ask, question, question.dst, ANSWERED)
          : null;
      return {
        reach,
        isUnconfirmed: answered?.reachable === false,
        fewest: await askFewestHops(page, ask, question, reach.path),
        tree: await describeTree(page, ask, question, treeOf(page, question, [reach.path])),
      };
    },
    draw({ reach, isUnconfirmed, fewest, tree }) {
      const { reachable, path } = reach;
      if (reachable === null) return [emptyState('Undecided', 'The search ended before it knew.')];
      if (!reachable) return [emptyState('No path', LOOSEN)];
      const hasFailedHop = path.some(({ failed }) => failed);
      const verb = hasFailedHop ? ' could have tried to reach ' : ' could have reached ';
      const claim = [hostLink(page, from), verb, hostLink(page, to)];
      if (path.length === 0)
        return [
          verdict(...claim),
          page.scope.tier.totalsOnly &&
            note(
              'A summary holds no addresses, so it cannot say through whom. Replies and failed attempts count as hops.',
            ),
        ];
      const steps = fromRoot(question, longestChain(tree));
      const picture = diagramAndSteps(page, question, tree, 'Hop by hop');
      const merit = question.direction === 'out' ? 'arrives first' : 'leaves last';
      return [
        verdict(...claim, ' in ', el('strong', '', plural(path.length, 'hop'))),
        fewest < path.length &&
          el(
            'p',
            'shorter-path',
            `This path ${merit}. The shortest has `,
            el('a', { href: linkWith({ max_hops: fewest }) }, plural(fewest, 'hop')),
            '.',
          ),
        hasFailedHop &&
          doubt('Failed attempt', 'A hop of this path was only refused or unanswered.'),
        reach.in_order === false &&
          doubt('Out of order', 'These hops cannot be put in time order.'),
        isUnconfirmed &&
          doubt('Outcome unknown', 'The input cannot tell whether every hop was answered.'),
        picture,
        packetsOfPath(steps, reach.range, pathSelection(page, question)),
        exportRow(page, picture, () => Promise.resolve(pathReport(page, question, reach, steps))),
      ];
    },
  });
}
