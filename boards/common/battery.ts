import type { I2cPins } from '../../firmware/radios/hardware';

/** Asks an AXP192, which counts in 1.1 mV, or an AXP2101, which counts in 1 mV. Without either it gives 0. */
export function axpBattery(pins: I2cPins): string {
  const read = 'r=>(i.writeTo(52,[r]),i.readFrom(52,1)[0])';
  const axp192 = '(r(0x78)<<4|r(0x79)&15)*0.0011';
  const axp2101 = '((r(0x34)&31)<<8|r(0x35))/1000';
  return `(i=>(i.setup(${JSON.stringify(pins)}),(r=>r(3)==3?${axp192}:r(3)==0x4a?${axp2101}:0)(${read})))(new I2C())`;
}
