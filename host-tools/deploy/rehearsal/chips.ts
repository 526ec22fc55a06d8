import type { Board } from '../../../boards';
import type { ChipSite } from '../../simulation/chips/air';
import { AxpModel } from '../../simulation/chips/axp';
import { NrfModel } from '../../simulation/chips/nrf';
import { Sx127xModel } from '../../simulation/chips/sx127x';
import { type Handlers, type Interpreter, wireNrf, wireSx127x } from '../../simulation/chips/wiring';

export interface Chips {
  handlers: Handlers;
  close(): void;
}

export function attachChips(board: Board, radio: string, site: ChipSite, mote: Interpreter): Chips {
  if (radio === 'lora' && board.lora) {
    const chip = new Sx127xModel(site);
    const power = board.powerChip && { axp: new AxpModel('axp2101'), pins: board.powerChip };
    return { handlers: wireSx127x(chip, board.lora, mote, power), close: () => chip.powerOff() };
  }
  const nrf = new NrfModel(site, board.family === 'nrf52' ? 'nrf52' : 'esp32-2v29');
  return { handlers: wireNrf(nrf, mote), close: () => nrf.powerOff() };
}
