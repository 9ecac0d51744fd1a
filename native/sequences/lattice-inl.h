// A rank-1 lattice sequence (Hickernell, Hong, L'Ecuyer and Lemieux, 2000): point i is φ(i)·z
// modulo 1, where φ reverses the bits. The first 2^m points are the rule {k·z/2^m}.
class LatticeSource final : public IndexedSource {
 public:
  LatticeSource(const SequencePlan& plan, int lanes) : IndexedSource(plan, lanes) {}

  void fill(int from, int to, double* const* rows) override {
    const double inCell = plan_.centred ? 0.5 : 0;
    const bool shifted = plan_.randomization == Randomization::kShift, tent = plan_.tent;
    const int lanes = lanes_, group = plan_.supercube.group;
    alignas(64) uint32_t radicals[kMaxLanes];
    for (int j = from, own = from % group; j < to; j++, own = own + 1 < group ? own + 1 : 0) {
      if (j == from || own == 0) {
        const uint32_t* indices = order_.indicesFor(j);
        for (int lane = 0; lane < lanes; lane += kWords) {
          storeWords(reverseBits(loadWords(indices + lane)), radicals + lane);
        }
      }
      const uint32_t component = plan_.table[own], shift = shifted ? keys_.first(j) : 0;
      double* row = rows[j];
      for (int lane = 0; lane < lanes; lane += kWords) {
        Words x = loadWords(radicals + lane) * component + shift;
        // 1 - |2x - 1| (Hickernell, 2002), as a bijection of the cells.
        if (tent) x = x << 1 ^ signMask(x);
        storeFractions(x, inCell, row + lane);
      }
    }
  }
};
