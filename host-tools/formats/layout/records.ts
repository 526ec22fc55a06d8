import type { Source } from './source';
import type { Table } from './table';
import { MAX_COLUMNS } from './table-format';

/** A mote's named values, in a format that has no columns. */
export interface Fields {
  line: number;
  fields: Map<string, string>;
}

export function addField(source: Source, { line, fields }: Fields, name: string, text: string | undefined): void {
  if (text === undefined || text.trim() === '') return;
  if (fields.set(name, text.trim()).size > MAX_COLUMNS) {
    throw source.error(line, `more than the limit of ${MAX_COLUMNS} fields`);
  }
}

/** Every name that a record has becomes a column, so that names mean what they mean in a table. */
export function tableOfRecords(source: Source, records: readonly Fields[]): Required<Table> {
  const columns = new Map<string, number>();
  const rows = records.map(({ line, fields }) => {
    const cells: string[] = [];
    for (const [name, text] of fields) {
      if (!columns.has(name)) columns.set(name, columns.size);
      cells[columns.get(name) as number] = text;
    }
    if (columns.size > MAX_COLUMNS) throw source.error(line, `more than the limit of ${MAX_COLUMNS} fields`);
    return { line, cells, isComment: false };
  });
  const header = { line: records[0].line, cells: [...columns.keys()], isComment: false };
  return { header, rows, delimiter: ',', numbers: [] };
}
