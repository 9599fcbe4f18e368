// The list beside the map, which opens and closes its groups.
import { button, type Child, el } from '../../ui/dom';
import { formatBytes, formatCount, plural } from '../../ui/format';
import { note } from '../../ui/widgets';
import type { Group, Zone } from './groups';

const MAX_GROUPS_OF_ZONE = 300;

/** The Internet comes last, as its list is the longest. */
const ZONE_TITLES: Record<Zone, string> = {
  network: 'Your networks',
  local: 'Local',
  named: 'Without an address',
  multicast: 'Multicast and broadcast',
  internet: 'Internet',
};

export interface GroupList {
  element: HTMLElement;
  mark: (open: ReadonlySet<string>) => void;
  focus: (group: Group) => void;
}

export function groupList(groups: Group[], toggle: (group: Group) => void): GroupList {
  const switches = new Map<Group, HTMLElement>();

  function switchOf(group: Group): HTMLElement {
    const { name, tone, hosts, bytes } = group;
    const control = button(el('bdi', `key ${tone}`, name), () => toggle(group), { title: name });
    control.append(el('span', 'hint', `${plural(hosts.length, 'host')} · ${formatBytes(bytes)}`));
    switches.set(group, control);
    return control;
  }

  function section(zone: Zone): Child[] {
    const all = groups.filter((group) => group.zone === zone);
    if (all.length === 0) return [];
    return [
      el('h3', '', ZONE_TITLES[zone]),
      ...all.slice(0, MAX_GROUPS_OF_ZONE).map(switchOf),
      all.length > MAX_GROUPS_OF_ZONE &&
        note(`The heaviest ${MAX_GROUPS_OF_ZONE} of ${formatCount(all.length)} groups.`),
    ];
  }

  return {
    element: el(
      'div',
      { class: 'groups', role: 'group', 'aria-label': 'Groups' },
      ...(Object.keys(ZONE_TITLES) as Zone[]).flatMap(section),
    ),
    mark(open) {
      for (const [{ key }, control] of switches) control.ariaExpanded = String(open.has(key));
    },
    focus: (group) => switches.get(group)?.focus(),
  };
}
