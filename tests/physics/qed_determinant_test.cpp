// QED at parameters that no reference row has, against plain Metropolis on the links with the determinant.
#include <Eigen/Dense>
#include <algorithm>
#include <complex>
#include <random>

#include "stats/ratio_estimate.hpp"
#include "support/sampling.hpp"

namespace mdp::test {
namespace {

/// A two-dimensional lattice, written without any of the library's geometry.
class DeterminantQed {
 public:
  explicit DeterminantQed(const Json& config)
      : extents_(config.at("lattice").get<std::array<int, 2>>()),
        antiperiodic_(config.at("antiperiodic").get<std::vector<int>>()),
        beta_(config.at("beta")),
        mass_(config.at("mass")),
        volume_(extents_[0] * extents_[1]),
        angles_(Eigen::MatrixX2d::Zero(volume_, 2)) {}

  Expectations measure(int sweeps) {
    std::map<std::string, internal::RatioSeries> series;
    std::mt19937_64 engine(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): tests are seeded
    std::uniform_real_distribution<double> uniform;
    double weight = log_weight();
    for (int sweep = -200; sweep < sweeps; ++sweep) {
      for (double& angle : angles_.reshaped()) {
        const double old = angle;
        angle += (2 * uniform(engine) - 1) * 2.5 / std::sqrt(1 + beta_);
        if (const double proposed = log_weight(); uniform(engine) < std::exp(proposed - weight)) {
          weight = proposed;
        } else {
          angle = old;
        }
      }
      if (sweep < 0) continue;
      const Eigen::MatrixXcd inverse = dirac().inverse();
      const double trace = inverse.trace().real();
      series["condensate"].push(trace / volume_, 1);
      series["susceptibility"].push((trace * trace - (inverse * inverse).trace().real()) / volume_, 1);
      series["plaquette"].push(plaquettes() / volume_, 1);
    }
    Expectations expected;
    for (const auto& [name, history] : series) {
      const internal::RatioEstimate estimate = internal::estimate_ratio({&history});
      EXPECT_LT(*estimate.error, 0.015 * *estimate.mean) << name;
      expected[name] = {*estimate.mean, *estimate.error};
    }
    return expected;
  }

 private:
  [[nodiscard]] int next(int site, int axis) const {
    const int x = site % extents_[0];
    return axis == 0 ? site - x + (x + 1) % extents_[0] : (site + extents_[0]) % volume_;
  }

  [[nodiscard]] double plaquettes() const {
    double sum = 0;
    for (int x = 0; x < volume_; ++x) {
      sum += std::cos(angles_(x, 0) + angles_(next(x, 0), 1) - angles_(next(x, 1), 0) - angles_(x, 1));
    }
    return sum;
  }

  [[nodiscard]] Eigen::MatrixXcd dirac() const {
    Eigen::MatrixXcd matrix = 2 * mass_ * Eigen::MatrixXcd::Identity(volume_, volume_);
    for (int x = 0; x < volume_; ++x) {
      for (int axis = 0; axis < 2; ++axis) {
        const int y = next(x, axis);
        const bool twisted = y < x && std::count(antiperiodic_.begin(), antiperiodic_.end(), axis) > 0;
        const double phase = (axis == 1 && x % 2 == 1) != twisted ? -1 : 1;
        matrix(x, y) += phase * std::polar(1.0, angles_(x, axis));
        matrix(y, x) -= phase * std::polar(1.0, -angles_(x, axis));
      }
    }
    return matrix;
  }

  [[nodiscard]] double log_weight() const {
    return beta_ * plaquettes() + std::log(dirac().determinant().real());
  }

  std::array<int, 2> extents_;
  std::vector<int> antiperiodic_;
  double beta_;
  double mass_;
  int volume_;
  Eigen::MatrixX2d angles_;
};

TEST(QedDeterminant, AgreesAtOtherCouplingsAndBoundaries) {
  for (const char* text :
       {R"({"lattice": [2, 4], "beta": 6, "mass": 0.3, "antiperiodic": [], "balance": "auto"})",
        R"({"lattice": [6, 2], "beta": 0.4, "mass": 0.35, "antiperiodic": [0, 1], "balance": 0.6})",
        R"({"lattice": [2, 2], "beta": 0, "mass": 0.25, "antiperiodic": [0], "balance": 1})"}) {
    Json config = Json::parse(text);
    config["model"] = "qed";
    expect_values(config, DeterminantQed(config).measure(config["lattice"][0] == 2 ? 200'000 : 40'000),
                  0.006);
  }
}

}  // namespace
}  // namespace mdp::test
