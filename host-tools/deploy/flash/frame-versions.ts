import { FRAME_VERSION } from '../../../firmware/link/frame';
import { recordedBoards } from '../../formats/testbed-file/board-record';
import { isAttached, type TestbedFile, type TestbedMote } from '../../formats/testbed-file/types';
import { connect } from '../ports/connect';
import { addressOf, baudRateOf } from '../ports/locate';
import type { FlashResult } from './flash-testbed';

async function askFrameVersion(mote: TestbedMote): Promise<number | undefined> {
  try {
    const connection = await connect(await addressOf(mote), baudRateOf(mote));
    await connection.close();
    return connection.identity.image?.frameVersion;
  } catch {
    return undefined;
  }
}

/**
 * After flashing: which of the other motes cannot talk to the flashed ones. A mote is asked, if it is attached and not
 * on record with today's frame version.
 */
export async function frameVersionWarnings(testbed: TestbedFile, results: FlashResult[]): Promise<string[]> {
  const resultOf = (mote: TestbedMote): FlashResult | undefined => results.find((each) => each.mote === mote.name);
  const isReady = (mote: TestbedMote): boolean => !['failed', 'skipped', undefined].includes(resultOf(mote)?.outcome);
  if (!testbed.motes.some(isReady)) return [];
  const record = recordedBoards(testbed.path);
  const others = await Promise.all(
    testbed.motes
      .filter((mote) => !isReady(mote))
      .map(async (mote) => {
        const recorded = record.find(({ id }) => id === mote.id)?.frameVersion;
        const result = resultOf(mote);
        const shouldAsk = recorded !== FRAME_VERSION && !result && isAttached(mote);
        const asked = shouldAsk ? await askFrameVersion(mote) : undefined;
        return { name: mote.name, version: result?.formerFrameVersion ?? asked ?? recorded };
      }),
  );
  const isOther = (version?: number): boolean => version !== undefined && version !== FRAME_VERSION;
  const old = others.filter(({ version }) => isOther(version));
  const unknown = others.filter(({ version }) => version === undefined);
  const wasOld = old.length > 0 || results.some(({ formerFrameVersion }) => isOther(formerFrameVersion));
  const names = (motes: typeof others): string => motes.map(({ name }) => name).join(', ');
  return [
    ...(old.length > 0
      ? [`on another frame version, so the rest will ignore them until they are flashed: ${names(old)}`]
      : []),
    ...(wasOld && unknown.length > 0 ? [`the frame version has changed, so flash these too: ${names(unknown)}`] : []),
  ];
}
