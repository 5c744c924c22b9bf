// Samples massless U(1) on 4×4, whose susceptibility is 29/17.
#include <iostream>
#include <mdp/run.hpp>

int main() {
  try {
    const auto config = mdp::Config::parse(R"json({"model": "strong-coupling", "group": "U(1)",
        "lattice": [4, 4], "mass": 0, "sweeps": 20000, "chains": 1, "seed": 1})json");
    const mdp::PointResult point = mdp::run(config).points.front();
    const mdp::Estimate susceptibility = point.observables.at("susceptibility");
    std::cout << susceptibility.mean.value() << " +- " << susceptibility.error.value() << '\n';
    for (const std::string& warning : point.warnings) std::cerr << warning << '\n';
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
