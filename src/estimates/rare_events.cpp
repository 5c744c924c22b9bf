#include "estimates/rare_events.hpp"

#include <algorithm>

#include "core/phase.hpp"
#include "core/point.hpp"
#include "estimates/estimate_rules.hpp"

namespace mdp::internal {

double least_error_of(const DeclaredObservable& declared, double stay, double samples) {
  const auto sweeps = static_cast<double>(declared.sweeps);
  return declared.quantum * std::max(stay / sweeps, samples < sweeps ? 1 / samples : 0);
}

double stay_in_sweeps(double passes, const Parameters& point) {
  return passes / static_cast<double>(passes_per_sweep(volume_of(point)));
}

void add_due_events(const EstimateRules& rules, const Parameters& point, Declarations& declared) {
  for (auto& [name, own] : declared) {
    const double visits = static_cast<double>(own.sweeps) / stay_in_sweeps(rules.rare_stay, point);
    double quantum = 0;
    for (const DueEvent& event : rules.due_events)
      quantum += event.observable == name ? event.effect * std::min(event.number * visits, 1.0) : 0;
    own.quantum = std::max(own.quantum, quantum);
  }
  share_quanta_with_plain_averages(declared);
}

void share_quanta_with_plain_averages(Declarations& declared) {
  for (const auto& [name, weighted] : declared) {
    if (const auto plain = declared.find(name + "_abs"); plain != declared.end())
      plain->second.quantum = std::max(plain->second.quantum, weighted.quantum);
  }
}

double quantum_of(const Formula& formula, const Declarations& declared,
                  const std::map<std::string, double>& means) {
  if (!formula.quantum) return 0;
  std::vector<double> inputs;
  std::vector<double> quanta;
  for (const std::string& name : formula.inputs) {
    if (!declared.contains(name)) return 0;
    inputs.push_back(means.at(name));
    quanta.push_back(declared.at(name).quantum);
  }
  return formula.quantum(inputs, quanta);
}

}  // namespace mdp::internal
