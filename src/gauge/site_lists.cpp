#include "gauge/site_lists.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace mdp::internal {

AllSites::AllSites(const Torus& torus) {
  sites.reserve(torus.volume());
  torus.for_each_site([&](Site site) { sites.push_back(site); });
}

IndependentBatches::IndependentBatches(const Torus& torus) {
  constexpr std::size_t kBatch = 32;
  const auto is_odd = [](int extent) { return extent % 2 != 0; };
  std::vector<std::vector<Site>> classes(
      std::any_of(torus.extents().begin(), torus.extents().end(), is_odd) ? 3 : 2);
  torus.for_each_site([&](Site site) {
    // An axis is labelled 0, 1, 0, 1, … and if odd ends in 2. A step changes one label, by 1 or 2.
    std::size_t sum = 0;
    for (int axis = 0; axis < torus.dimensions(); ++axis) {
      sum += is_odd(torus.extent(axis)) && torus.wraps(site, forward(axis))
                 ? 2
                 : torus.coordinate(site, axis) % 2;
    }
    std::vector<Site>& batch = classes[sum % classes.size()];
    batch.push_back(site);
    if (batch.size() == kBatch) batches.push_back(std::exchange(batch, {}));
  });
  std::copy_if(classes.begin(), classes.end(), std::back_inserter(batches),
               [](const auto& rest) { return !rest.empty(); });
}

}  // namespace mdp::internal
