import type { Platform } from '../platform';
import { isLowDataRate, PREAMBLE_SYMBOLS, timeOnAirMs } from './lora-airtime';
import type { LoraChannel } from './lora-bands';
import { BUSY_ABOVE_DBM, type LoraBus, type LoraChip } from './lora-chip';
import { MAX_FRAME_BYTES } from './radio';

export interface Sx1262Bus extends LoraBus {
  /** The BUSY line. The chip ignores a command while it is high. */
  isBusy(): boolean;
  /** For a module that needs its receiver connected by a pin. */
  connectReceiver(isConnected: boolean): void;
  /** DIO1 must stay low, so the bus calls its listener by the clock. */
  isPolled?: boolean;
}

// Commands, named as in the data sheet.
const CLEAR_IRQ_STATUS = 0x02;
const CLEAR_DEVICE_ERRORS = 0x07;
const SET_DIO_IRQ_PARAMS = 0x08;
const WRITE_REGISTER = 0x0d;
const WRITE_BUFFER = 0x0e;
const GET_IRQ_STATUS = 0x12;
const GET_RX_BUFFER_STATUS = 0x13;
const GET_PACKET_STATUS = 0x14;
const GET_RSSI_INST = 0x15;
const READ_REGISTER = 0x1d;
const READ_BUFFER = 0x1e;
const SET_STANDBY = 0x80;
const SET_RX = 0x82;
const SET_TX = 0x83;
const SET_SLEEP = 0x84;
const SET_RF_FREQUENCY = 0x86;
const CALIBRATE = 0x89;
const SET_PACKET_TYPE = 0x8a;
const SET_MODULATION_PARAMS = 0x8b;
const SET_PACKET_PARAMS = 0x8c;
const SET_TX_PARAMS = 0x8e;
const SET_BUFFER_BASE_ADDRESS = 0x8f;
const SET_RX_TX_FALLBACK_MODE = 0x93;
const SET_PA_CONFIG = 0x95;
const SET_REGULATOR_MODE = 0x96;
const SET_DIO3_AS_TCXO_CTRL = 0x97;
const CALIBRATE_IMAGE = 0x98;
const SET_DIO2_AS_RF_SWITCH_CTRL = 0x9d;
const GET_STATUS = 0xc0;

// Registers.
const SYNC_WORD = 0x0740;
const TX_MODULATION = 0x0889;
const RX_GAIN = 0x08ac;
const TX_CLAMP_CONFIG = 0x08d8;

// Values.
/** The default, and on the air the same as an SX127x's 0x12. */
const PRIVATE_SYNC_WORD = 0x1424;
const STANDBY_XOSC = 1;
const FALL_BACK_TO_XOSC = 0x30;
const DC_DC = 1;
const TCXO_1V8 = 0x02;
/** 5 ms, in steps of 15.625 µs. */
const TCXO_START_STEPS = 320;
const ALL_BLOCKS = 0x7f;
const LORA = 1;
const BANDWIDTH_125_KHZ = 0x04;
const BANDWIDTH_500_KHZ = 0x06;
const CODING_RATE_4_5 = 1;
const EXPLICIT_HEADER = 0;
const CRC_ON = 1;
const STANDARD_IQ = 0;
const RAMP_200_US = 0x04;
const BOOSTED_GAIN = 0x96;
const MODE_RX = 5;
const TX_DONE = 0x01;
const RX_DONE = 0x02;
const PREAMBLE_DETECTED = 0x04;
const HEADER_VALID = 0x10;
const CRC_ERROR = 0x40;

/** 2^25 steps in the oscillator's 32 MHz. */
const STEPS_PER_MEGAHERTZ = 1048576;
const MIN_POWER_DBM = -9;
/** Far more than the 0.13 ms that a command takes outside the set-up. A chip that is absent may never let go. */
const MAX_BUSY_READS = 50;

/** GetIrqStatus, for a bus that polls. All the flags in use come in the last byte. */
export const ASK_FOR_FLAGS = '\x12\0\0\0';

