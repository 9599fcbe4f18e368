import { messageOf } from '../../api/client';
import { SENSORS_REQUEST } from '../../api/sensors';
import type { List, Sensor, Status } from '../../api/types';
import type { Page } from '../../page';
import { type Child, el } from '../../ui/dom';
import { formatCount, plural } from '../../ui/format';
import type { Ask } from '../../ui/panel';
import { table } from '../../ui/table';
import { note, timeLabel } from '../../ui/widgets';

type SensorsOrFailure = List<Sensor> | string;

/** A failure is an answer too: the daemon's own health matters most when the archive is down. */
export function askSensors(ask: Ask): Promise<SensorsOrFailure> {
  return ask<List<Sensor>>(SENSORS_REQUEST).catch(messageOf);
}

/** Nothing for a daemon that only asks. */
export function sendingState(page: Page, archive: Status['archive']): Child[] {
  if (!archive) return [];
  const { sensor, sent_until, sent_records, backlog_records, lost_records, error } = archive;
  if (sent_records + backlog_records + lost_records === 0 && error === null) return [];
  return [
    el(
      'p',
      'note sending',
      'Sends to the archive as ',
      el('bdi', 'mono', sensor),
      '. Sent until: ',
      timeLabel(page, sent_until),
      `. Backlog: ${plural(backlog_records, 'record')}. `,
      el('span', lost_records > 0 ? 'badge bad' : '', `Lost: ${formatCount(lost_records)}`),
    ),
    error !== null && el('p', 'failure', `The archive cannot be written: ${error}`),
  ];
}

export function sensorTable(page: Page, sensors: SensorsOrFailure): HTMLElement {
  if (typeof sensors === 'string') return el('p', 'failure', sensors);
  if (sensors.total === 0) return note('No sensor has sent anything to the archive.');
  return el(
    'div',
    'sensors',
    table(sensors.items, sensors.total, [
      { title: 'Sensor', cell: ({ sensor }) => el('bdi', 'mono', sensor) },
      { title: 'Sent from', cell: ({ range }) => timeLabel(page, range?.from), numeric: true },
      { title: 'Sent until', cell: ({ range }) => timeLabel(page, range?.to), numeric: true },
    ]),
  );
}
