import type { View } from '../page';
import { emptyState } from '../ui/widgets';
import { analyticsView } from './analytics';
import { hostView } from './host/view';
import { mapView } from './map/view';
import { overviewView } from './overview/view';
import { patternsView } from './patterns';
import { traceView } from './trace/view';

/** The views in the header, in its order. */
export const VIEWS: readonly View[] = [
  overviewView,
  mapView,
  traceView,
  patternsView,
  analyticsView,
];

const missingView: View = {
  name: 'missing',
  title: 'Not found',
  render: () => [emptyState('There is no such view', 'Choose one above.')],
};

export function findView(name: string): View {
  return [...VIEWS, hostView].find((view) => view.name === name) ?? missingView;
}
