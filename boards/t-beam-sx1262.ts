import type { BoardDescription } from './board';
import tBeam from './t-beam';

export default {
  ...tBeam,
  title: 'LilyGO T-Beam 1.2 with an SX1262',
  lora: { sck: 5, miso: 19, mosi: 27, cs: 18, reset: 23, dio1: 33, busy: 32 },
} satisfies BoardDescription;
