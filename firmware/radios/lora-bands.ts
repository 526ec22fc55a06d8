// @keep-property-names

/** But for the power, alike on every mote of one network. */
export interface LoraSettings {
  /** The name of one of `LORA_BANDS`. There is no default: the law differs from country to country. */
  band: string;
  /** 7 to 12, default 7. Each step reaches further and takes nearly twice as long. */
  spreadingFactor?: number;
  /** The default is the band's limit. */
  txPowerDbm?: number;
}

export interface LoraBand {
  name: string;
  megahertz: number;
  bandwidthKhz: 125 | 500;
  /** The most that a mote may send at. In a `LoraChannel`, what it does send at. */
  powerDbm: number;
  /** The largest share of any hour that a mote may send for. */
  dutyCycle: number;
}

export const LORA_BANDS: LoraBand[] = [
  { name: 'EU868', megahertz: 868.3, bandwidthKhz: 125, powerDbm: 14, dutyCycle: 0.01 },
  { name: 'EU869', megahertz: 869.525, bandwidthKhz: 125, powerDbm: 17, dutyCycle: 0.1 },
  { name: 'EU433', megahertz: 433.175, bandwidthKhz: 125, powerDbm: 10, dutyCycle: 0.01 },
  // Japan allows 20 mW, the least of this band's countries.
  { name: 'AS923', megahertz: 923.2, bandwidthKhz: 125, powerDbm: 13, dutyCycle: 0.01 },
  { name: 'IN865', megahertz: 865.4025, bandwidthKhz: 125, powerDbm: 14, dutyCycle: 0.01 },
  // Where the rules ask a radio that does not hop to spread over 500 kHz.
  { name: 'US915', megahertz: 911, bandwidthKhz: 500, powerDbm: 17, dutyCycle: 1 },
  { name: 'AU915', megahertz: 917.5, bandwidthKhz: 500, powerDbm: 17, dutyCycle: 1 },
];

export interface LoraChannel extends LoraBand {
  spreadingFactor: number;
}

/** Throws unless the settings name a band and a spreading factor that exist, and a power that the band allows. */
export function loraChannel(settings: LoraSettings | undefined): LoraChannel {
  const band = LORA_BANDS.find((candidate) => settings && candidate.name === settings.band);
  if (!settings || !band) throw new Error('name the LoRa band: ' + LORA_BANDS.map((known) => known.name).join(', '));
  const spreadingFactor = settings.spreadingFactor ?? 7;
  if (!(spreadingFactor >= 7 && spreadingFactor <= 12 && spreadingFactor === (spreadingFactor | 0))) {
    throw new Error('the spreading factor must be 7 to 12');
  }
  const powerDbm = settings.txPowerDbm ?? band.powerDbm;
  if (!(powerDbm <= band.powerDbm)) throw new Error(band.name + ' allows at most ' + band.powerDbm + ' dBm');
  return Object.assign({ spreadingFactor }, band, { powerDbm });
}
