import type { Handler } from '../guest/host-link';
import type { Image } from '../../image/build';
import { moteProgram } from '../../image/mote-program';
import type { Clock } from '../clock';
import { type PinLevels, pinNamesIn } from '../virtual/pins';
import type { LockStep } from './lock-step';

/** Runs an image with an application, once there are simulated pins for it to find. */
export async function boardPrograms({ text, code }: Image, hasChips: boolean): Promise<string[]> {
  const program = await moteProgram('host-tools/simulation/guest/host-board', 'hostBoard');
  return [
    `${program};hostBoard.start(${JSON.stringify(pinNamesIn(text))},${hasChips})`,
    `eval(hostBoard.traceable(atob("${btoa(code)}")))`,
  ];
}

/** The host's half of ../guest/host-board.ts. */
export function wirePins(pins: PinLevels, clock: Clock, mote: Pick<LockStep, 'tell'>): Record<string, Handler> {
  pins.powerOn((name, isHigh) => clock.after(0, () => mote.tell('pinEdge', name, isHigh)));
  return {
    configurePin: (name: string, mode: string, value: number) => pins.configure(name, mode, value),
    readPin: (name: string) => pins.get(name),
  };
}
