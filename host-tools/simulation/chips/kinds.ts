import { findBoard } from '../../../boards';
import { BLE_FRAME_MS, bleRadio } from '../../../firmware/radios/ble';
import type { I2cPins, LoraPins } from '../../../firmware/radios/hardware';
import { loraFrameMs, loraRadio } from '../../../firmware/radios/lora';
import type { LoraSettings } from '../../../firmware/radios/lora-bands';
import { InputError, messageOf } from '../../errors';
import { requireEspruino } from '../espruino/binary';
import { espruinoMotes, type Hardware } from '../espruino/espruino-mote';
import type { MoteContext, MoteKind } from '../motes';
import { virtualMotes } from '../virtual-mote';
import { AxpModel } from './axp';
import { BLE_FAMILIES, type BleFamily, byteTools, NrfModel } from './nrf';
import { Sx127xModel } from './sx127x';
import { chipStubs, wireNrf, wireSx127x } from './wiring';

export interface RadioModelOptions extends Partial<LoraSettings> {
  /** The BLE family of every mote. Left out, the families take turns by id. */
  family?: BleFamily;
}

/** Nothing goes on the air in a simulation, so here the band can have a default. */
const SIMULATED_BAND = 'EU868';

/** A board's whole image on the interpreter, with models in place of its chips. */
function imageOn(hardware: Omit<Hardware, 'stubs'>, frameMs: number): MoteKind {
  requireEspruino();
  let kind: Promise<MoteKind> | undefined;
  return {
    realTime: false,
    frameMs,
    async start(context) {
      kind ??= chipStubs().then((stubs) => espruinoMotes({ frameMs, hardware: { ...hardware, stubs } }));
      return (await kind).start(context);
    },
  };
}

function bleMotes(motes: 'virtual' | 'espruino', { family }: RadioModelOptions): MoteKind {
  const familyOf = ({ settings }: MoteContext): BleFamily => family ?? BLE_FAMILIES[settings.id % BLE_FAMILIES.length];
  if (motes === 'virtual') {
    return virtualMotes({
      frameMs: BLE_FRAME_MS,
      radio: (context, platform) => bleRadio(platform, new NrfModel(context, familyOf(context)), byteTools),
    });
  }
  const attach: Hardware['attach'] = (context, mote) => {
    const nrf = new NrfModel(context, familyOf(context));
    return { handlers: wireNrf(nrf, mote), close: () => nrf.powerOff() };
  };
  const [nrf52, esp32] = ['puckjs', 'esp32'].map((board) => {
    return imageOn({ image: { board, radio: 'ble' }, attach }, BLE_FRAME_MS);
  });
  return { ...nrf52, start: (context) => (familyOf(context) === 'nrf52' ? nrf52 : esp32).start(context) };
}

function loraMotes(motes: 'virtual' | 'espruino', options: RadioModelOptions): MoteKind {
  const settings: LoraSettings = { band: options.band ?? SIMULATED_BAND, spreadingFactor: options.spreadingFactor };
  let frameMs: number;
  try {
    frameMs = loraFrameMs(settings);
  } catch (error) {
    throw new InputError(messageOf(error));
  }
  if (motes === 'virtual') {
    return virtualMotes({
      frameMs,
      radio: (context, platform) =>
        loraRadio(
          platform,
          new Sx127xModel(context),
          settings,
          (fault) => fault && context.onFailure(new Error(fault)),
        ),
    });
  }
  const board = findBoard('t-beam');
  const attach: Hardware['attach'] = (context, mote) => {
    const chip = new Sx127xModel(context);
    const power = {
      axp: new AxpModel(context.settings.id % 2 ? 'axp192' : 'axp2101'),
      pins: board.powerChip as I2cPins,
    };
    return { handlers: wireSx127x(chip, board.lora as LoraPins, mote, power), close: () => chip.powerOff() };
  };
  return imageOn({ image: { board: board.name, radio: 'lora' }, settings: { radio: settings }, attach }, frameMs);
}

/** Motes that run a radio's real driver against a model of its chip. They link only with motes on the same radio. */
export function motesWithRadio(
  motes: 'virtual' | 'espruino',
  radio: 'ble' | 'lora',
  options: RadioModelOptions = {},
): MoteKind {
  return (radio === 'ble' ? bleMotes : loraMotes)(motes, options);
}
