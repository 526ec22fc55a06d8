import { basename } from 'node:path';
import { LiveTestbed } from '../deploy/attached/live-testbed';
import { readTestbedFile } from '../formats/testbed-file/read';
import { traceHeader } from '../formats/trace/writer';
import { EventLog } from './event-log';
import { refusalError, type Subject } from './subject';

/** Follows the attached motes of a testbed file, and sends over their own radios. */
export async function watchTestbed(path: string, onWarning: (text: string) => void): Promise<Subject> {
  const live = await LiveTestbed.open(readTestbedFile(path));
  const log = new EventLog();
  try {
    await live.watch({ onTrace: log.add, onWarning });
  } catch (error) {
    await live.close();
    throw error;
  }
  const unplaced = live.file.motes.filter(({ name }) => !live.layout.sites.some(({ id }) => id === name));
  for (const { name } of unplaced) onWarning(`mote ${name} has no position yet, so it is not on the map`);
  const features = {
    tree: live.settings.tree !== undefined,
    polygons: live.settings.polygons,
    application: !!live.file.app,
  };
  return {
    info: { kind: 'live', title: basename(path), header: traceHeader(live.layout), features },
    log,
    async send({ from, region, text, ...options }) {
      const result = await live.send(from, region, text, options);
      if (!result.ok) throw refusalError(from, result.reason);
    },
    close: () => live.close(),
  };
}
