import { InputError } from '../errors.js';

/** The file that is being read, as errors and warnings name it. */
export class Origin {
  constructor(
    readonly name: string,
    private readonly onWarning?: (message: string) => void,
  ) {}

  error(cause: string, line?: number): InputError {
    return new InputError(this.locate(cause, line));
  }

  warn(cause: string, line?: number): void {
    this.report(this.locate(cause, line));
  }

  /** Passes on a warning that already names its place. */
  report(message: string): void {
    this.onWarning?.(message);
  }

  /** A file inside this archive, or a variable of this workspace. */
  member(name: string, onWarning = this.onWarning): Origin {
    return new Origin(`${this.name}(${name.slice(0, 80)})`, onWarning);
  }

  locate(cause: string, line?: number): string {
    return printable(`${this.name}${line === undefined ? '' : `:${line}`}: ${cause}`);
  }
}

/** Spells out the characters that would steer a terminal or reorder text. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A piece of a file, as a message shows it. */
export function quote(text: string): string {
  return `"${(text.length > 60 ? `${text.slice(0, 60)}…` : text).replaceAll('\t', ' ')}"`;
}

/** A count with its noun: `1 row`, `3 rows`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
