// Reads Espruino's pool of variables from outside, so that looking costs the board nothing. The layout is that of
// builds with 13-byte variables (src/jsvar.h). A build is checked against it before it is used.
import type { Chip } from './chip';
import { RAM_START } from './memory-map';

export const VARIABLE_BYTES = 13;
const FLAGS = 11;
const TYPE_BITS = 0x3f;
const LOCK_SHIFT = 10;
const REFERENCE_BITS = 0xfff;
const NAME_CHARACTERS = 4;

/** Where a type comes in several lengths, this is the first: the empty one. */
const TYPE = {
  root: 1,
  null: 2,
  array: 3,
  arrayBuffer: 4,
  object: 5,
  lastFunction: 9,
  integer: 10,
  float: 11,
  boolean: 12,
  firstName: 14,
  indexOfInteger: 16,
  indexOfBoolean: 17,
  nameOfInteger: 18,
  name: 23,
  string: 28,
  flatString: 37,
  nativeString: 38,
  stringExtension: 39,
};

/** Variables go by their references, which count from 1. */
export class VariablePool {
  private readonly bytes: Buffer;
  private readonly isMarked: Uint8Array;

  constructor(
    private readonly chip: Pick<Chip, 'ram' | 'memoryAt'>,
    private readonly start: number,
    readonly size: number,
  ) {
    this.bytes = chip.ram.subarray(start - RAM_START - VARIABLE_BYTES);
    this.isMarked = new Uint8Array(REFERENCE_BITS + 1);
  }

  referenceAt(address: number): number {
    return address && (address - this.start) / VARIABLE_BYTES + 1;
  }

  /** Those that a garbage collection would keep: what is locked, and all that it leads to. */
  countLive(): number {
    const { bytes, isMarked } = this;
    const toVisit: number[] = [];
    for (let variable = 1; variable <= this.size; variable++) {
      const at = variable * VARIABLE_BYTES + FLAGS;
      if (bytes[at + 1] >> (LOCK_SHIFT - 8)) toVisit.push(variable);
      if ((bytes[at] & TYPE_BITS) === TYPE.flatString) variable += this.dataBlocks(variable);
    }
    isMarked.fill(0);
    let count = 0;
    while (toVisit.length > 0) {
      const variable = toVisit.pop()!;
      if (variable === 0 || variable > this.size || isMarked[variable]) continue;
      isMarked[variable] = 1;
      const type = this.typeOf(variable);
      if (type === 0) continue;
      count += type === TYPE.flatString ? 1 + this.dataBlocks(variable) : 1;
      const isName = type >= TYPE.firstName && type < TYPE.string;
      const holdsValue = type >= TYPE.indexOfInteger && type < TYPE.name;
      if (isName) toVisit.push(this.nextSibling(variable));
      if (isName ? !holdsValue : type <= TYPE.lastFunction && type !== TYPE.null)
        toVisit.push(this.firstChild(variable));
      if (type >= TYPE.nameOfInteger && type !== TYPE.flatString && type !== TYPE.nativeString) {
        toVisit.push(this.lastChild(variable));
      }
    }
    return count;
  }

  /** The interpreter's queue of callbacks: while it is idle, the only array that is locked and has no name. */
  findEventQueue(): number {
    for (let variable = 1; variable <= this.size; variable++) {
      const type = this.typeOf(variable);
      const isLocked = this.bytes.readUInt16LE(variable * VARIABLE_BYTES + FLAGS) >> LOCK_SHIFT > 0;
      if (type === TYPE.array && isLocked) return variable;
      if (type === TYPE.flatString) variable += this.dataBlocks(variable);
    }
    return 0;
  }

  firstChild(variable: number): number {
    const at = variable * VARIABLE_BYTES;
    return (this.bytes[at + 7] | (this.bytes[at + 8] << 8)) & REFERENCE_BITS;
  }

  /** A copy of plain data. Strings have one byte a character. */
  value(variable: number): unknown {
    if (variable === 0) return undefined;
    const type = this.typeOf(variable);
    const at = variable * VARIABLE_BYTES;
    if (type === TYPE.null) return null;
    if (type === TYPE.integer) return this.bytes.readInt32LE(at);
    if (type === TYPE.float) return this.bytes.readDoubleLE(at);
    if (type === TYPE.boolean) return this.bytes[at] !== 0;
    if (type >= TYPE.string) return this.text(variable);
    if (type !== TYPE.array && type !== TYPE.object) return undefined;
    const entries: [string | number, unknown][] = [];
    for (let name = this.firstChild(variable); name; name = this.nextSibling(name)) {
      const isIndex = this.typeOf(name) < TYPE.nameOfInteger;
      const key = isIndex ? this.bytes.readInt32LE(name * VARIABLE_BYTES) : this.text(name);
      const value = key === '__proto__' ? undefined : this.namedValue(name);
      if (value !== undefined) entries.push([key, value]);
    }
    return Object.assign(type === TYPE.array ? [] : {}, Object.fromEntries(entries));
  }

  private namedValue(name: number): unknown {
    const [type, child] = [this.typeOf(name), this.firstChild(name)];
    if (type === TYPE.indexOfBoolean) return child !== 0;
    return type >= TYPE.indexOfInteger && type < TYPE.name ? (child << 20) >> 20 : this.value(child);
  }

  private text(variable: number): string {
    const { bytes } = this;
    const [type, at] = [this.typeOf(variable), variable * VARIABLE_BYTES];
    if (type === TYPE.flatString) {
      return bytes.toString('latin1', at + VARIABLE_BYTES, at + VARIABLE_BYTES + bytes.readInt32LE(at));
    }
    if (type === TYPE.nativeString) {
      return this.chip.memoryAt(bytes.readUInt32LE(at)).toString('latin1', 0, bytes.readUInt16LE(at + NAME_CHARACTERS));
    }
    const empty = [TYPE.stringExtension, TYPE.string, TYPE.name, TYPE.nameOfInteger].find((first) => type >= first)!;
    const rest = this.lastChild(variable);
    return bytes.toString('latin1', at, at + type - empty) + (rest ? this.text(rest) : '');
  }

  private typeOf(variable: number): number {
    return this.bytes[variable * VARIABLE_BYTES + FLAGS] & TYPE_BITS;
  }

  private nextSibling(variable: number): number {
    const at = variable * VARIABLE_BYTES;
    return (this.bytes[at + 4] | (this.bytes[at + 5] << 8)) & REFERENCE_BITS;
  }

  private lastChild(variable: number): number {
    const at = variable * VARIABLE_BYTES;
    return (this.bytes[at + 9] | (this.bytes[at + 10] << 8)) >> 4;
  }

  /** A flat string's bytes follow it, in blocks that have no flags. */
  private dataBlocks(flatString: number): number {
    return Math.ceil(this.bytes.readUInt16LE(flatString * VARIABLE_BYTES) / VARIABLE_BYTES);
  }
}
