import { ALL_TRAFFIC, CONNECTED, FAILED_OUTCOMES, INITIATED, TRAFFIC_NAMES } from '../api/outcomes';
import { type Query, queryString } from '../api/request';
import { type Choice, select } from '../ui/form';

const CHOICES: [query: Query, label: string][] = [
  [ALL_TRAFFIC, 'All'],
  [CONNECTED, 'Connected'],
  [INITIATED, 'Initiated'],
  [{ outcome: 'answered' }, 'Answered'],
  [{ outcome: FAILED_OUTCOMES }, 'Failed'],
  [{ outcome: 'refused' }, 'Refused'],
  [{ outcome: 'unanswered' }, 'Unanswered'],
  [{ outcome: 'unknown' }, 'Unknown'],
];
const HELP = [
  'Connected: from client to server, without failed attempts.',
  'Initiated: from client to server, whatever came of it.',
  'Failed: refused or unanswered.',
  'An outcome keeps both directions of its connections.',
].join('\n');

function trafficIn(params: URLSearchParams): Query {
  return Object.fromEntries(TRAFFIC_NAMES.map((name) => [name, params.get(name)]));
}

/** An option's value is its query string. A link may hold a mix that the menu lacks. */
export function trafficChooser(params: URLSearchParams): HTMLSelectElement {
  const chosen = queryString(trafficIn(params));
  const choices = CHOICES.map(([query, label]): Choice => [queryString(query), label]);
  if (!choices.some(([value]) => value === chosen)) {
    const words = Object.entries(trafficIn(params))
      .filter(([, value]) => value && value !== 'false')
      .map(([name, value]) => (value === 'true' ? name : String(value)));
    choices.push([chosen, words.join(', ') || 'All']);
  }
  const chooser = select('scope-traffic', choices, chosen);
  chooser.title = HELP;
  chooser.classList.toggle('narrowed', chosen !== '');
  return chooser;
}

export function chosenTraffic(chooser: HTMLSelectElement): Query {
  return trafficIn(new URLSearchParams(chooser.value));
}
