// Time and memory traffic by multigrid level and kernel, for the benchmark's breakdown.

import type { HeapArray } from './arena.js';

export interface ProfileRow {
  stage: string;
  kernel: string;
  calls: number;
  milliseconds: number;
  /** The least traffic that the calls need, where the caller states it. */
  bytes: number;
}

class Profile {
  active = false;
  /** What is running: `setup`, `accelerator` or `level 2`. */
  stage = '';
  private rows = new Map<string, ProfileRow>();
  private pendingBytes = 0;

  start(): void {
    this.rows = new Map();
    this.active = true;
  }

  stop(): ProfileRow[] {
    this.active = false;
    return [...this.rows.values()];
  }

  /** States the bytes that the next kernel reads and writes. */
  moves(bytes: number): void {
    this.pendingBytes = bytes;
  }

  /** The same by arrays, which are listed once for reading them and once for writing them. */
  streams(arrays: readonly HeapArray[]): void {
    if (this.active) this.moves(arrays.reduce((sum, x) => sum + x.at(x.length) - x.pointer, 0));
  }

  record(kernel: string, milliseconds: number): void {
    const key = `${this.stage} ${kernel}`;
    const row = this.rows.get(key) ?? {
      stage: this.stage,
      kernel,
      calls: 0,
      milliseconds: 0,
      bytes: 0,
    };
    row.calls++;
    row.milliseconds += milliseconds;
    row.bytes += this.pendingBytes;
    this.pendingBytes = 0;
    this.rows.set(key, row);
  }
}

export const profile = /* @__PURE__ */ new Profile();
