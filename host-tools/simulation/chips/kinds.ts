import { findBoard, type LoraChipName, type RadioChip, radioCurrents } from '../../../boards';
import { BLE_FRAME_MS, bleRadio } from '../../../firmware/radios/ble';
import { loraFrameMs, loraRadio } from '../../../firmware/radios/lora';
import type { LoraSettings } from '../../../firmware/radios/lora-bands';
import { sx1262 } from '../../../firmware/radios/sx1262';
import { sx127x } from '../../../firmware/radios/sx127x';
import { InputError, messageOf } from '../../errors';
import { requireEspruino } from '../espruino/binary';
import { espruinoMotes, type Hardware } from '../espruino/espruino-mote';
import type { MoteContext, MoteKind } from '../motes';
import { virtualMotes } from '../virtual-mote';
import { BLE_CHANNELS } from './airtime';
import { attachChips, type Variant } from './attach';
import { BLE_FAMILIES, type BleFamily, byteTools, NrfModel } from './nrf';
import { Sx1262Model } from './sx1262';
import { Sx127xModel } from './sx127x';
import { chipStubs } from './wiring';

export interface RadioModelOptions extends Pick<Partial<LoraSettings>, 'band' | 'spreadingFactor'> {
  /** The BLE family of every mote. Left out, the families take turns by id. */
  family?: BleFamily;
  /** How often BLE sends each fragment. Default 3. */
  copies?: number;
  /** The LoRa chip of every mote. Default `sx127x`. */
  chip?: LoraChipName;
  /** An application file, for every mote. */
  app?: string;
}

/** Nothing goes on the air in a simulation, so here the band can have a default. */
const SIMULATED_BAND = 'EU868';

interface ModelledBoard {
  board: string;
  radio: 'ble' | 'lora';
  settings: object;
  variantOf(context: MoteContext): Variant;
}

/** A board's whole image on the interpreter, with models in place of its chips. */
function imageOn({ board, radio, settings, variantOf }: ModelledBoard, frameMs: number, app?: string): MoteKind {
  requireEspruino();
  const hardware: Omit<Hardware, 'stubs'> = {
    image: { board, radio },
    settings: { radio: settings },
    attach: (context, mote) => attachChips(findBoard(board), radio, context, mote, {}, variantOf(context)),
  };
  let kind: Promise<MoteKind> | undefined;
  return {
    realTime: false,
    frameMs,
    hasPins: true,
    async start(context) {
      kind ??= chipStubs().then((stubs) => espruinoMotes({ app, frameMs, hardware: { ...hardware, stubs } }));
      return (await kind).start(context);
    },
  };
}

function bleFamilyOf({ family }: RadioModelOptions, { settings }: MoteContext): BleFamily {
  return family ?? BLE_FAMILIES[settings.id % BLE_FAMILIES.length];
}

function bleMotes(motes: 'virtual' | 'espruino', options: RadioModelOptions): MoteKind {
  const { copies, app } = options;
  const familyOf = (context: MoteContext): BleFamily => bleFamilyOf(options, context);
  if (motes === 'virtual') {
    return virtualMotes({
      app,
      frameMs: BLE_FRAME_MS,
      radio: (context, platform) => bleRadio(platform, new NrfModel(context, familyOf(context)), byteTools, { copies }),
    });
  }
  const variantOf = (context: MoteContext): Variant => ({ family: familyOf(context) });
  const [nrf52, esp32] = ['puckjs', 'esp32'].map((board) =>
    imageOn({ board, radio: 'ble', settings: { copies }, variantOf }, BLE_FRAME_MS, app),
  );
  return { ...nrf52, start: (context) => (familyOf(context) === 'nrf52' ? nrf52 : esp32).start(context) };
}

function loraMotes(motes: 'virtual' | 'espruino', options: RadioModelOptions): MoteKind {
  const { band = SIMULATED_BAND, spreadingFactor, chip, app } = options;
  const settings: LoraSettings = { band, spreadingFactor };
  let frameMs: number;
  try {
    frameMs = loraFrameMs(settings);
  } catch (error) {
    throw new InputError(messageOf(error));
  }
  if (motes === 'virtual') {
    return virtualMotes({
      app,
      frameMs,
      radio(context, platform) {
        const onFault = (fault?: string): unknown => fault && context.onFailure(new Error(fault));
        return chip === 'sx1262'
          ? loraRadio(platform, sx1262, new Sx1262Model(context), settings, onFault)
          : loraRadio(platform, sx127x, new Sx127xModel(context), settings, onFault);
      },
    });
  }
  const board = chip === 'sx1262' ? 't-beam-sx1262' : 't-beam';
  const variantOf = (context: MoteContext): Variant => ({ powerChip: context.settings.id % 2 ? 'axp192' : 'axp2101' });
  return imageOn({ board, radio: 'lora', settings, variantOf }, frameMs, app);
}

/** Motes that run a radio's real driver against a model of its chip. They link only with motes on the same radio. */
export function motesWithRadio(
  motes: 'virtual' | 'espruino',
  radio: 'ble' | 'lora',
  options: RadioModelOptions = {},
): MoteKind {
  const chipOf = (context: MoteContext): RadioChip =>
    radio === 'lora' ? (options.chip ?? 'sx127x') : bleFamilyOf(options, context) === 'nrf52' ? 'nrf52832' : 'esp32';
  return {
    ...(radio === 'ble' ? bleMotes : loraMotes)(motes, options),
    currents(context) {
      const chip = chipOf(context);
      return { chip, ...radioCurrents(chip), channels: radio === 'ble' ? BLE_CHANNELS : 1 };
    },
  };
}
