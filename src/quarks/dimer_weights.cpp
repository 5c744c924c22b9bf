#include "quarks/dimer_weights.hpp"

#include <boost/math/special_functions/factorials.hpp>

namespace mdp::internal {

double log_factorial(int n) { return std::log(boost::math::factorial<double>(n)); }

}  // namespace mdp::internal
