import { InputError } from '../../errors';
import { CODE_PAGE_ADVICE, type DecodedText, findMojibake, lineCounter } from './text-file';

/** Takes a remark about a file that was read all the same: what was left out, or what was assumed. */
export type Warn = (message: string) => void;

export const MAX_ID_LENGTH = 64;
const QUOTED_LENGTH = 40;

/** A piece of the user's text, made short and safe for a terminal. */
export function quoted(text: string): string {
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return `"${short.replace(/\p{Cc}/gu, ' ')}"`;
}

/** Without the spaces and invisible marks that come along with text that is pasted. */
export function trimmed(text: string): string {
  return text.replace(/[\u200b\u200e\u200f\u2060\ufeff]/g, '').trim();
}

/** One of the user's files, and the way to say what is wrong with it. */
export class Source {
  readonly text: string;
  /** The text is a workbook's sheet, with a tab after each cell. */
  readonly isSheet: boolean;
  private readonly isGuess: boolean;
  /** A link file names each mote many times. */
  private readonly ids = new Map<string, string>();
  private hasWarnedOfCodePage = false;

  constructor(
    readonly path: string,
    { text, isGuess, isSheet = false }: Pick<DecodedText, 'text' | 'isGuess'> & { isSheet?: boolean },
    private readonly onWarning?: Warn,
  ) {
    this.text = text;
    this.isSheet = isSheet;
    this.isGuess = isGuess;
  }

  /** For a single offset. `lineCounter` is for many. */
  lineAt(offset: number): number {
    return lineCounter(this.text)(offset);
  }

  error(line: number | undefined, cause: string): InputError {
    return new InputError(`${this.place(line)}: ${cause}`);
  }

  tooMany({ maxRows, items }: { maxRows: number; items: string }): InputError {
    return this.error(undefined, `more than the limit of ${maxRows.toLocaleString('en')} ${items}`);
  }

  warn(line: number | undefined, remark: string): void {
    this.onWarning?.(`warning: ${this.place(line)}: ${remark}`);
  }

  /** One warning for all the lines that are left out for one reason. */
  leaveOut(lines: readonly number[], what: string): void {
    if (lines.length > 0)
      this.warn(lines[0], `left out ${what}${lines.length > 1 ? `, and ${lines.length - 1} more` : ''}`);
  }

  /** A mote's id, as typed. Accents are composed, so that ids that look the same are the same. */
  id(line: number, text: string): string {
    const known = this.ids.get(text);
    if (known !== undefined) return known;
    const id = trimmed(text).normalize();
    if (id === '') throw this.error(line, 'the id is missing');
    if (id.length > MAX_ID_LENGTH) {
      throw this.error(line, `the id ${quoted(id)} is longer than the limit of ${MAX_ID_LENGTH} characters`);
    }
    if (/[\p{Cc}\ufffd]/u.test(id)) {
      throw this.error(line, `the id ${quoted(id)} has a line break, a control character or a damaged character`);
    }
    if (this.isGuess && /[^ -~]/.test(id)) this.doubtCodePage(line, id);
    this.ids.set(text, id);
    return id;
  }

  private doubtCodePage(line: number, id: string): void {
    if (findMojibake(id) >= 0) {
      throw this.error(line, `the id ${quoted(id)} is in an unknown code page; ${CODE_PAGE_ADVICE}`);
    }
    if (this.hasWarnedOfCodePage) return;
    this.hasWarnedOfCodePage = true;
    this.warn(line, `read the id ${quoted(id)} as Windows-1252; if that is wrong, ${CODE_PAGE_ADVICE}`);
  }

  private place(line: number | undefined): string {
    return line === undefined ? this.path : `${this.path}, line ${line}`;
  }
}
