import { isLowDataRate } from './lora-airtime';
import type { LoraChannel } from './lora-bands';
import { BUSY_ABOVE_DBM, type LoraBus, type LoraChip } from './lora-chip';

// Registers, named as in the data sheet.
const FIFO = 0x00;
const OP_MODE = 0x01;
const FRF_MSB = 0x06;
const PA_CONFIG = 0x09;
const LNA = 0x0c;
const FIFO_ADDR_PTR = 0x0d;
const FIFO_TX_BASE_ADDR = 0x0e;
const FIFO_RX_CURRENT_ADDR = 0x10;
const IRQ_FLAGS = 0x12;
const RX_NB_BYTES = 0x13;
const MODEM_STAT = 0x18;
const PKT_SNR_VALUE = 0x19;
const RSSI_VALUE = 0x1b;
const MODEM_CONFIG_1 = 0x1d;
const MODEM_CONFIG_2 = 0x1e;
const PAYLOAD_LENGTH = 0x22;
const MODEM_CONFIG_3 = 0x26;
const IF_FREQ_1 = 0x2f;
const IF_FREQ_2 = 0x30;
const DETECT_OPTIMIZE = 0x31;
const HIGH_BW_OPTIMIZE_1 = 0x36;
const HIGH_BW_OPTIMIZE_2 = 0x3a;
/** On the FSK modem's page. */
const IMAGE_CAL = 0x3b;
const DIO_MAPPING_1 = 0x40;
const VERSION = 0x42;

// Their values.
const WRITE = 0x80;
const SILICON_VERSIONS = [0x11, 0x12, 0x13];
const IMAGE_CAL_START = 0x40;
const AUTOMATIC_IF = 0x80;
const FSK_SLEEP = 0x00;
const SLEEP = 0x80;
const STANDBY = 0x81;
const TRANSMIT = 0x83;
const RECEIVE = 0x85;
const PA_BOOST = 0x80;
const LNA_FULL_GAIN_BOOSTED = 0x23;
const BANDWIDTH_125_KHZ = 0x70;
const BANDWIDTH_500_KHZ = 0x90;
const CODING_RATE_4_5 = 0x02;
const CRC_ON = 0x04;
const AUTOMATIC_GAIN = 0x04;
const LOW_DATA_RATE = 0x08;
const DIO0_RX_DONE = 0x00;
const DIO0_TX_DONE = 0x40;
const RX_DONE = 0x40;
const CRC_ERROR = 0x20;
const TX_DONE = 0x08;
const ALL_FLAGS = 0xff;
/** Signal detected, signal synchronised, header valid. "RX on-going" is left out: it is set on a quiet channel too. */
const PACKET_IN_THE_AIR = 0x0b;

/** 2^19 steps in the crystal's 32 MHz. */
const STEPS_PER_MEGAHERTZ = 16384;
/** The common modules connect only the boosted amplifier, and this is its lowest setting. */
const MIN_POWER_DBM = 2;

