#include <gmock/gmock.h>

#include <Eigen/LU>
#include <cmath>
#include <numbers>

#include "mdp/config.hpp"
#include "models/qcd/strip_solver/solver.hpp"
#include "support/matrices.hpp"
#include "support/sampling.hpp"

namespace mdp::test::qcd_solver {
namespace {

using internal::Complex;
using internal::qcd::solver;

constexpr Group kU1 = {1, false};
constexpr Group kU2 = {2, false};
constexpr Group kU3 = {3, false};
constexpr Group kSu2 = {2, true};
constexpr Group kSu3 = {3, true};

struct Case {
  Group group;
  std::vector<int> lattice;
  double beta;
  double mass;
  double mu = 0;
  double gamma = 1;
  std::vector<int> antiperiodic = {1};

  [[nodiscard]] Parameters point() const {
    Parameters point;
    point.group = group;
    point.lattice = lattice;
    point.antiperiodic = antiperiodic;
    point.beta = beta;
    point.mass = mass;
    point.mu = mu;
    point.gamma = gamma;
    point.numbers["gauge_anisotropy"] = 1;
    return point;
  }

  [[nodiscard]] std::string text() const {
    return Json{group.special, group.colours, lattice, beta, mass, mu, gamma, antiperiodic}.dump();
  }
};

void expect_within_errors(const Case& c, const Expectations& expected) {
  const PointResult result = solver().solve(c.point());
  for (const auto& [name, sampled] : expected)
    EXPECT_NEAR(result.observables.at(name).mean.value(), sampled.value, 4 * sampled.error)
        << name << c.text();
}

/// The tolerance of docs/validation.md, against a basis with a cutoff that is 100 times smaller.
void expect_converged(const Case& c) {
  namespace transfer = internal::qcd::transfer;
  const PointResult closer = transfer::solve_with_cutoff(c.point(), transfer::kCutoff / 100);
  for (const auto& [name, found] : solver().solve(c.point()).observables) {
    if (name == "partition_function") continue;  // which may overflow; its logarithm has the same error
    const double value = closer.observables.at(name).mean.value();
    const double scale = name == "log_partition_function" ? 1 : std::max(std::abs(value), 0.01);
    EXPECT_NEAR(found.mean.value(), value, 1e-7 * scale) << name << c.text();
  }
}

/// Z's integrand on links drawn from Haar's measure, with none of the solver's algebra.
class HaarField {
 public:
  HaarField(const Case& c, internal::Stream& stream)
      : case_(c), width_(c.lattice[0]), volume_(width_ * c.lattice[1]), colours_(c.group.colours) {
    for (int i = 0; i < 2 * volume_; ++i) links_.push_back(random_element(c.group, stream));
  }

  [[nodiscard]] Complex weight() const {
    Eigen::MatrixXcd dirac =
        2 * case_.mass * Eigen::MatrixXcd::Identity(colours_ * volume_, colours_ * volume_);
    for (int x = 0; x < volume_; ++x) {
      for (const int axis : {0, 1}) {
        const int y = next(x, axis);
        const bool is_twisted =
            y < x && std::count(case_.antiperiodic.begin(), case_.antiperiodic.end(), axis) > 0;
        const double hop = ((axis == 1 && x % 2 == 1) != is_twisted ? -1 : 1) * std::pow(case_.gamma, axis);
        const double fugacity = std::exp(axis * case_.mu);
        dirac.block(colours_ * x, colours_ * y, colours_, colours_) += hop * fugacity * link(x, axis);
        dirac.block(colours_ * y, colours_ * x, colours_, colours_) -=
            hop / fugacity * link(x, axis).adjoint();
      }
    }
    return std::exp(case_.beta * volume_ * plaquette()) * dirac.determinant();
  }

  [[nodiscard]] double plaquette() const {
    double sum = 0;
    for (int x = 0; x < volume_; ++x)
      sum += overlap(times(link(x, 0), link(next(x, 0), 1)), times(link(x, 1), link(next(x, 1), 0)));
    return sum / (colours_ * volume_);
  }

