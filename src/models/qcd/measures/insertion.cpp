#include "models/qcd/measures/insertion.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>
#include "models/qcd/expected_flux.hpp"

namespace mdp::internal::qcd {
namespace {

/// The sum with a quark loop around a plaquette is typically below a tenth of that without.
constexpr double kPlaquetteFavour = 8;
/// Bounds the memory of the way back. An insertion takes a few tries, and its tail falls exponentially.
constexpr int kMostTries = 100'000;

/// A Polyakov loop that lands on one of the few quarks of a lattice would far outweigh the usual one, which
/// has to make its own. With this favour it counts only a few times as much.
double favour_of_loop(const Parameters& point, int charge) {
  constexpr double kLargestOverUsual = 2;
  const double usual = static_trace(point, static_cast<int>(point.lattice.size()) - 1, charge);
  return 1 / std::clamp(kLargestOverUsual * usual, std::numeric_limits<double>::min(), 1.0);
}

bool share_a_link(const Torus& torus, const Plaquette& first, const Plaquette& second) {
  const auto links_of = [&](const Plaquette& plaquette) {
    const auto [origin, mu, nu] = plaquette;
    return std::array{std::pair{origin, mu}, std::pair{origin, nu},
                      std::pair{torus.neighbour(origin, forward(mu)), nu},
                      std::pair{torus.neighbour(origin, forward(nu)), mu}};
  };
  const auto links = links_of(first);
  const auto others = links_of(second);
  return std::find_first_of(links.begin(), links.end(), others.begin(), others.end()) != links.end();
}

}  // namespace

Insertion::Insertion(const Parameters& point, System& system)
    : system_(system),
      move_(system),
      strip_(system),
      favours_{favour_of_loop(point, 1), favour_of_loop(point, -1)} {}

double Insertion::usual_number(const Torus& torus) {
  // One costs about as much as the worms on a hundred sites.
  constexpr double kSitesPerInsertion = 2048;
  constexpr double kFewestInsertions = 0.125;
  return std::max(static_cast<double>(torus.volume()) / kSitesPerInsertion, kFewestInsertions);
}

Insertion::Sample Insertion::mean_of(const std::function<Sample()>& estimator, double number,
                                     Stream& stream) {
  Sample sum;
  for (int left = stream.whole_number_around(number); left > 0; --left) {
    const auto [weighted, plain, temporal] = estimator();
    sum = {sum.weighted + weighted / number, sum.plain + plain / number, sum.temporal + temporal / number};
  }
  return sum;
}

Insertion::Sample Insertion::first_excitation(Stream& stream) {
  const Group group = system_.flux.group();
  const Plaquette place = PlaquetteChoice::any(system_.flux, stream);
  if (!system_.flux.irrep(place).is_trivial()) return {};
  const Irrep irrep = stream.below(2) == 0 ? Irrep::fundamental(group) : Irrep::antifundamental(group);
  path_.go_around(system_.torus, place);
  Sample found = sample([&](bool is_in) { system_.flux.set_irrep(place, is_in ? irrep : Irrep()); },
                        kPlaquetteFavour, place, stream);
  found.temporal = place.nu == system_.torus.time_axis() ? found.weighted : 0;
  return found;
}

Insertion::Sample Insertion::polyakov_loop(int charge, Stream& stream) {
  path_.go_straight(system_.torus, system_.torus.random_site(stream()), system_.torus.time_axis());
  charge_ = charge != 0 ? charge : 2 * stream.below(2) - 1;
  return sample([&](bool is_in) { set_polyakov_loop(path_.sites.front(), is_in); },
                favours_[charge_ > 0 ? 0 : 1], std::nullopt, stream);
}

void Insertion::set_polyakov_loop(Site site, bool is_in) {
  const Torus& torus = system_.torus;
  const Direction out = charge_ > 0 ? forward(torus.time_axis()) : backward(torus.time_axis());
  const Defect quark{static_cast<std::int8_t>(opposite(out)), static_cast<std::int8_t>(out)};
  for (int t = 0; t < torus.extents().back(); ++t, site = torus.neighbour(site, out))
    system_.flux.set_defect(site, is_in ? quark : Defect());
}

void Insertion::move_polyakov_loop(Stream& stream) {
  const Torus& torus = system_.torus;
  const Direction sideways = stream.below(2 * torus.time_axis());
  const Site from = path_.sites.front();
  const Site to = torus.neighbour(from, sideways);
  const auto shift = [&](bool is_after) {
    set_polyakov_loop(is_after ? from : to, false);
    set_polyakov_loop(is_after ? to : from, true);
  };
  // The strip takes the loop's place on the line that it leaves.
  const StripChange::Strip strip{orientation(sideways) > 0 ? from : to, torus.time_axis(), axis_of(sideways),
                                 -charge_ * orientation(sideways)};
  if (strip_.update(strip, {.change_more = std::cref(shift)}, stream))
    path_.go_straight(torus, to, torus.time_axis());
}

void Insertion::update_nearby(const std::optional<Plaquette>& kept, Stream& stream) {
  if (!kept && stream.below(2) == 0) return move_polyakov_loop(stream);
  Site site = path_.sites[stream.below(static_cast<int>(path_.sites.size()))];
  // Mostly on the path, but at any distance now and then.
  while (stream.below(4) == 0) site = system_.torus.neighbour(site, stream.below(system_.torus.directions()));
  const Plaquette place = PlaquetteChoice::around(system_.flux, site, stream);
  move_.update(place, {.keeps_irrep = kept && share_a_link(system_.torus, place, *kept)}, stream);
}

Insertion::Sample Insertion::sample(const std::function<void(bool)>& set_flux, double favour,
                                    const std::optional<Plaquette>& kept, Stream& stream) {
  const auto is_summed = [&](RingSum& sum) {
    return sum.sum(system_, path_, system_.weights) == RingSum::Outcome::kSummed;
  };
  system_.tensors.trim();
  set_flux(true);
  const bool is_possible = (!kept || system_.flux.is_isolated(*kept)) && is_summed(with_);
  set_flux(false);
  if (!is_possible || !is_summed(without_)) return {};
  // In place of the test for putting the flux in, its probability weighs the sample.
  const double opening = std::min(with_.over(without_), 1 / favour);

  const int sign = system_.baryons.sign();
  const std::int64_t baryons = system_.baryons.baryon_number();
  const MoveCount refusals = system_.refusals;
  system_.flux.begin_trial();
  with_.draw(path_, stream, states_);
  rewrite_ring(system_, path_, states_, without_, with_, stream, [&] { set_flux(true); });
  double closing = without_.over(with_) / favour;
  int tries = 0;
  int signed_tries = 0;
  do {
    bool has_moved = false;
    for (; stream.below(2) == 0; has_moved = true) update_nearby(kept, stream);
    ++tries;
    signed_tries += sign * system_.baryons.sign();
    if (!has_moved) continue;
    const bool is_still_possible = is_summed(with_);
    set_flux(false);
    closing = is_summed(without_) ? without_.over(with_) / favour : 0;
    set_flux(true);
    if (!is_still_possible) break;  // only by underflow
  } while (stream.uniform() >= closing && tries < kMostTries);
  set_flux(false);
  system_.flux.roll_back();
  system_.baryons.account_for(sign * system_.baryons.sign(), baryons - system_.baryons.baryon_number());
  system_.refusals = refusals;
  const double each = opening / system_.flux.group().colours;
  return {each * signed_tries, each * tries};
}

}  // namespace mdp::internal::qcd
