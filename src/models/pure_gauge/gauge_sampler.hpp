#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "core/archive.hpp"
#include "core/stream.hpp"
#include "core/torus.hpp"
#include "gauge/matrix_field.hpp"
#include "mdp/parameters.hpp"

namespace mdp::internal::pure_gauge {

/// The forms of pure gauge theory, by the number of links that a term of the action couples.
enum class Form { kFourLink, kTwoLink, kOneLink, kZeroLink };

struct GaugeSettings {
  Group group;
  double beta = 0;
  Form form = Form::kFourLink;
  int overrelaxation = 0;  ///< sweeps of it before each four-link heatbath
  bool random_start = false;
};

/// Pure gauge theory in one of its forms.
class GaugeSampler {
 public:
  /// The sampler keeps `torus`, and draws from `stream` for its global moves.
  static std::unique_ptr<GaugeSampler> make(const Torus& torus, const GaugeSettings& settings,
                                            Stream& stream);
  static std::size_t bytes_per_site(int dimensions, const GaugeSettings& settings);

  GaugeSampler() = default;
  GaugeSampler(const GaugeSampler&) = delete;
  GaugeSampler& operator=(const GaugeSampler&) = delete;
  virtual ~GaugeSampler() = default;

  virtual void sweep() = 0;

  /// After a sweep: a Metropolis move of U(N) to another topological sector. Returns whether it was
  /// accepted, or nothing where there is no such move.
  virtual std::optional<bool> change_flux() = 0;

  /// After a sweep, the links that loops are made of: U, or Ũ in the zero-link form.
  virtual const MatrixField& measured_links() = 0;

  /// Throws unless the links are on the group.
  virtual void check() const = 0;
  virtual void archive(const Archive& archive) = 0;
};

}  // namespace mdp::internal::pure_gauge
