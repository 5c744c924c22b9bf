#pragma once

#include <memory>
#include <utility>
#include <vector>

namespace mdp::internal {

/// An estimator that needs only a look at the configuration. It declares its observables when it is made.
class Measure {
 public:
  virtual ~Measure() = default;

  /// Once in each measured sweep, with the configuration's sign.
  virtual void take(int sign) = 0;
};

class Measures {
 public:
  template <class Kind, class... Arguments>
  void add(Arguments&&... arguments) {
    measures_.push_back(std::make_unique<Kind>(std::forward<Arguments>(arguments)...));
  }

  void take(int sign) const {
    for (const std::unique_ptr<Measure>& measure : measures_) measure->take(sign);
  }

 private:
  std::vector<std::unique_ptr<Measure>> measures_;
};

}  // namespace mdp::internal
