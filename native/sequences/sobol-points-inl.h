// Owen-scrambled Sobol points for a row-major matrix, with one dimension to a lane: each point is
// the one before it XOR a row of direction numbers, and nothing is transposed. The bits are those
// of SobolSource.

// With few dimensions most lanes would be idle.
inline bool suitsSobolRows(const SequencePlan& plan) {
  return plan.kind == SequenceKind::kSobol && plan.randomization == Randomization::kOwen &&
         plan.dimension >= kWords && plan.dimension <= plan.supercube.group;
}

inline void writeSobolRows(const SequencePlan& plan, const Range& range, double* out) {
  const size_t dimension = plan.dimension, stride = roundUp(dimension, kWords);
  const uint32_t first = range.first, code = first ^ first >> 1;
  const int bits = 64 - __builtin_clzll((range.first + range.count) | 1);
  const double inCell = plan.centred ? 0.5 : 0;
  uint32_t key[2];
  replicateKey(plan, range.replicate, key);
  const Buffer<uint32_t> keys(2 * stride), directions(bits * stride), point(stride);
  drawKeys(key, 0, stride, keys.data());
  for (int bit = 0; bit < std::min(bits, 32); bit++) {
    uint32_t* row = &directions[bit * stride];
    for (size_t j = 0; j < dimension; j++) row[j] = plan.table[32 * j + bit];
    for (size_t j = 0; j < stride; j += kWords) {
      const Words reversed = reverseBits(loadWords(row + j));
      storeWords(reversed, row + j);
      if (code >> bit & 1) storeWords(loadWords(&point[j]) ^ reversed, &point[j]);
    }
  }

  uint32_t* const words = point.data();
  const uint32_t *addends = keys.data(), *multipliers = addends + stride;
  for (uint64_t next = range.first + 1; next <= range.first + range.count; next++) {
    for (size_t from = 0; from < dimension; from += kWords) {
      // The last vector overlaps the one before it.
      const size_t j = std::min(from, dimension - kWords);
      const Words x =
          scrambleNested(loadWords(words + j), loadWords(addends + j), loadWords(multipliers + j));
      storeFractions(reverseBits(x), inCell, out + j);
    }
    const uint32_t* direction = &directions[__builtin_ctzll(next) * stride];
    for (size_t j = 0; j < stride; j += kWords) {
      storeWords(loadWords(words + j) ^ loadWords(direction + j), words + j);
    }
    out += dimension;
  }
}
