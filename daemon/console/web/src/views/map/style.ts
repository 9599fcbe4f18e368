import type { EdgeSingular, StylesheetJson } from 'cytoscape';
import { themeValue } from '../../ui/theme';

export function mapStyle(tones: ReadonlySet<string>): StylesheetJson {
  return [
    {
      selector: 'node',
      style: {
        label: 'data(label)',
        width: 'data(diameter)',
        height: 'data(diameter)',
        color: themeValue('text'),
        'font-family': themeValue('sans'),
        'font-size': 12,
        'text-valign': 'center',
        'text-wrap': 'wrap',
        'line-height': 1.1,
        'text-events': 'yes',
      },
    },
    {
      selector: 'node.group',
      style: { 'background-opacity': 0.3, 'border-width': 2.5 },
    },
    { selector: 'node.left', style: { 'text-halign': 'left', 'text-margin-x': -7 } },
    { selector: 'node.right', style: { 'text-halign': 'right', 'text-margin-x': 7 } },
    {
      selector: 'edge',
      style: {
        width: 'data(width)',
        opacity: (edge: EdgeSingular) => edge.data('opacity') as number,
        'target-arrow-shape': 'triangle',
        'arrow-scale': 0.8,
        'curve-style': 'bezier',
      },
    },
    {
      selector: 'edge.loop',
      style: {
        'loop-direction': 'data(loopDirection)',
        'loop-sweep': '-45deg',
        'target-arrow-shape': 'none',
      },
    },
    {
      selector: 'edge.between',
      style: {
        'curve-style': 'unbundled-bezier',
        'control-point-distances': 'data(bend)',
        'target-distance-from-node': 3,
      },
    },
    ...[...tones].flatMap((tone) => {
      const colour = themeValue(tone);
      return [
        { selector: `node.${tone}`, style: { 'background-color': colour, 'border-color': colour } },
        { selector: `edge.${tone}`, style: { 'line-color': colour, 'target-arrow-color': colour } },
      ];
    }),
    { selector: '.faded', style: { opacity: 0.1 } },
    { selector: 'edge.lit', style: { opacity: 0.95 } },
  ];
}