  /// For two slices of time.
  [[nodiscard]] double polyakov() const {
    double sum = 0;
    for (int x = 0; x < width_; ++x) sum += times(link(x, 1), link(next(x, 1), 1)).trace().real();
    return sum / (colours_ * width_);
  }

 private:
  [[nodiscard]] int next(int x, int axis) const {
    return axis == 0 ? x - x % width_ + (x + 1) % width_ : (x + width_) % volume_;
  }
  [[nodiscard]] const ColourMatrix& link(int x, int axis) const { return links_[2 * x + axis]; }

  const Case& case_;
  int width_;
  int volume_;
  int colours_;
  std::vector<ColourMatrix> links_;
};

void expect_haar_average(const Case& c, int samples) {
  internal::Stream stream(1);
  Eigen::ArrayXd weights(samples);
  Eigen::ArrayXd plaquettes(samples);
  Eigen::ArrayXd loops(samples);
  for (int i = 0; i < samples; ++i) {
    const HaarField field(c, stream);
    weights[i] = field.weight().real();  // conjugate links cancel the imaginary part
    plaquettes[i] = field.plaquette();
    loops[i] = field.polyakov();
  }
  const auto average = [&](const Eigen::ArrayXd& values) {
    const double mean = (weights * values).sum() / weights.sum();
    return Expected{mean, (weights * (values - mean)).matrix().norm() / weights.sum()};
  };
  Expectations expected = {
      {"partition_function", {weights.mean(), (weights - weights.mean()).matrix().norm() / samples}},
      {"plaquette", average(plaquettes)}};
  if (c.lattice[1] == 2) expected["polyakov_re"] = average(loops);
  EXPECT_LT(expected.at("partition_function").error, 0.03 * weights.mean()) << c.text();
  expect_within_errors(c, expected);
}

/// ⟨Re tr U⟩/N for one plaquette. On the eigenvalues, a sum over equal steps converges exponentially.
double one_plaquette(Group group, double beta) {
  constexpr int kSteps = 48;
  const int free_angles = group.special ? group.colours - 1 : group.colours;
  double sum = 0;
  double norm = 0;
  for (int index = 0; index < std::pow(kSteps, free_angles); ++index) {
    std::vector<double> angles;
    for (int i = 0, rest = index; i < free_angles; ++i, rest /= kSteps)
      angles.push_back(2 * std::numbers::pi * (rest % kSteps) / kSteps);
    if (group.special) angles.push_back(-std::accumulate(angles.begin(), angles.end(), 0.0));
    double trace = 0;
    double measure = 1;
    for (int i = 0; i < group.colours; ++i) {
      trace += std::cos(angles[i]) / group.colours;
      for (int j = 0; j < i; ++j) measure *= 1 - std::cos(angles[i] - angles[j]);
    }
    norm += measure * std::exp(beta * trace);
    sum += measure * std::exp(beta * trace) * trace;
  }
  return sum / norm;
}

void expect_one_plaquette(Group group, int length, double beta) {
  const Case heavy = {group, {2, length}, beta, 1e6};
  EXPECT_NEAR(solver().solve(heavy.point()).observables.at("plaquette").mean.value(),
              one_plaquette(group, beta), 1e-9)
      << heavy.text();
}

// The values in the next two tests are from Monte Carlo with the determinant.
TEST(QcdTransferMatrix, AgreesWithTheDeterminant) {
  expect_within_errors({kSu3, {2, 2}, 2, 0.2, 0.3}, {{"condensate", {0.617636, 0.00053}},
                                                     {"susceptibility", {2.64192, 0.0031}},
                                                     {"baryon_density", {0.192064, 0.00026}},
                                                     {"plaquette", {0.190823, 0.00022}}});
  expect_within_errors({kSu2, {4, 2}, 1.5, 0.2, 0.3}, {{"condensate", {0.228662, 0.0001}},
                                                       {"susceptibility", {0.948025, 0.00067}},
                                                       {"baryon_density", {0.247863, 6.6e-05}},
                                                       {"plaquette", {0.43648, 0.00031}}});
}

TEST(LongQcdTransferMatrix, AgreesWithTheDeterminantWithoutAMass) {
  expect_within_errors({kSu3, {4, 2}, 2, 0, 0.2, 1.3}, {{"condensate", {0, 0}},
                                                        {"susceptibility", {1.11959, 0.0013}},
                                                        {"baryon_density", {0.292383, 0.00017}},
                                                        {"plaquette", {0.195184, 0.00024}}});
}

TEST(QcdTransferMatrix, AgreesWithAnAverageOverRandomLinks) {
  expect_haar_average({kSu2, {2, 2}, 0.7, 0.4, 0.3, 1.2, {0}}, 20000);
  expect_haar_average({kSu3, {2, 2}, 0.5, 0.5, 0.3, 1.2}, 20000);
}

TEST(LongQcdTransferMatrix, AgreesWithLongAveragesOverRandomLinks) {
  expect_haar_average({kU1, {4, 2}, 0.5, 0.3, 0.4}, 400000);
  expect_haar_average({kU2, {2, 2}, 1, 0.3, 0.3, 0.8, {}}, 400000);
  expect_haar_average({kU3, {2, 2}, 1, 0.4, 0.2, 1, {0, 1}}, 200000);
  expect_haar_average({{4, true}, {2, 2}, 0.5, 0.6, 0.3}, 100000);
  expect_haar_average({kSu2, {2, 4}, 0.5, 0.5, 0.3, 1.2}, 200000);
  expect_haar_average({kSu3, {4, 2}, 0.5, 0.7, 0.3, 1.2}, 100000);
  expect_haar_average({kSu3, {2, 4}, 0.5, 0.7, 0.5, 1.2, {0}}, 100000);
}

TEST(QcdTransferMatrix, HeavyQuarksLeaveOnePlaquette) {
  expect_one_plaquette(kU1, 256, 8);
  expect_one_plaquette(kSu2, 128, 12);
  expect_one_plaquette(kU2, 32, 2);
}

TEST(LongQcdTransferMatrix, HeavyQuarksLeaveOnePlaquetteOfThreeColours) {
  expect_one_plaquette(kSu3, 8, 2);
  expect_one_plaquette(kU3, 8, 1);
}

TEST(QcdTransferMatrix, KeepsEnoughIrreps) {
  expect_converged({kU1, {2, 2}, 0.024, 1, 0, 10, {0, 1}});
  expect_converged({kU1, {2, 256}, 3, 0});
  expect_converged({kU1, {2, 2}, 100, 0, 0, 1, {}});
  expect_converged({kSu2, {2, 2}, 5, 0.05, 1, 2, {0, 1}});
  expect_converged({kU2, {4, 2}, 2.7, 0, 0.2, 10, {0, 1}});
  expect_converged({kSu3, {2, 2}, 0.0388, 0.05, 0.3, 10, {}});
}

TEST(LongQcdTransferMatrix, KeepsEnoughIrrepsOfThreeColours) {
  expect_converged({kSu3, {2, 2}, 4, 0, 0.2, 1, {}});
  expect_converged({kSu3, {2, 4}, 2, 0.1, 0.2, 1, {}});
  expect_converged({kU3, {2, 2}, 1.5, 0.1});
  expect_converged({kU3, {4, 2}, 0.5, 0, 0, 10, {}});
}

TEST(QcdTransferMatrix, TakesTheLargestBetaThatItNames) {
  for (const Group group : {kSu2, kSu3, Group{4, false}}) {
    Parameters point = Case{group, {254, 2}, 900, 0}.point();
    try {
      solver().bytes_needed(point);
      ADD_FAILURE() << "β = 900 was not refused";
    } catch (const InputError& error) {
      const std::string message = error.what();
      const std::string before = "at most ";
      point.beta = std::stod(message.substr(message.find(before) + before.size()));
      EXPECT_LE(solver().bytes_needed(point), 800e6);
    }
  }
}

}  // namespace
}  // namespace mdp::test::qcd_solver
