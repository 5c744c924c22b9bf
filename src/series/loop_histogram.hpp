#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <tuple>
#include <vector>

#include "core/archive.hpp"
#include "core/torus.hpp"
#include "series/bins.hpp"
#include "series/ratio_series.hpp"

namespace mdp::internal {

/// The history of the number of loops of each length and of each winding that has occurred.
class LoopHistogram {
 public:
  static constexpr int kAllFlavours = -1;
  /// In place of a flavour: the kind is an irrep, whose highest weight stands in place of a winding.
  static constexpr int kIrrep = -2;

  /// A length and no winding, or length 0 and a winding.
  struct Kind {
    int length = 0;
    Winding winding{};
    int flavour = kAllFlavours;
    friend bool operator<(const Kind& a, const Kind& b) {
      return std::tie(a.length, a.winding, a.flavour) < std::tie(b.length, b.winding, b.flavour);
    }
  };
  enum class Figure { kCount, kWeighted, kNegative };

  /// Longer loops are pooled, eight classes to a factor of two, so that memory does not grow with the volume.
  static constexpr int kLongestExact = 2048;
  /// The shortest length of the class that `length` falls in.
  static int length_class(int length);

  /// One configuration: any number of loops, each `times` over, and then its end.
  void add(int length, const Winding& winding, int flavour, int loop_sign, int configuration_sign,
           int times = 1);
  void add_irrep(const Winding& highest_weight, int network_sign, int configuration_sign) {
    count({0, highest_weight, kIrrep}, network_sign, configuration_sign, 1);
  }
  void end_configuration(int configuration_sign);

  [[nodiscard]] bool is_empty() const { return bins_.samples() == 0; }
  [[nodiscard]] std::vector<Kind> kinds() const;
  [[nodiscard]] RatioBins bins(const Kind& kind, Figure figure) const;

  void drop_first(double share) { bins_.drop_first(share); }
  void archive(const Archive& archive);

 private:
  static constexpr std::size_t kBins = 64;  // fewer than an observable has, for there are many kinds

  void count(const Kind& kind, int own_sign, int configuration_sign, int times);

  Bins bins_{kBins, 2};  // configurations, their signs, and then three Figures for each Kind
  std::map<Kind, std::size_t> columns_;
};

}  // namespace mdp::internal