/** An SX1262 with a 1.8 V TCXO on DIO3 and its antenna switch on DIO2. */
export function sx1262(bus: Sx1262Bus, channel: LoraChannel, platform: Platform): LoraChip {
  if (channel.powerDbm < MIN_POWER_DBM) throw new Error('an SX1262 sends at -9 dBm or more');
  let packetEndsByMs = 0;

  const transfer = (bytes: number[], rest: string): string => {
    let reads = 0;
    while (reads < MAX_BUSY_READS && bus.isBusy()) reads++;
    return bus.transfer(String.fromCharCode.apply(undefined, bytes) + rest);
  };
  const command = (bytes: number[]): void => void transfer(bytes, '');
  /** The answer comes after a status byte. */
  const ask = (bytes: number[], count: number): string =>
    transfer(bytes, '\0'.repeat(count + 1)).substr(bytes.length + 1);
  const askWord = (bytes: number[]): number => {
    const answer = ask(bytes, 2);
    return (answer.charCodeAt(0) << 8) | answer.charCodeAt(1);
  };
  const read = (register: number): number => ask([READ_REGISTER, register >> 8, register & 0xff], 1).charCodeAt(0);
  const write = (register: number, value: number): void =>
    command([WRITE_REGISTER, register >> 8, register & 0xff, value]);
  const expectPacket = (bytes: number): void => {
    command([SET_PACKET_PARAMS, 0, PREAMBLE_SYMBOLS, EXPLICIT_HEADER, bytes, CRC_ON, STANDARD_IQ]);
    command([CLEAR_IRQ_STATUS, 0xff, 0xff]);
    packetEndsByMs = 0;
  };

  /** The calibration at reset has failed, since the TCXO had no power. */
  function calibrate(): void {
    command([SET_REGULATOR_MODE, DC_DC]);
    command([SET_DIO3_AS_TCXO_CTRL, TCXO_1V8, 0, TCXO_START_STEPS >> 8, TCXO_START_STEPS & 0xff]);
    command([CLEAR_DEVICE_ERRORS, 0, 0]);
    command([CALIBRATE, ALL_BLOCKS]);
  }

  /** For a range round the channel, in steps of 4 MHz. */
  function calibrateImage(): void {
    const step = channel.megahertz >> 2;
    command([CALIBRATE_IMAGE, step - 1, step + 2]);
  }

  function configure(): void {
    const steps = Math.round(channel.megahertz * STEPS_PER_MEGAHERTZ);
    const isWide = channel.bandwidthKhz === 500;
    const bandwidth = isWide ? BANDWIDTH_500_KHZ : BANDWIDTH_125_KHZ;
    const flags = TX_DONE | RX_DONE | PREAMBLE_DETECTED | HEADER_VALID | CRC_ERROR;
    command([SET_PACKET_TYPE, LORA]);
    command([SET_RF_FREQUENCY, steps >> 24, (steps >> 16) & 0xff, (steps >> 8) & 0xff, steps & 0xff]);
    command([SET_MODULATION_PARAMS, channel.spreadingFactor, bandwidth, CODING_RATE_4_5, +isLowDataRate(channel)]);
    // The amplifier as for 22 dBm, which the modules are matched to. The power is then what is asked for.
    command([SET_PA_CONFIG, 0x04, 0x07, 0x00, 0x01]);
    command([SET_TX_PARAMS, channel.powerDbm & 0xff, RAMP_200_US]);
    command([SET_DIO2_AS_RF_SWITCH_CTRL, 1]);
    command([SET_BUFFER_BASE_ADDRESS, 0, 0]);
    command([SET_DIO_IRQ_PARAMS, 0, flags, 0, bus.isPolled ? 0 : TX_DONE | RX_DONE, 0, 0, 0, 0]);
    write(RX_GAIN, BOOSTED_GAIN);
    // The data sheet's known limitations 15.1 and 15.2: modulation at 500 kHz, and power into a mismatched antenna.
    write(TX_MODULATION, (read(TX_MODULATION) & ~0x04) | (isWide ? 0 : 0x04));
    write(TX_CLAMP_CONFIG, read(TX_CLAMP_CONFIG) | 0x1e);
    // The TCXO stays on from here, or each turn between sending and receiving would wait for it.
    command([SET_RX_TX_FALLBACK_MODE, FALL_BACK_TO_XOSC]);
    command([SET_STANDBY, STANDBY_XOSC]);
  }

  function startReceiving(): void {
    expectPacket(MAX_FRAME_BYTES);
    bus.connectReceiver(true);
    // This timeout means never.
    command([SET_RX, 0xff, 0xff, 0xff]);
  }

  function stopReceiving(): void {
    command([SET_STANDBY, STANDBY_XOSC]);
    bus.connectReceiver(false);
  }

  return {
    chipName: 'SX1262',

    answers: () => askWord([READ_REGISTER, SYNC_WORD >> 8, SYNC_WORD & 0xff]) === PRIVATE_SYNC_WORD,

    setUpSteps: [calibrate, calibrateImage, configure, startReceiving],

    startReceiving,

    isReceiving: () => ((transfer([GET_STATUS, 0], '').charCodeAt(1) >> 4) & 7) === MODE_RX,

    takePacket() {
      const flags = askWord([GET_IRQ_STATUS]);
      if (!flags) return undefined;
      // Only the flags that were read, or a packet that ends just now would go unnoticed.
      command([CLEAR_IRQ_STATUS, flags >> 8, flags & 0xff]);
      // The chip does not say that a packet is in the air, only that one has begun, and noise too can set that flag.
      const longest = flags & HEADER_VALID ? MAX_FRAME_BYTES : 0;
      packetEndsByMs = flags & RX_DONE ? 0 : platform.nowMs() + timeOnAirMs(channel, longest);
      if ((flags & (RX_DONE | CRC_ERROR)) !== RX_DONE) return undefined;
      const place = askWord([GET_RX_BUFFER_STATUS]);
      return ask([READ_BUFFER, place & 0xff], place >> 8);
    },

    packetDbm: () => -(ask([GET_PACKET_STATUS], 3).charCodeAt(2) >> 1),

    isChannelBusy: () =>
      platform.nowMs() < packetEndsByMs || -ask([GET_RSSI_INST], 1).charCodeAt(0) / 2 > BUSY_ABOVE_DBM,

    startSending(packet) {
      stopReceiving();
      expectPacket(packet.length);
      transfer([WRITE_BUFFER, 0], packet);
      command([SET_TX, 0, 0, 0]);
    },

    hasSent: () => !!(askWord([GET_IRQ_STATUS]) & TX_DONE),

    powerDown() {
      stopReceiving();
      command([SET_SLEEP, 0]);
    },
  };
}
