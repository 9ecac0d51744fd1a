// Arithmetic on digits in a prime base below 2^15, and their permutations.
class Radix {
 public:
  // The reciprocal errs low, so a quotient is never too large.
  explicit Radix(uint32_t prime)
      : base(prime),
        reciprocal_((1 - 0x1p-21f) / prime),
        bits_(31 - __builtin_clz(prime)),
        mask_((1 << bits_) - 1) {}

  // x modulo the base, for x below 2^31 and below 2^20 times the base.
  QP_INLINE Words reduce(Words x) const {
    const Words rest = x - roughQuotient(x) * base, less = rest - base;
    return less < rest ? less : rest;
  }

  // Removes the last digit of any x, and returns it.
  QP_INLINE Words takeDigit(Words& x) const {
    const Words coarse = roughQuotient(x >> 1) << 1, near = x - coarse * base;
    const Words fine = roughQuotient(near), rest = near - fine * base;
    const Words over = (Words)((SignedWords)rest >= int32_t(base));
    x = coarse + fine - over;
    return rest - (over & base);
  }

  // The permutation that a hash names sends 0 to below(hash, base).
  //
  // Its last step, a·d + c, makes the images of any two digits uniform and distinct, which gives
  // the variance of a uniform permutation (Matoušek, 1998). Alone it would leave a lattice, whose
  // rare large errors spoil an error bar, so the digit's bits are mixed first, at both ends of the
  // range.
  QP_INLINE Words permute(Words digit, Words hash) const {
    const Words other = mix(hash + kGolden), top = splatWord(base - 1);
    const Words mixed = top - mixBits(top - mixBits(digit, other), hash);
    return reduce((below(other, base - 1) + 1) * mixed + below(hash, base));
  }

  const uint32_t base;

 private:
  typedef float Floats __attribute__((vector_size(sizeof(Words))));

  QP_INLINE Words roughQuotient(Words x) const {
    const Floats quotient = __builtin_convertvector((SignedWords)x, Floats) * reciprocal_;
    return (Words) __builtin_convertvector(quotient, SignedWords);
  }

  // A bijection of the digits below the largest power of two; it fixes 0 and all the others.
  QP_INLINE Words mixBits(Words digit, Words key) const {
    const Words x = digit * (key | 1) & mask_;
    return (SignedWords)digit > int32_t(mask_) ? digit : x ^ x >> (bits_ / 2 + 1);
  }

  const float reciprocal_;
  const uint32_t bits_, mask_;
};
