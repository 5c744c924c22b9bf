#pragma once

#include <functional>

#include "quarks/carriers/carriers.hpp"
#include "quarks/carriers/site_marks.hpp"
#include "quarks/loop.hpp"

namespace mdp::internal {

/// The carriers of one covering without frozen links, which are its loops.
class LoopCarriers final : public Carriers {
 public:
  using SignOf = std::function<int(const Loop&)>;

  LoopCarriers(const Covering& covering, const StaggeredPhases& phases, SignOf sign_of)
      : covering_(covering), phases_(phases), sign_of_(std::move(sign_of)), seen_(covering.torus()) {}

  int negative_through(std::span<const Site> sites, int largest) override;
  void for_each(const Visit& visit) override;

 private:
  bool is_small_and_negative(Site start, int largest);

  const Covering& covering_;
  const StaggeredPhases& phases_;
  SignOf sign_of_;
  SiteMarks seen_;
};

}  // namespace mdp::internal
