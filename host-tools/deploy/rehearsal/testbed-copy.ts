import { rmSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { recordPathOf } from '../../formats/testbed-file/board-record';
import { formatTestbed } from '../../formats/testbed-file/format';
import { replaceKeepingCopy } from '../../formats/testbed-file/save';
import type { TestbedDocument } from '../../formats/testbed-file/schema';
import { copyIn, portIn } from './folder';

/** Gives every mote a stand-in's port, and `board` if it has none. Returns the copy's path. */
export function writeCopy(
  folder: string,
  { path, document }: { path: string; document: TestbedDocument },
  board: string,
  warn: (text: string) => void,
): string {
  const moved = (file?: string): string | undefined =>
    file && relative(folder, resolve(dirname(path), file.replaceAll('\\', '/')));
  const motes = document.motes.map((mote, index) => {
    const port = `./${relative(folder, portIn(folder, index))}`;
    return { ...mote, board: mote.board ?? board, port, usbSerial: undefined, baud: undefined };
  });
  const network = { ...document.network, keyFile: moved(document.network?.keyFile) };
  const copy = copyIn(folder);
  // The stand-ins are new boards.
  rmSync(recordPathOf(copy), { force: true });
  const former = replaceKeepingCopy(copy, formatTestbed({ ...document, network, app: moved(document.app), motes }));
  if (former) warn(`the last rehearsal's testbed file is kept as ${former}`);
  return copy;
}
