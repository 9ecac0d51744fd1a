// Runs a payoff program over a block of paths. Dispatch is paid once per instruction and block.
#include "program/lists-inl.h"

inline size_t scratchOf(const Program& program, size_t lanes) {
  size_t results = 0;
  for (size_t at = 0; at < program.code.size(); at += kCodeWidth) {
    if (program.code[at] >= kCombine) results = std::max<size_t>(results, program.code[at + 1]);
  }
  return results > 1 ? (kCombineSlice + results) * lanes : 0;
}

template <Opcode Op>
QP_INLINE Tile evaluate(const double* a, const double* b, const double* c, const double (&k)[4]) {
  const Tile x = mulAdd(Tile::at(a), k[1], k[0]);
  if constexpr (Op == kLinear1) return x;
  if constexpr (Op == kLinear2) return mulAdd(Tile::at(b), k[2], x);
  if constexpr (Op == kLinear3) return mulAdd(Tile::at(c), k[3], mulAdd(Tile::at(b), k[2], x));
  if constexpr (Op == kExp) return exp(x);
  if constexpr (Op == kLog) return log(x);
  if constexpr (Op == kSqrt) return sqrt(x);
  if constexpr (Op == kAtan) return atan(x);
  if constexpr (Op == kNormalCdf) return normalCdf(x);
  const Tile y = mulAdd(Tile::at(b), k[3], k[2]);
  if constexpr (Op == kMultiply) return x * y;
  if constexpr (Op == kMultiplyAdd) return mulAdd(x, y, Tile::at(c));
  if constexpr (Op == kDivide) return x / y;
  if constexpr (Op == kMax) return keepNaN(maxFast(x, y), x, y);
  if constexpr (Op == kMin) return keepNaN(minFast(x, y), x, y);
  if constexpr (Op == kLess) return keepNaN(ifLess(x, y, 1.0, Tile(0.0)), x, y);
  const Tile condition = Tile::at(c);
  return keepNaN(ifLess(0.0, abs(condition), x, y), condition, condition);
}

template <Opcode Op>
QP_INLINE void execute(const int32_t* code, const double* constants, Rows block, int lanes) {
  double* out = block[code[1]];
  const double *a = block[code[2]], *b = block[code[3]], *c = block[code[4]];
  const double k[4] = {constants[0], constants[1], constants[2], constants[3]};
  int lane = 0;
  do {
    evaluate<Op>(a + lane, b + lane, c + lane, k).storeTo(out + lane);
  } while ((lane += kTileLanes) < lanes);
}

// Kept out of the loop below, whose cheap instructions would otherwise pay for their spills.
template <Opcode Op>
[[gnu::noinline]] void executeApart(const int32_t* code, const double* k, Rows block, int lanes) {
  execute<Op>(code, k, block, lanes);
}

[[gnu::noinline]] inline void executeList(const Program& program, const int32_t* code,
                                          const double* k, Rows block, int lanes, double* scratch) {
  const int32_t* terms = &program.lists[code[2]];
  const ListInstruction list{terms, terms + code[3], code[3], code[1], &program.weights[code[4]]};
  if (code[0] == kCombine) combine<false>(list, block, lanes, scratch);
  if (code[0] == kCombineExp) combine<true>(list, block, lanes, scratch);
  if (code[0] == kRoot) findRoot(list, k[0], block, lanes);
}

inline void runProgram(const Program& program, Rows block, int lanes, double* scratch) {
  const double* k = program.constants.data();
  const int32_t *code = program.code.data(), *end = code + program.code.size();
  for (; code != end; code += kCodeWidth, k += kConstantWidth) {
    // clang-format off
    switch (code[0]) {
      case kLinear1: execute<kLinear1>(code, k, block, lanes); break;
      case kLinear2: execute<kLinear2>(code, k, block, lanes); break;
      case kLinear3: execute<kLinear3>(code, k, block, lanes); break;
      case kMultiply: execute<kMultiply>(code, k, block, lanes); break;
      case kMultiplyAdd: execute<kMultiplyAdd>(code, k, block, lanes); break;
      case kDivide: execute<kDivide>(code, k, block, lanes); break;
      case kMax: execute<kMax>(code, k, block, lanes); break;
      case kMin: execute<kMin>(code, k, block, lanes); break;
      case kLess: execute<kLess>(code, k, block, lanes); break;
      case kSelect: execute<kSelect>(code, k, block, lanes); break;
      case kSqrt: execute<kSqrt>(code, k, block, lanes); break;
      case kExp: executeApart<kExp>(code, k, block, lanes); break;
      case kLog: executeApart<kLog>(code, k, block, lanes); break;
      case kAtan: executeApart<kAtan>(code, k, block, lanes); break;
      case kNormalCdf: executeApart<kNormalCdf>(code, k, block, lanes); break;
      default: executeList(program, code, k, block, lanes, scratch);
    }
    // clang-format on
  }
}
