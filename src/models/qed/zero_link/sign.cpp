#include "models/qed/zero_link/sign.hpp"

#include <cmath>

#include "models/qed/corner_states.hpp"

namespace mdp::internal::qed {

ZeroLinkSign::ZeroLinkSign(const Covering& covering, const ComplexField& effective_links)
    : covering_(covering),
      links_(effective_links),
      owners_(covering.torus().volume() * (covering.torus().dimensions() / 2)) {}

void ZeroLinkSign::refresh() {
  const Torus& torus = covering_.torus();
  std::size_t negative = 0;
  for (int mu = 0; mu + 1 < torus.dimensions(); mu += 2) {
    const int nu = mu + 1;
    torus.for_each_site([&](Site site) {
      const Corners corners = corners_of(torus, site, mu, nu);
      const Complex one_way = links_.get(mu, site.index()) * links_.get(nu, corners[1].index());
      const Complex other_way = links_.get(nu, site.index()) * links_.get(mu, corners[3].index());
      const double loop = 2 * (one_way * std::conj(other_way)).real();
      const bool is_white = (torus.coordinate(site, mu) + torus.coordinate(site, nu)) % 2 == 0;
      const auto index = [&](int corner) { return static_cast<std::uint32_t>(corners[corner].index()); };
      // Written in any case, because a branch on the sign cannot be predicted.
      owners_[negative] = {{index(0), index(is_white ? 3 : 1), index(2)},
                           static_cast<std::uint8_t>(forward(is_white ? mu : nu)),
                           static_cast<std::uint8_t>(forward(is_white ? nu : mu)),
                           (1 + loop) / (1 + std::abs(loop))};
      negative += loop < 0 ? 1 : 0;
    });
  }
  negative_ = std::span(owners_).first(negative);
}

double ZeroLinkSign::average(const ElectronLoops& loops) const {
  double sign = loops.measured_sign();
  // A fugacity stands in for the signs of these loops.
  if (sign == 0 || loops.fugacity() != nullptr) return sign;
  for (const Owner& owner : negative_) {
    const auto word = [&](int corner) { return covering_.word(Site{owner.corners[corner]}); };
    const auto both_ways = [](Covering::Word packed, Direction first, Direction second) {
      return static_cast<unsigned>(packed == Covering::loop_word({first, second})) |
             static_cast<unsigned>(packed == Covering::loop_word({second, first}));
    };
    const Covering::Word dimer = Covering::dimer(owner.owned);
    const unsigned paired = static_cast<unsigned>(word(0) == dimer) & static_cast<unsigned>(word(1) == dimer);
    // Two opposite corners at which a loop turns inwards have a loop on all four links.
    const unsigned is_loop = both_ways(word(0), owner.owned, owner.other) &
                             both_ways(word(2), opposite(owner.owned), opposite(owner.other));
    const std::array<double, 3> factors = {1, owner.factor, -owner.factor};  // the loop's own sign is undone
    sign *= factors[paired + 2 * is_loop];
  }
  return sign;
}

}  // namespace mdp::internal::qed
