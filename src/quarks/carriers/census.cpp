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

/// The smallest size of its class. Beyond 16 there are eight classes to a factor of two.
int size_class(int links) {
  const int width = std::max(static_cast<int>(std::bit_floor(static_cast<unsigned>(links))) / 8, 1);
  return links / width * width;
}

/// Looks at every carrier now and then, and counts the large ones.
class CarrierCensus final : public Measure {
 public:
  using KindOf = std::function<CarrierKind(const Carrier&)>;

  /// With `kind_of`, it also files them all.
  CarrierCensus(Fugacity& fugacity, std::uint64_t sweeps_per_look, KindOf kind_of, Measurements& record)
      : fugacity_(fugacity),
        sweeps_per_look_(sweeps_per_look),
        kind_of_(std::move(kind_of)),
        record_(record),
        large_(record.declare(kLargeCarriers, Weighting::kPlain)) {}

  void take(int sign) override {
    if (record_.sweeps() % sweeps_per_look_ != 0) return;
    int large = 0;
    fugacity_.carriers().for_each([&](const Carrier& carrier) {
      large += fugacity_.is_large_and_negative(carrier) ? 1 : 0;
      if (kind_of_)
        record_.carriers().add(size_class(carrier.links), {static_cast<int>(kind_of_(carrier))},
                               LoopHistogram::kAllFlavours, carrier.sign, sign);
    });
    large_.add(large);
    if (kind_of_) record_.carriers().end_configuration(sign);
  }

 private:
  Fugacity& fugacity_;
  std::uint64_t sweeps_per_look_;
  KindOf kind_of_;
  Measurements& record_;
  Observable& large_;
};

}  // namespace

void add_carrier_census(Fugacity* fugacity, const Parameters& point, const Torus& torus, Pass& pass,
                        Measurements& record) {
  if (fugacity == nullptr) return;
  const auto kind_of = [&torus, has_baryons = point.group.special](const Carrier& carrier) {
    return carrier.kind(torus, has_baryons);
  };
  pass.add_measure<NegativeCarriers>(When::kMeasuredPass, *fugacity, record);
  pass.add_measure<CarrierCensus>(When::kMeasuredSweep, *fugacity, kSweepsPerCensus, kind_of, record);
}

void add_large_carriers(Fugacity* fugacity, Pass& pass, Measurements& record) {
  // Such a chain measures several times in a pass.
  if (fugacity != nullptr)
    pass.add_measure<CarrierCensus>(When::kMeasuredPass, *fugacity, 4 * kSweepsPerCensus, nullptr, record);
}

}  // namespace mdp::internal
