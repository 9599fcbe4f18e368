import type { ApiRequest } from './request';
import type { Sensor } from './types';

export const SENSORS_REQUEST: ApiRequest = { path: 'sensors' };

/** None stands for all. A sensor's name holds no comma. */
export function chosenSensors(params: URLSearchParams): string[] {
  const names = (params.get('sensor') ?? '').split(',').map((name) => name.trim());
  return [...new Set(names.filter((name) => name !== ''))];
}

/** Where the traffic of the chosen sensors ends, in milliseconds; null if there is none. */
export function endOf(sensors: Sensor[], chosen: string[]): number | null {
  const ends = sensors
    .filter(({ sensor }) => chosen.length === 0 || chosen.includes(sensor))
    .flatMap(({ range }) => (range?.to ? [Date.parse(range.to)] : []));
  return ends.length > 0 ? Math.max(...ends) : null;
}

/** Whether the answer costs a query on the server that all sensors share. */
export function asksArchive({ path, query }: ApiRequest): boolean {
  return query?.tier === 'archive' || path === SENSORS_REQUEST.path;
}
