import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../package-root';
import { type Key, KEY_HEIGHT, KEY_WIDTH, LEGEND, RADIO_KEY_WIDTH, RADIO_LEGEND } from './drawing/legend';
import { svgOf } from './drawing/svg';
import type { EmbeddedTrace } from './protocol';

const BUILT_PAGE = join(PACKAGE_ROOT, 'dist', 'host-tools', 'viewer', 'page');

function built(name: string): string {
  try {
    // A browser hashes an inline script after it has made every line end LF.
    return readFileSync(join(BUILT_PAGE, name), 'utf8').replace(/\r\n?/g, '\n');
  } catch (cause) {
    throw new Error(`the viewer's page is missing from ${BUILT_PAGE}; run npm run build`, { cause });
  }
}

const allow = (inline: string): string => `'sha256-${createHash('sha256').update(inline).digest('base64')}'`;

function legendHtml(keys: Key[], width: number): string {
  const item = ({ text, shapes, needs }: Key): string =>
    `<li${needs ? ` data-needs="${needs}" hidden` : ''}>` +
    `<svg width="${width}" height="${KEY_HEIGHT}" aria-hidden="true">${svgOf(shapes)}</svg>${text}</li>`;
  return keys.map(item).join('');
}

/** The whole page as one file. With a trace in it, it may connect to nothing; without, only to its own server. */
export function pageDocument(trace?: EmbeddedTrace): string {
  const [script, style] = [built('page.js'), built('page.css')];
  const policy = [
    "default-src 'none'",
    `script-src ${allow(script)}`,
    `style-src ${allow(style)}`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    ...(trace ? [] : ["connect-src 'self'"]),
  ];
  const data = trace && JSON.stringify(trace).replaceAll('<', '\\u003c');
  const parts: Record<string, string> = {
    head: `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}" /><style>${style}</style>`,
    legend: legendHtml(LEGEND, KEY_WIDTH),
    radioLegend: legendHtml(RADIO_LEGEND, RADIO_KEY_WIDTH),
    scripts: `${data ? `<script id="trace" type="application/json">${data}</script>` : ''}<script>${script}</script>`,
  };
  return built('page.html').replace(/<!-- (head|legend|radioLegend|scripts) -->/g, (_, name: string) => parts[name]);
}
