import type { Trace } from '../formats/trace/events';
import { Camera, fieldOf } from './drawing/camera';
import { allIds } from './drawing/ids';
import { type Key, KEY_HEIGHT, KEY_WIDTH, LEGEND } from './drawing/legend';
import { hopShapes, mateShapes, momentShapes, networkShapes, scaleShapes } from './drawing/scene';
import { PAPER, type Shape, TEXT } from './drawing/shapes';
import { escapeMarkup, svgOf } from './drawing/svg';
import { endStop, momentOf } from './replay/moment';
import { networkAt } from './replay/network';
import { mainRun, Recording } from './replay/recording';
import { boxAround, cornersNear } from './replay/regions';
import { resultOf, runTitle } from './replay/summary';
import { counted } from './replay/words';

const WIDTH = 1000;
const MAP_HEIGHT = { least: 240, most: 1000 };
const HEADING_HEIGHT = 60;
const LEGEND_COLUMNS = 6;
const PADDING = 14;

function text(x: number, y: number, size: number, words: string): Shape {
  return { name: 'text', type: 'labels', labels: [{ x, y, text: words }], size, align: 'start', ink: { fill: TEXT } };
}

function legendSvg(legend: Key[], top: number): string {
  const keys = legend.map((key, place) => {
    const x = PADDING + ((place % LEGEND_COLUMNS) * (WIDTH - 2 * PADDING)) / LEGEND_COLUMNS;
    const y = top + Math.floor(place / LEGEND_COLUMNS) * KEY_HEIGHT;
    return `<g transform="translate(${x} ${y})">${svgOf([...key.shapes, text(KEY_WIDTH + 6, KEY_HEIGHT / 2, 12, key.text)])}</g>`;
  });
  return `<g id="legend">${keys.join('\n')}</g>`;
}

/** A picture of the trace's main geocast once it is over, with a legend. */
export function stillSvg(trace: Trace): string {
  const recording = new Recording(trace);
  const run = mainRun(recording);
  const moment = run && momentOf(recording, run, endStop(run));
  const { sites } = trace.header;
  const network = moment?.network ?? networkAt(recording, Infinity);
  const field = fieldOf(sites, network.tracks);
  const visited = [...sites, ...[...network.tracks.values()].flat()];
  const box = boxAround([...visited, ...(run?.send ? cornersNear(run.send.region, field.box) : [])]);
  const tallness = (box.top - box.bottom) / (box.right - box.left) || 0;
  const mapHeight = Math.round(Math.min(MAP_HEIGHT.most, Math.max(MAP_HEIGHT.least, WIDTH * tallness)));
  const camera = Camera.fitting(field, WIDTH, mapHeight, box);
  const map = networkShapes(camera, network, { radioLinks: true, planarLinks: !recording.hasTree, treeLinks: true });
  if (moment) {
    map.push(...hopShapes(camera, moment.hops), ...mateShapes(camera, moment.mates));
    map.push(...momentShapes(camera, moment, recording.sites));
  }
  const title = run ? runTitle(run) : counted(sites.length, 'mote');
  const result = moment ? resultOf(moment) : 'No geocast was sent.';
  const has = { tree: recording.hasTree, moves: network.tracks.size > 0, boxes: false, trouble: false };
  const legend = LEGEND.filter(({ needs }) => !needs || has[needs]);
  const legendTop = HEADING_HEIGHT + mapHeight + PADDING / 2;
  const height = legendTop + Math.ceil(legend.length / LEGEND_COLUMNS) * KEY_HEIGHT + PADDING;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" class="geocast">
<title>${escapeMarkup(title)}</title>
<desc>${escapeMarkup(result)}</desc>
<rect width="${WIDTH}" height="${height}" fill="${PAPER}"/>
${svgOf([text(PADDING, 22, 17, title), text(PADDING, 45, 13, result)])}
<g id="map" transform="translate(0 ${HEADING_HEIGHT})">${svgOf([...map, allIds(camera), ...scaleShapes(camera)])}</g>
${legendSvg(legend, legendTop)}
</svg>
`;
}
