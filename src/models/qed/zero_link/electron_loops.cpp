#include "models/qed/zero_link/electron_loops.hpp"

#include <algorithm>
#include <cmath>

#include "core/invariant.hpp"

namespace mdp::internal::qed {

ElectronLoops::ElectronLoops(Covering& covering, const StaggeredPhases& phases,
                             const ComplexField& effective_links)
    : covering_(covering),
      phases_(phases),
      links_(effective_links),
      worm_(covering),
      moduli_(covering.torus().directions() * covering.torus().volume()),
      labels_(covering.torus().volume()),
      site_stamps_(labels_.size()),
      label_stamps_(labels_.size() / 2) {
  refresh();
}

std::size_t ElectronLoops::bytes_per_site(int dimensions) { return 2 * sizeof(double) * dimensions + 48; }

template <class Visit>
ElectronLoop ElectronLoops::trace(Site start, Visit&& visit) const {
  Complex product = 1;
  const Loop geometry = trace_loop(covering_, phases_, start, [&](Site site, Direction direction) {
    visit(site.index());
    product *= oriented(links_.get(covering_.torus().link(site, direction)), orientation(direction));
    // Only the phase matters, and a long loop would underflow.
    if (const double squared = squared_modulus(product); squared < 1e-100) product /= std::sqrt(squared);
  });
  ElectronLoop loop{product / std::sqrt(squared_modulus(product)), geometry.length, geometry.fermion_sign};
  for (int axis = 0; axis < kMaxDimensions; ++axis) loop.odd_windings |= (geometry.winding[axis] & 1) << axis;
  return loop;
}

void ElectronLoops::refresh() {
  const Torus& torus = covering_.torus();
  const auto directions = static_cast<std::size_t>(torus.directions());
  torus.for_each_site([&](Site site) {
    for (int axis = 0; axis < torus.dimensions(); ++axis) {
      const double modulus = std::sqrt(squared_modulus(links_.get(axis, site.index())));
      moduli_[site.index() * directions + forward(axis)] = modulus;
      moduli_[torus.neighbour(site, forward(axis)).index() * directions + backward(axis)] = modulus;
    }
  });
  std::fill(labels_.begin(), labels_.end(), kNoLoop);
  loops_.clear();
  free_labels_.clear();
  sign_ = 1;
  odd_windings_ = 0;
  torus.for_each_site([&](Site start) {
    if (!covering_.on_loop(start) || labels_[start.index()] != kNoLoop) return;
    enrol(trace(start, [&](std::size_t site) { labels_[site] = static_cast<int>(loops_.size()); }));
  });
  if (fugacity_ != nullptr) fugacity_->recount();
}

LoopMove ElectronLoops::move(Site start, std::int64_t limit, Stream& stream) {
  const int directions = covering_.torus().directions();
  // An arrow weighs |Ũ|, and one that completes a dimer 1/|Ũ|. Multiplying through avoids 1/0 at β = 0.
  const auto weights = [&](Site head, Direction in) {
    const double* const moduli = &moduli_[head.index() * directions];
    ArrowWeights row;
    for (Direction direction = 0; direction < directions; ++direction)
      row[direction] = moduli[direction] * moduli[in];
    row[in] = 1;
    return row;
  };
  if (worm_.run(start, limit, stream, weights) != LoopWorm::Outcome::kClosed) return {worm_.steps(), false};
  const bool accepted = stream.uniform() < collect_changes() && admits(carriers_gained(), stream);
  if (accepted) {
    adopt_changes();
  } else {
    worm_.undo();
  }
  return {worm_.steps(), accepted, static_cast<std::int64_t>(new_sites_.size())};
}

/// Lists the loops that the worm destroyed and made, and returns the ratio of their cosines.
double ElectronLoops::collect_changes() {
  ++stamp_;
  old_labels_.clear();
  new_loops_.clear();
  new_sites_.clear();
  double ratio = 1;
  const auto examine = [&](Site site) {
    if (const int old = labels_[site.index()]; old != kNoLoop && label_stamps_[old] != stamp_) {
      label_stamps_[old] = stamp_;
      old_labels_.push_back(old);
      ratio /= std::abs(loops_[old].phase.real());
    }
    if (site_stamps_[site.index()] == stamp_) return;
    if (!covering_.on_loop(site)) {
      new_sites_.emplace_back(site.index(), kNoLoop);
      return;
    }
    new_loops_.push_back(trace(site, [&](std::size_t member) {
      site_stamps_[member] = stamp_;
      new_sites_.emplace_back(member, static_cast<int>(new_loops_.size()));
    }));
    ratio *= std::abs(new_loops_.back().phase.real());
  };
  worm_.replay([&](Site head, Direction /*removed*/, Direction drawn) {
    examine(head);
    examine(covering_.torus().neighbour(head, drawn));
  });
  return ratio;
}

int ElectronLoops::carriers_gained() const {
  int change = 0;
  for (const ElectronLoop& loop : new_loops_) change += carriers_in(loop);
  for (const int old : old_labels_) change -= carriers_in(loops_[old]);
  return change;
}

void ElectronLoops::adopt_changes() {
  for (const int old : old_labels_) {
    sign_ *= loops_[old].sign();
    odd_windings_ ^= loops_[old].odd_windings;
    free_labels_.push_back(old);
  }
  int enrolled = kNoLoop;
  int label = kNoLoop;
  for (const auto& [site, index] : new_sites_) {
    if (index > enrolled) label = enrol(new_loops_[enrolled = index]);
    labels_[site] = index == kNoLoop ? kNoLoop : label;
  }
}

int ElectronLoops::enrol(const ElectronLoop& loop) {
  sign_ *= loop.sign();
  odd_windings_ ^= loop.odd_windings;
  if (free_labels_.empty()) {
    loops_.push_back(loop);
    return static_cast<int>(loops_.size()) - 1;
  }
  const int label = free_labels_.back();
  free_labels_.pop_back();
  loops_[label] = loop;
  return label;
}

void ElectronLoops::set_phase(int label, Complex phase) {
  sign_ *= loops_[label].sign();
  loops_[label].phase = phase;
  sign_ *= loops_[label].sign();
}

void ElectronLoops::add_plaquette_loop(const Corners& corners, const ElectronLoop& loop) {
  const int label = enrol({loop.phase / std::sqrt(squared_modulus(loop.phase)), loop.length});
  for (const Site corner : corners) labels_[corner.index()] = label;
}

void ElectronLoops::remove_plaquette_loop(const Corners& corners) {
  const int label = labels_[corners[0].index()];
  sign_ *= loops_[label].sign();
  free_labels_.push_back(label);
  for (const Site corner : corners) labels_[corner.index()] = kNoLoop;
}

void ElectronLoops::reroute(int label, const Corners& corners, const ElectronLoop& loop) {
  sign_ *= loops_[label].sign() * loop.sign();
  loops_[label] = loop;
  loops_[label].phase /= std::sqrt(squared_modulus(loop.phase));
  for (const Site corner : corners) labels_[corner.index()] = covering_.on_loop(corner) ? label : kNoLoop;
}

double ElectronLoops::log_weight() const {
  const Torus& torus = covering_.torus();
  double sum =
      fugacity_ == nullptr ? 0 : static_cast<double>(fugacity_->count()) * std::log(fugacity_->value());
  for (const ElectronLoop& loop : loops_) sum += std::log(std::abs(loop.phase.real()));
  torus.for_each_site([&](Site site) {
    if (covering_.on_loop(site))
      sum += std::log(moduli_[site.index() * torus.directions() + covering_.arrows(site).out]);
  });
  return sum;
}

void ElectronLoops::check() const {
  int sign = 1;
  unsigned odd_windings = 0;
  std::size_t count = 0;
  for_each_loop(covering_, phases_, [&](const Loop& geometry) {
    const int kept = label(geometry.start.index());
    require_invariant(kept != kNoLoop, "every loop has a label");
    const ElectronLoop loop = trace(geometry.start, [&](std::size_t site) {
      require_invariant(labels_[site] == kept, "the sites of a loop share its label");
    });
    require_invariant(std::abs(loop.phase - loops_[kept].phase) < 1e-6 && loop.length == loops_[kept].length,
                      "a loop's kept phase and length equal a recount");
    sign *= loop.sign();
    odd_windings ^= loop.odd_windings;
    ++count;
  });
  const auto labelled =
      std::count_if(labels_.begin(), labels_.end(), [](int label) { return label != kNoLoop; });
  require_invariant(labelled == covering_.loop_sites() && count + free_labels_.size() == loops_.size(),
                    "only loops have labels, and each its own");
  require_invariant(sign == sign_ && odd_windings == odd_windings_, "the kept sign equals a recount");
}

}  // namespace mdp::internal::qed
