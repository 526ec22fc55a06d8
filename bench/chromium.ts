import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const NO_CHROMIUM = 'Chromium is not on PATH: install it or set CHROMIUM_BIN';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** What Playwright's `launch` takes, or undefined without a Chromium. Drawing is in software, as on a server. */
export function chromiumOptions(): { executablePath: string; args: string[] } | undefined {
  const { CHROMIUM_BIN, PATH = '' } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = CHROMIUM_BIN || onPath.find((path) => existsSync(path));
  return executablePath ? { executablePath, args: ['--disable-quic', '--disable-gpu'] } : undefined;
}
