interface Entry {
  key: Float64Array;
  value: unknown;
  bytes: number;
}

function hashOf(name: string, key: Float64Array): string {
  const words = new Int32Array(key.buffer, key.byteOffset, 2 * key.length);
  let hash = 0;
  for (let i = 0; i < words.length; i++) {
    hash = Math.imul(hash ^ words[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return `${name}:${hash}`;
}

/** The memory that a value's typed arrays hold, with an allowance for the objects around them. */
function bytesOf(value: unknown): number {
  if (ArrayBuffer.isView(value)) return 128 + value.byteLength;
  if (typeof value !== 'object' || value === null) return 8;
  return Object.values(value).reduce<number>((sum, field) => sum + bytesOf(field), 64);
}

/** Keeps the most recently used values within a budget of bytes. Keys are compared in full. */
export class Cache {
  private readonly entries = new Map<string, Entry>();
  private bytes = 0;

  constructor(private readonly budget: number) {}

  get(name: string, key: Float64Array): unknown {
    const hash = hashOf(name, key);
    const entry = this.entries.get(hash);
    if (entry?.key.length !== key.length) return undefined;
    for (let i = 0; i < key.length; i++) if (entry.key[i] !== key[i]) return undefined;
    this.entries.delete(hash);
    this.entries.set(hash, entry);
    return entry.value;
  }

  set(name: string, key: Float64Array, value: unknown): void {
    const hash = hashOf(name, key);
    const bytes = bytesOf(key) + bytesOf(value);
    if (bytes > this.budget) return;
    this.remove(hash);
    this.entries.set(hash, { key, value, bytes });
    this.bytes += bytes;
    for (const oldest of this.entries.keys()) {
      if (this.bytes <= this.budget) break;
      this.remove(oldest);
    }
  }

  private remove(hash: string): void {
    this.bytes -= this.entries.get(hash)?.bytes ?? 0;
    this.entries.delete(hash);
  }
}
