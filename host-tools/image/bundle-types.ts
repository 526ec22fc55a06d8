import type { EspruinoPluginOptions } from './espruino-plugin';
import type { SourcePlaces } from './source-places';

export interface BundleOptions extends EspruinoPluginOptions {
  /** The absolute path of a TypeScript file, or a key of `generated`. */
  entry: string;
  /** The global variable that gets the entry's exports, if it has any. */
  name?: string;
  /** Modules that have no file: JavaScript by id. */
  generated?: Record<string, string>;
  /** What goes before and after the code, in place of a function that is called at once. */
  wrapper?: [string, string];
}

export interface Bundle {
  /** Minified JavaScript, all ASCII. */
  text: string;
  /** The same, pretokenised: one byte a character. With `forNode`, both are the script as it was bundled. */
  code: string;
  /** The bytes of `code` that each source file accounts for. */
  bytesByFile: Record<string, number>;
  /** Things in the user's own files that may behave otherwise than in Node. */
  warnings: string[];
  /** Where the user's own files are in `code`. */
  sources: SourcePlaces;
}
