import type { Handler } from '../guest/host-link';
import { moteProgram } from '../../image/mote-program';
import type { Clock } from '../clock';
import { type PinLevels, pinNamesIn } from '../virtual/pins';
import type { LockStep } from './lock-step';

/** What runs before an image with an application, so that it finds simulated pins. */
export async function boardProgram(imageText: string, hasChips: boolean): Promise<string> {
  const program = await moteProgram('host-tools/simulation/guest/host-board', 'hostBoard');
  return `${program};hostBoard.start(${JSON.stringify(pinNamesIn(imageText))},${hasChips})`;
}

/** The host's half of ../guest/host-board.ts. */
export function wirePins(pins: PinLevels, clock: Clock, mote: Pick<LockStep, 'tell'>): Record<string, Handler> {
  pins.powerOn((name, isHigh) => clock.after(0, () => mote.tell('pinEdge', name, isHigh)));
  return {
    configurePin: (name: string, mode: string, value: number) => pins.configure(name, mode, value),
    readPin: (name: string) => pins.get(name),
  };
}
