#include "quarks/defects/plain_medium.hpp"

#include <algorithm>
#include <cmath>

#include "quarks/dimer_weights.hpp"

namespace mdp::internal {

PlainMedium::PlainMedium(const BaryonLoops& baryons)
    : baryons_(baryons),
      torus_(baryons.covering().torus()),
      colours_(baryons.covering().colours()),
      states_(torus_.volume() * kMaxDirections),
      is_changed_(torus_.volume()),
      defects_(torus_) {
  const auto [mass, mu, gamma] = baryons.couplings();
  // A factor that every site has keeps heavy monomers in range.
  const double log_unit = colours_ * std::log(std::max(2 * mass, 1.0));
  on_loop_ = std::exp(-log_unit);
  for (int dimers = 0; dimers <= colours_; ++dimers)
    sites_.push_back(std::exp(log_site_weight(colours_, colours_ - dimers, mass) - log_unit));
  for (Direction direction = 0; direction < torus_.directions(); ++direction) {
    const bool is_temporal = axis_of(direction) == torus_.time_axis();
    const double hopping = is_temporal ? gamma : 1;
    const double gain = is_temporal ? orientation(direction) * mu : 0;
    links_[direction] = {bounded_exp(colours_ * (std::log(hopping) - gain)),
                         bounded_exp(colours_ * (std::log(hopping) + gain))};
    for (int dimers = 0; dimers <= colours_; ++dimers)
      links_[direction].push_back(std::exp(log_link_weight(colours_, dimers, hopping)));
  }
}

void PlainMedium::enter() {
  const Covering& covering = baryons_.covering();
  torus_.for_each_site([&](Site site) {
    for (Direction direction = 0; direction < torus_.directions(); ++direction)
      state_of(site, direction) = static_cast<State>(covering.dimers(site, direction));
    if (!covering.on_loop(site)) return;
    state_of(site, covering.arrows(site).in) = kArriving;
    state_of(site, covering.arrows(site).out) = kLeaving;
  });
  original_ = states_;
}

void PlainMedium::roll_back() {
  for (const Site site : changed_) {
    std::copy_n(&original_[site.index() * kMaxDirections], kMaxDirections, &state_of(site, 0));
    is_changed_[site.index()] = false;
  }
  changed_.clear();
  while (!defects_.all().empty()) defects_.set(defects_.all().back().site, {});
  sign_ = 1;
}

PlainMedium::Outsides PlainMedium::outsides_of(const Square& square) {
  Outsides outsides;
  for (std::size_t i = 0; i < 4; ++i) {
    for (Direction direction = 0; direction < torus_.directions(); ++direction) {
      const State state = direction == square.steps[i] || direction == square.back_from(i)
                              ? State{0}
                              : state_of(square.sites[i], direction);
      outsides[i].dimers += std::max<int>(state, 0);
      outsides[i].baryons.leaving += baryon_of(state).leaving;
      outsides[i].baryons.arriving += baryon_of(state).arriving;
    }
  }
  return outsides;
}

PlainMedium::Outsides PlainMedium::with_defects(Outsides outsides, const Corners& defects) const {
  for (std::size_t i = 0; i < 4; ++i) {
    outsides[i].dimers += defects[i].blocked;
    outsides[i].baryons.leaving += defects[i].is_head ? colours_ : 0;
    outsides[i].baryons.arriving += defects[i].is_tail ? colours_ : 0;
  }
  return outsides;
}

double PlainMedium::weight(const Outside& outside, State in, State out, Direction step) const {
  const int dimers = outside.dimers + std::max<int>(in, 0) + std::max<int>(out, 0);
  const int leaving = outside.baryons.leaving + baryon_of(in).arriving + baryon_of(out).leaving;
  const int arriving = outside.baryons.arriving + baryon_of(in).leaving + baryon_of(out).arriving;
  if (leaving != arriving || leaving + dimers > colours_) return 0;
  return (leaving > 0 ? on_loop_ : sites_[dimers]) * links_[step][out - kArriving];
}

double PlainMedium::add_up(const Square& square, const Outsides& outsides, Sum& sum) const {
  // The slots that are left to quarks that leave a corner, and to those that arrive.
  std::array<Quarks, 4> room;
  for (std::size_t i = 0; i < 4; ++i) {
    const auto& [dimers, baryons] = outsides[i];
    room[i] = {colours_ - dimers - baryons.leaving, colours_ - dimers - baryons.arriving};
    if (std::min(room[i].leaving, room[i].arriving) < 0) return sum.total = 0;
  }
  std::size_t width = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    const int along = std::min(room[i].leaving, room[(i + 1) % 4].arriving);
    const int against = std::min(room[i].arriving, room[(i + 1) % 4].leaving);
    std::vector<State>& options = sum.options[i];
    options.clear();
    for (int dimers = 0; dimers <= std::min(along, against); ++dimers)
      options.push_back(static_cast<State>(dimers));
    if (along == colours_) options.push_back(kLeaving);
    if (against == colours_) options.push_back(kArriving);
    width = std::max(width, options.size());
  }

