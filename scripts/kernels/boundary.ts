// Turns the kernels' declarations into TypeScript types, and into the tables with which
// src/runtime/arguments.ts passes values of those types.
import { type Field, type KernelDeclaration, readRecord } from './declarations.js';
import type { Sources } from './sources.js';

const ELEMENTS = ['f32', 'f64', 'i32', 'u16', 'u8'];
/** The bytes of each scalar that may cross. Spans and records cross as addresses of 4 bytes. */
const SCALAR_BYTES: Record<string, number> = { i32: 4, f64: 8, bool: 1 };

export class Boundary {
  /** The records that some kernel takes, directly or inside another. */
  private readonly records = new Map<string, Field[]>();

  constructor(private readonly sources: Sources) {}

  /** A kernel as a member of its module's interface. */
  signature({ name, ranged, parameters, returns }: KernelDeclaration): string {
    const args = this.objectType(name, parameters);
    if (ranged) return `${name}: RangeKernel<${args}>;`;
    return `${name}(args: ${args}): ${returns === 'void' ? 'void' : 'number'};`;
  }

  /** Call these two last, when the signatures have named every record. */
  recordTypes(): string {
    const types = [...this.records].map(
      ([name, fields]) => `  ${name}: ${this.objectType(name, fields)};`,
    );
    return `export interface Records<Real extends Precision = Precision> {\n${types.join('\n')}\n}`;
  }

  recordLayouts(): string {
    const layouts = [...this.records].map(([name, fields]) => `  ${name}: '${layoutOf(fields)}',`);
    return `export const layouts: Record<string, string> = {\n${layouts.join('\n')}\n};`;
  }

  private objectType(owner: string, fields: Field[]): string {
    const members = fields.map(
      (field) => `readonly ${field.name}${field.optional ? '?' : ''}: ${this.typeOf(owner, field)}`,
    );
    return `{ ${members.join('; ')} }`;
  }

  private typeOf(owner: string, field: Field): string {
    const { name, base, depth } = field;
    if (depth === 0 && base in SCALAR_BYTES) return base === 'bool' ? 'boolean' : 'number';
    if (depth === 0 && base === 'usize' && field.optional) return '0';
    if (depth === 1 && ELEMENTS.includes(base)) return `HeapArray<'${base}'>`;
    if (depth === 1 && base === 'Real') return 'HeapArray<Real>';
    if (depth === 1 && base === 'Float') return 'HeapArray<Precision>';
    if (depth > 0) return `ReadonlyArray<${this.typeOf(owner, { ...field, depth: depth - 1 })}>`;
    if (!/^[A-Z]/.test(base) || base === 'Real') {
      throw new Error(
        `${name} of ${owner} is a ${base}, but only i32, f64, bool, spans and records cross the kernel boundary`,
      );
    }
    if (!this.records.has(base)) {
      const fields = readRecord(base, this.sources);
      this.records.set(base, fields);
      this.objectType(base, fields);
    }
    return `Records<Real>['${base}'] | HeapRecord<'${base}'>`;
  }
}

/** Fields as `name:type`, where a span's type has a star for each level. */
export function describe(fields: Field[]): string {
  return fields.map(({ name, base, depth }) => `${name}:${base}${'*'.repeat(depth)}`).join(' ');
}

/** Fields as `name:type:offset`. AssemblyScript keeps their order, and aligns each to its size. */
function layoutOf(fields: Field[]): string {
  let end = 0;
  const placed = fields.map((field) => {
    const size = (field.depth === 0 && SCALAR_BYTES[field.base]) || 4;
    const offset = Math.ceil(end / size) * size;
    end = offset + size;
    return `${describe([field])}:${offset}`;
  });
  return placed.join(' ');
}
