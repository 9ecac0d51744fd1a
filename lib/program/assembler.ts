import { CODE_WIDTH, Opcode, type Program } from '../core/program.js';

/**
 * Collects instructions that each write new registers, then packs the registers into as few rows as
 * their lifetimes allow. Registers below `zero` are the path's rows.
 */
export class Assembler {
  private readonly code: number[] = [];
  private readonly constants: number[] = [];
  private readonly lists: number[] = [];
  private readonly weights: number[] = [];
  private registers: number;

  /** @param zero The number of the path's rows, and so the row of zeros. */
  constructor(readonly zero: number) {
    this.registers = zero + 1;
  }

  emit(
    opcode: number,
    a: number,
    b: number,
    c: number,
    k0: number,
    k1: number,
    k2: number,
    k3: number,
  ): number {
    this.code.push(opcode, this.registers, a, b, c);
    this.constants.push(k0, k1, k2, k3);
    return this.registers++;
  }

  /** Returns the first of `results` consecutive registers. */
  emitList(
    opcode: number,
    terms: readonly number[],
    results: number,
    weights: readonly (readonly number[])[],
    k0 = 0,
  ): number {
    this.code.push(opcode, results, this.lists.length, terms.length, this.weights.length);
    this.constants.push(k0, 0, 0, 0);
    for (let i = 0; i < terms.length; i++) this.lists.push(terms[i]);
    for (let i = 0; i < results; i++) this.lists.push(this.registers++);
    for (const part of weights) for (let i = 0; i < part.length; i++) this.weights.push(part[i]);
    return this.registers - results;
  }

  /**
   * Walks backward, so that a register gets its row at its last use and frees it where it is
   * written. Every instruction reads a lane before it writes it, so a result may replace an operand.
   */
  finish(outputRegisters: readonly number[]): Program {
    const { zero } = this;
    const code = new Int32Array(this.code);
    const lists = new Int32Array(this.lists);
    const outputs = new Int32Array(outputRegisters);
    const rowOf = new Int32Array(this.registers - zero);
    const free: number[] = [];
    let rows = zero + 1;
    const place = (registers: Int32Array, from: number, to: number): void => {
      for (let i = from; i < to; i++) {
        const register = registers[i] - zero;
        if (register <= 0) continue;
        rowOf[register] ||= free.pop() ?? rows++;
        registers[i] = rowOf[register];
      }
    };
    const write = (registers: Int32Array, from: number, to: number): void => {
      place(registers, from, to);
      for (let i = from; i < to; i++) free.push(registers[i]);
    };

    place(outputs, 0, outputs.length);
    for (let at = code.length - CODE_WIDTH; at >= 0; at -= CODE_WIDTH) {
      if (code[at] < Opcode.combine) {
        write(code, at + 1, at + 2);
        place(code, at + 2, at + CODE_WIDTH);
      } else {
        const results = code[at + 2] + code[at + 3];
        write(lists, results, results + code[at + 1]);
        place(lists, code[at + 2], results);
      }
    }
    const constants = new Float64Array(this.constants);
    return { rows, code, constants, lists, weights: new Float64Array(this.weights), outputs };
  }
}