  sum.outsides = outsides;
  sum.partial.assign(sum.options[3].size() * 4 * width, 0);
  sum.total = 0;
  for (std::size_t last = 0; last < sum.options[3].size(); ++last) {
    double* row = &sum.partial[last * 4 * width];
    for (std::size_t out = 0; out < sum.options[0].size(); ++out)
      row[out] = weight(outsides[0], sum.options[3][last], sum.options[0][out], square.steps[0]);
    for (std::size_t i = 1; i < 4; ++i, row += width) {
      for (std::size_t in = 0; in < sum.options[i - 1].size(); ++in) {
        for (std::size_t out = 0; row[in] > 0 && out < sum.options[i].size(); ++out)
          row[width + out] +=
              row[in] * weight(outsides[i], sum.options[i - 1][in], sum.options[i][out], square.steps[i]);
      }
    }
    sum.total += row[last];
  }
  return sum.total = std::isnormal(sum.total) ? sum.total : 0;
}

PlainMedium::States PlainMedium::draw(const Square& square, const Sum& sum, Stream& stream) const {
  const std::size_t width = sum.partial.size() / (4 * sum.options[3].size());
  std::array<double, kMaxColours + 3> shares{};
  for (std::size_t last = 0; last < sum.options[3].size(); ++last)
    shares[last] = sum.partial[(4 * last + 3) * width + last];
  const std::size_t last = stream.draw_index(std::span(shares).first(sum.options[3].size()));
  States states{};
  states[3] = sum.options[3][last];
  for (std::size_t i = 3; i-- > 0;) {
    const std::vector<State>& options = sum.options[i];
    for (std::size_t in = 0; in < options.size(); ++in)
      shares[in] = sum.partial[(4 * last + i) * width + in] *
                   weight(sum.outsides[i + 1], options[in], states[i + 1], square.steps[i + 1]);
    states[i] = options[stream.draw_index(std::span(shares).first(options.size()))];
  }
  return states;
}

int PlainMedium::sign_of(const Square& square, const Outsides& outsides, const States& states) const {
  const bool is_fermion = colours_ % 2 != 0;
  int sign = is_fermion && states[3] < 0 ? -1 : 1;
  for (std::size_t i = 0; i < 4; ++i) {
    sign *=
        sign_of_sorting(outsides[i].baryons, baryon_of(reversed(states[(i + 3) % 4])), baryon_of(states[i]));
    if (is_fermion && states[i] < 0)
      sign *=
          baryons_.phases().step_sign(square.sites[i], square.steps[i]) * (states[i] == kLeaving ? 1 : -1);
  }
  return sign;
}

void PlainMedium::redraw(const Square& square, const Outsides& before, const Sum& after, Stream& stream) {
  const States drawn = draw(square, after, stream);
  States old{};
  for (std::size_t i = 0; i < 4; ++i) {
    const Site site = square.sites[i];
    old[i] = std::exchange(state_of(site, square.steps[i]), drawn[i]);
    state_of(site, square.back_from(i)) = reversed(drawn[(i + 3) % 4]);
    if (!is_changed_[site.index()]) changed_.push_back(site);
    is_changed_[site.index()] = true;
  }
  sign_ *= sign_of(square, before, old) * sign_of(square, after.outsides, drawn);
}

void PlainMedium::relax(const Square& square, Stream& stream) {
  const Outsides outsides = with_defects(outsides_of(square), defects_at(square));
  if (add_up(square, outsides, old_) > 0) redraw(square, outsides, old_, stream);
}

bool PlainMedium::try_change(const Square& square, const Corners& after, double ratio, Stream& stream) {
  const Outsides bare = outsides_of(square);
  if (add_up(square, with_defects(bare, after), new_) == 0) return false;
  const Corners before = defects_at(square);
  if (add_up(square, with_defects(bare, before), old_) == 0 ||
      stream.uniform() * old_.total >= ratio * new_.total)
    return false;
  redraw(square, old_.outsides, new_, stream);
  std::array<int, 4> fixed{};
  for (std::size_t i = 0; i < 4; ++i) {
    fixed[i] = bare[i].baryons.leaving + bare[i].baryons.arriving;
    defects_.set(square.sites[i], after[i]);
  }
  sign_ *= sign_of_ends(colours_, fixed, before) * sign_of_ends(colours_, fixed, after);
  return true;
}

}  // namespace mdp::internal
