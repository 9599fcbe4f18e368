import { hostSegment } from '../api/request';
import type { EdgeDetail, SensorTraffic } from '../api/types';
import type { Page } from '../page';
import { coverageMarks } from './coverage';
import { type Child, el } from './dom';
import { formatBytes, plural } from './format';
import { onDemand } from './on_demand';
import type { Column } from './table';

/** Who saw an edge, and how much of it. */
export function sensorShares(sensors: SensorTraffic[]): HTMLElement {
  const shares = [...sensors]
    .sort((a, b) => b.bytes - a.bytes)
    .map(({ sensor, bytes, packets }) =>
      el(
        'span',
        { class: 'share', title: `${sensor}: ${plural(packets, 'packet')}` },
        el('bdi', '', sensor),
        ` ${formatBytes(bytes)}`,
      ),
    );
  return el('div', 'shares', ...shares);
}

function sharesOnDemand(page: Page, src: string, dst: string, total: Child): HTMLElement {
  return onDemand(total, 'Bytes by sensor', async () => {
    const path = `edges/${hostSegment(src)}/${hostSegment(dst)}`;
    const request = { path, query: page.scope.query };
    const answer = await page.ask<EdgeDetail>(request);
    return [sensorShares(answer.sensors ?? []), ...coverageMarks(page, [{ request, answer }])];
  });
}

/** On a tier with sensors, the bytes in a table of edges open to show each sensor's share. */
export function bySensor<Row>(
  page: Page,
  bytes: Column<Row>,
  endsOf: (row: Row) => [src: string, dst: string],
): Column<Row> {
  if (!page.scope.tier.hasSensors) return bytes;
  return {
    ...bytes,
    title: 'Bytes, by sensor',
    cell: (row) => sharesOnDemand(page, ...endsOf(row), bytes.cell(row)),
  };
}