/** An SX1276, SX1277, SX1278 or SX1279 in LoRa mode. */
export function sx127x(bus: LoraBus, channel: LoraChannel): LoraChip {
  if (channel.powerDbm < MIN_POWER_DBM) throw new Error('an SX127x sends at 2 dBm or more');
  const rssiOffsetDbm = channel.megahertz > 525 ? -157 : -164;
  /** One transaction reads a run of registers, or as many bytes of the FIFO. */
  const readFrom = (register: number, count: number): string =>
    bus.transfer(String.fromCharCode(register) + '\0'.repeat(count)).substr(1);
  const read = (register: number): number => readFrom(register, 1).charCodeAt(0);
  const write = (register: number, value: number): void => {
    bus.transfer(String.fromCharCode(WRITE | register, value & 0xff));
  };
  const enter = (mode: number, dioMapping: number): void => {
    write(IRQ_FLAGS, ALL_FLAGS);
    write(DIO_MAPPING_1, dioMapping);
    write(OP_MODE, mode);
  };

  /** At reset the chip calibrates its receiver for 434 MHz only. It can do so again only before LoRa is chosen. */
  function calibrate(): void {
    const steps = Math.round(channel.megahertz * STEPS_PER_MEGAHERTZ);
    for (let byte = 0; byte < 3; byte++) write(FRF_MSB + byte, steps >> (16 - 8 * byte));
    write(IMAGE_CAL, read(IMAGE_CAL) | IMAGE_CAL_START);
  }

  function configure(): void {
    // The modem can be chosen only in sleep.
    write(OP_MODE, FSK_SLEEP);
    write(OP_MODE, SLEEP);
    write(PA_CONFIG, PA_BOOST | (channel.powerDbm - MIN_POWER_DBM));
    write(LNA, LNA_FULL_GAIN_BOOSTED);
    // Sending and receiving each get the whole FIFO.
    write(FIFO_TX_BASE_ADDR, 0);
    const isWide = channel.bandwidthKhz === 500;
    write(MODEM_CONFIG_1, (isWide ? BANDWIDTH_500_KHZ : BANDWIDTH_125_KHZ) | CODING_RATE_4_5);
    write(MODEM_CONFIG_2, (channel.spreadingFactor << 4) | CRC_ON);
    write(MODEM_CONFIG_3, AUTOMATIC_GAIN | (isLowDataRate(channel) ? LOW_DATA_RATE : 0));
    if (isWide) {
      // Erratum 2.1: sensitivity at 500 kHz, above 862 MHz.
      write(HIGH_BW_OPTIMIZE_1, 0x02);
      write(HIGH_BW_OPTIMIZE_2, 0x64);
    } else {
      // Erratum 2.3: below 500 kHz, the automatic intermediate frequency lets LoRa from another channel in.
      write(DETECT_OPTIMIZE, read(DETECT_OPTIMIZE) & ~AUTOMATIC_IF);
      write(IF_FREQ_1, 0x40);
      write(IF_FREQ_2, 0x00);
    }
    enter(RECEIVE, DIO0_RX_DONE);
  }

  return {
    chipName: 'SX127x',

    answers: () => SILICON_VERSIONS.includes(read(VERSION)),

    setUpSteps: [calibrate, configure],

    startReceiving: () => enter(RECEIVE, DIO0_RX_DONE),

    isReceiving: () => read(OP_MODE) === RECEIVE,

    isChannelBusy() {
      const status = readFrom(MODEM_STAT, RSSI_VALUE - MODEM_STAT + 1);
      const strengthDbm = rssiOffsetDbm + status.charCodeAt(RSSI_VALUE - MODEM_STAT);
      // The modem finds LoRa below the noise; the signal strength finds everyone else.
      return (status.charCodeAt(0) & PACKET_IN_THE_AIR) > 0 || strengthDbm > BUSY_ABOVE_DBM;
    },

    takePacket() {
      const status = readFrom(FIFO_RX_CURRENT_ADDR, RX_NB_BYTES - FIFO_RX_CURRENT_ADDR + 1);
      const flags = status.charCodeAt(IRQ_FLAGS - FIFO_RX_CURRENT_ADDR);
      // Only the flags that were read, or a packet that ends just now would go unnoticed.
      write(IRQ_FLAGS, flags);
      if ((flags & (RX_DONE | CRC_ERROR)) !== RX_DONE) return undefined;
      write(FIFO_ADDR_PTR, status.charCodeAt(0));
      return readFrom(FIFO, status.charCodeAt(RX_NB_BYTES - FIFO_RX_CURRENT_ADDR));
    },

    packetDbm() {
      const status = readFrom(PKT_SNR_VALUE, 2);
      const snrDb = ((status.charCodeAt(0) << 24) >> 24) / 4;
      const strength = status.charCodeAt(1);
      return Math.floor(rssiOffsetDbm + (snrDb < 0 ? strength + snrDb : (strength * 16) / 15) + 0.5);
    },

    startSending(packet) {
      // The FIFO can be filled only in standby.
      write(OP_MODE, STANDBY);
      write(FIFO_ADDR_PTR, 0);
      bus.transfer(String.fromCharCode(WRITE | FIFO) + packet);
      write(PAYLOAD_LENGTH, packet.length);
      enter(TRANSMIT, DIO0_TX_DONE);
    },

    hasSent: () => !!(read(IRQ_FLAGS) & TX_DONE),

    powerDown: () => write(OP_MODE, SLEEP),
  };
}
