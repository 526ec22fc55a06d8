export type AxpChip = 'axp192' | 'axp2101';

const ADDRESS = 0x34;
const IC_TYPE = 0x03;
const BATTERY_MILLIVOLTS = 3900;

/** A T-Beam's power chip on its I2C bus, with the radio's and the GPS's rails off and at their lowest voltage. */
export class AxpModel {
  private readonly registers = new Uint8Array(256);
  private pointer = 0;

  constructor(readonly chip: AxpChip) {
    // The ESP32's own supply is on: DCDC3 of an AXP192, DCDC1 of an AXP2101.
    if (chip === 'axp192') Object.assign(this.registers, { [IC_TYPE]: 0x03, 0x12: 0x02 });
    else Object.assign(this.registers, { [IC_TYPE]: 0x4a, 0x80: 0x01 });
    const steps = Math.round(BATTERY_MILLIVOLTS / 1.1);
    if (chip === 'axp192') this.registers.set([steps >> 4, steps & 0x0f], 0x78);
    else this.registers.set([BATTERY_MILLIVOLTS >> 8, BATTERY_MILLIVOLTS & 0xff], 0x34);
  }

  write(address: number, bytes: number[]): void {
    if (address !== ADDRESS) return;
    this.pointer = bytes[0];
    if (bytes.length > 1) this.registers[this.pointer] = bytes[1];
  }

  /** A bus on which nobody answers reads as ones. */
  read(address: number): number {
    return address === ADDRESS ? this.registers[this.pointer] : 0xff;
  }

  rails(): { processorOn: boolean; radioMillivolts: number; gpsMillivolts: number } {
    const { registers } = this;
    const isOn = (register: number, bit: number): boolean => Boolean((registers[register] >> bit) & 1);
    if (this.chip === 'axp192') {
      return {
        processorOn: isOn(0x12, 1),
        radioMillivolts: isOn(0x12, 2) ? 1800 + 100 * (registers[0x28] >> 4) : 0,
        gpsMillivolts: isOn(0x12, 3) ? 1800 + 100 * (registers[0x28] & 0x0f) : 0,
      };
    }
    return {
      processorOn: isOn(0x80, 0),
      radioMillivolts: isOn(0x90, 1) ? 500 + 100 * (registers[0x93] & 0x1f) : 0,
      gpsMillivolts: isOn(0x90, 2) ? 500 + 100 * (registers[0x94] & 0x1f) : 0,
    };
  }
}
