// What the boards must have done before a geocast is a fair measurement.
import { REFILL_MS } from '../boards/duty-cycle';
import { duration } from '../progress';
import type { TrialRig } from './trial';

const POLL_FRAMES = 10;
/** Longer than the beacons of a mote that is still finding its neighbours are apart. */
const STEADY_FRAMES = 60;
const LONGEST_SETTLING_FRAMES = 1000;
/** The share of its budget of airtime that each radio must have left, so that no frame waits for the duty cycle. */
const AIRTIME_RESERVE = 1 / 3;

/** The mote's links, and then its place in the tree. */
const LINKS_AND_TREE =
  '(m=>[m.neighbours().filter(n=>n.linked).map(n=>n.id)].concat(m.tree?(t=>[t.isForming,t.parent])(m.tree()):[]))(geocast.mote)';
const REFILLED_IN_MS = '(r=>r.refilledInMs?r.refilledInMs():0)(geocast.driver)';

type MoteState = [links: number[], isForming?: boolean | null, parent?: number | null];

const askAll = <Value>(rig: TrialRig, code: string): Promise<Value[]> =>
  Promise.all(rig.motes.map((mote) => rig.board(mote).evaluate<Value>(code)));

/** Until every mote has a link, and none has changed for a while. It goes on without that in the end. */
export async function untilSettled(rig: TrialRig): Promise<void> {
  const isAlone = ([links, isForming]: MoteState): boolean => links.length === 0 || Boolean(isForming);
  const nowMs = async (): Promise<number> => 1000 * (await rig.board(rig.motes[0]).evaluate<number>('getTime()'));
  const startMs = await nowMs();
  const longestMs = LONGEST_SETTLING_FRAMES * rig.frameMs;
  let states: MoteState[] = [];
  let hasTold = false;
  for (let atMs = startMs, changedAtMs = atMs; atMs - startMs < longestMs; atMs = await nowMs()) {
    const before = JSON.stringify(states);
    states = await askAll<MoteState>(rig, LINKS_AND_TREE);
    if (JSON.stringify(states) !== before) changedAtMs = atMs;
    if (atMs - changedAtMs >= STEADY_FRAMES * rig.frameMs && !states.some(isAlone)) return;
    if (!hasTold && (changedAtMs > startMs || states.some(isAlone))) {
      hasTold = true;
      rig.options.onWarning(`waiting up to ${duration(longestMs / rig.speed)} for the motes to find their neighbours`);
    }
    await rig.sleep(POLL_FRAMES * rig.frameMs);
  }
  const alone = rig.motes.filter((_, index) => isAlone(states[index])).map(({ name }) => name);
  rig.options.onWarning(
    alone.length > 0
      ? `warning: going on, though these motes have not joined the network: ${alone.join(', ')}`
      : 'warning: going on, though links keep changing',
  );
}

/** Otherwise a batch would measure the duty cycle, as the latency of whichever contender came next. */
export async function untilAirtimeIsSpare(rig: TrialRig): Promise<void> {
  if (!rig.file.lora) return;
  const waitMs = Math.max(...(await askAll<number>(rig, REFILLED_IN_MS))) - (1 - AIRTIME_RESERVE) * REFILL_MS;
  if (waitMs > 60_000 * rig.speed) rig.options.onWarning(`waiting ${duration(waitMs / rig.speed)} for the duty cycle`);
  if (waitMs > 0) await rig.sleep(waitMs);
}
