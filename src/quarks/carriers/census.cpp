#include "quarks/carriers/census.hpp"

#include <bit>

namespace mdp::internal {
namespace {

class NegativeCarriers final : public Measure {
 public:
  NegativeCarriers(const Fugacity& fugacity, Measurements& record)
      : fugacity_(fugacity), count_(record.declare(kNegativeCarriers, Weighting::kSigned)) {
    count_.raise_quantum(1);
  }

  void take(int sign) override { count_.add(static_cast<double>(sign * fugacity_.count()), sign); }

 private:
  const Fugacity& fugacity_;
  Observable& count_;
};

class CarrierCensus final : public Measure {
 public:
  CarrierCensus(Carriers& carriers, const Torus& torus, bool has_baryons, Measurements& record)
      : carriers_(carriers), torus_(torus), has_baryons_(has_baryons), record_(record) {}

  void take(int sign) override {
    constexpr std::uint64_t kSweepsPerCensus = 4;  // one costs about a tenth of a sweep
    if (record_.sweeps() % kSweepsPerCensus != 0) return;
    carriers_.for_each([&](const Carrier& carrier) {
      const Winding kind = {static_cast<int>(carrier.kind(torus_, has_baryons_))};
      record_.carriers().add(size_class(carrier.links), kind, LoopHistogram::kAllFlavours, carrier.sign,
                             sign);
    });
    record_.carriers().end_configuration(sign);
  }

 private:
  /// The smallest size of its class. Beyond 16 there are eight classes to a factor of two.
  static int size_class(int links) {
    const int width = std::max(static_cast<int>(std::bit_floor(static_cast<unsigned>(links))) / 8, 1);
    return links / width * width;
  }

  Carriers& carriers_;
  const Torus& torus_;
  bool has_baryons_;
  Measurements& record_;
};

}  // namespace

void add_carrier_census(Fugacity* fugacity, const Parameters& point, const Torus& torus, Pass& pass,
                        Measurements& record) {
  if (fugacity == nullptr) return;
  pass.add_measure<NegativeCarriers>(When::kMeasuredPass, *fugacity, record);
  pass.add_measure<CarrierCensus>(When::kMeasuredSweep, fugacity->carriers(), torus, point.group.special,
                                  record);
}

}  // namespace mdp::internal
