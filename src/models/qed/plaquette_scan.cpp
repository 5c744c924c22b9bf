#include "models/qed/plaquette_scan.hpp"

namespace mdp::internal::qed {

PlaquetteScan::PlaquetteScan(const Covering& covering)
    : covering_(covering), roles_(covering.torus().volume()) {
  int plane = 0;
  for (int mu = 0; mu < covering.torus().dimensions(); ++mu) {
    for (int nu = mu + 1; nu < covering.torus().dimensions(); ++nu, ++plane) {
      axes_[plane] = {mu, nu};
      const std::array<Direction, 4> walk = {forward(mu), forward(nu), backward(mu), backward(nu)};
      for (int corner = 0; corner < 4; ++corner) {
        for (const Direction arrow : {walk[corner], opposite(walk[(corner + 3) % 4]), Covering::kNoArrow})
          roles_of_arrow_[arrow] |= Roles{1} << (8 * corner + plane);
      }
    }
  }
}

void PlaquetteScan::refresh() {
  // The covering reads only a site's index.
  for (std::size_t index = 0; index < roles_.size(); ++index) note(Site{index});
}

}  // namespace mdp::internal::qed
