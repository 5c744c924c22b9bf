// mdpworm._core: the library for the Python package, which gives it its documented form.
// Arrays pass as bytes, so that one build serves every version of NumPy.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <mutex>
#include <nlohmann/json.hpp>

#include "cli/progress_display.hpp"
#include "config/spelling.hpp"
#include "config/text.hpp"
#include "estimates/function_of_means.hpp"
#include "estimates/quoted_error.hpp"
#include "io/checksum.hpp"
#include "io/hdf5_file.hpp"
#include "io/point_json.hpp"
#include "io/scratch_directory.hpp"
#include "mdp/run.hpp"
#include "mdp/sampler.hpp"
#include "mdp/version.hpp"
#include "python/unlocked.hpp"
#include "run/stopwatch.hpp"
#include "series/snapshot.hpp"

namespace mdp::python {
namespace {

namespace py = pybind11;
using namespace py::literals;
using Path = std::filesystem::path;

/// Lets Python handle its signals now and then, while the caller works without the interpreter's lock.
class SignalWatch {
 public:
  /// Throws what a handler raises, such as KeyboardInterrupt.
  void operator()() {
    if (clock_.seconds() < next_) return;
    next_ = clock_.seconds() + kInterval;
    const py::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    Unlocked::throw_if_exiting();
  }

 private:
  static constexpr double kInterval = 0.1;  // seconds; taking the lock from a busy thread can take 5 ms

  internal::Stopwatch clock_;
  double next_ = kInterval;
};

/// For work that has nothing to save: only a signal's exception stops it.
std::function<bool()> stop_by_exception() {
  return [watch = SignalWatch()]() mutable {
    watch();
    return false;
  };
}

/// An exception from Python stops the run with a checkpoint, and is raised only then.
void run_in(const Config& config, RunOptions options, const py::function& show, const py::function& notify) {
  std::exception_ptr interruption;
  const auto guarded = [&](auto&& call) {
    try {
      if (!interruption) call();
    } catch (const py::error_already_set&) {
      interruption = std::current_exception();
    }
    return static_cast<bool>(interruption);
  };
  options.should_stop = [&, watch = SignalWatch()]() mutable { return guarded(watch); };
  options.on_progress = [&](const Progress& progress) {
    guarded([&] {
      const py::gil_scoped_acquire lock;
      show(progress.fraction, cli::summary(progress));
    });
  };
  options.on_notice = [&](const std::string& notice) {
    guarded([&] {
      const py::gil_scoped_acquire lock;
      notify(notice);
    });
  };
  {
    const Unlocked unlocked;
    run(config, options);
  }
  if (interruption) std::rethrow_exception(interruption);
}

void solve_in(const Config& config, RunOptions options, const py::function& show) {
  options.should_stop = stop_by_exception();
  options.on_progress = [&, watch = SignalWatch()](const Progress& progress) mutable {
    watch();
    const py::gil_scoped_acquire lock;
    show(progress.fraction, cli::summary(progress));
  };
  const Unlocked unlocked;
  solve_exactly(config, options);
}

std::optional<double> seconds_of(const char* option, const std::optional<std::string>& text) {
  return text ? std::optional(internal::time_of_option(option, *text)) : std::nullopt;
}

std::string saved_state(const Sampler& sampler) {
  const internal::ScratchDirectory scratch;
  sampler.save(scratch.path() / "sampler");
  std::string state;
  internal::read_pieces(scratch.path() / "sampler", 0, std::numeric_limits<std::uint64_t>::max(),
                        [&](std::string_view piece) { state += piece; });
  return state;
}

Sampler restored(const Config& config, const std::string& state) {
  const internal::ScratchDirectory scratch;
  internal::AtomicFile file(scratch.path() / "sampler");
  file.write(state);
  file.commit();
  return {config, scratch.path() / "sampler"};
}

/// A sampler that Python's threads may share.
class SharedSampler {
 public:
  SharedSampler(const std::string& config, int chain)
      : config_(Config::parse(config)), sampler_(config_, chain, SignalWatch()) {}
  SharedSampler(const std::string& config, const std::string& state)
      : config_(Config::parse(config)), sampler_(restored(config_, state)) {}

  /// Calls use(sampler) without the interpreter's lock, which the thread that is waited for may need.
  template <class Use>
  auto with(const Use& use) {
    const Unlocked unlocked;
    const std::scoped_lock lock(mutex_);
    return use(sampler_);
  }
  [[nodiscard]] std::string config() const { return config_.to_json(); }

 private:
  Config config_;
  Sampler sampler_;
  std::recursive_mutex mutex_;  // a signal's handler runs between two sweeps, and may call the sampler
};

/// One of the arrays by site or by link, which are most of a configuration.
template <auto Member>
py::bytes bytes_of(const Configuration& configuration) {
  return {reinterpret_cast<const char*>((configuration.*Member).data()), (configuration.*Member).size()};
}

/// As in configurations.jsonl, without those arrays.
std::string line_of(Configuration configuration) {
  configuration.monomers.clear();
  configuration.dimers.clear();
  configuration.currents.clear();
  std::string line = "{";
  internal::write_json_fields(configuration, [&](std::string_view piece) { line += piece; });
  return line + "}";
}

std::vector<double> doubles_in(const std::string& bytes) {
  std::vector<double> numbers(bytes.size() / sizeof(double));
  if (!numbers.empty()) std::memcpy(numbers.data(), bytes.data(), numbers.size() * sizeof(double));
  return numbers;
}

/// In the terms of result.json.
std::string estimate_of(const std::vector<std::pair<std::string, std::string>>& values_and_signs) {
  std::vector<Series> chains;
  chains.reserve(values_and_signs.size());
  for (const auto& [values, signs] : values_and_signs)
    chains.push_back({doubles_in(values), doubles_in(signs)});
  const SeriesEstimate found = estimate(chains);
  return internal::Json{{"value", internal::estimate_json(found.value)},
                        {"sign", internal::estimate_json(found.sign)},
                        {"diagnostics", internal::diagnostics_json(found.diagnostics)}}
      .dump();
}

/// The quoted error of a result with those deviations by chain and bin, or NaN, and its degrees of freedom.
std::pair<double, double> error_of(const std::vector<std::string>& chains) {
  internal::Histories deviations(chains.size());
  std::transform(chains.begin(), chains.end(), deviations.begin(), doubles_in);
  return {internal::with_quoted_error(internal::estimate_from_deviations(deviations)).error.value_or(NAN),
          internal::long_run_variance(deviations, 1).freedom};
}

/// A message may quote a path that is not UTF-8.
void raise(PyObject* kind, const std::exception& error) {
  PyErr_SetObject(kind, py::reinterpret_steal<py::object>(PyUnicode_DecodeFSDefault(error.what())).ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& error) {
    raise(PyExc_ValueError, error);
  } catch (const std::system_error& error) {
    raise(PyExc_OSError, error);
  }
}

void define(py::module_& module) {
  using Text = std::optional<std::string>;
  internal::hdf5::skip_cleanup_at_exit();
  py::register_local_exception_translator(translate);
  py::module_::import("atexit").attr("register")(py::cpp_function(Unlocked::stop_all));
  module.attr("version") = version();
  module.attr("commit") = commit();
  module.def(
      "read_config", [](const Path& file) { return py::bytes(internal::read_config_file(file)); }, "file"_a);
  module.def(
      "run",
      [](const std::string& config, const Path& directory, int threads, const Text& time_limit,
         const Text& checkpoint_every, const py::function& show, const py::function& notify) {
        run_in(Config::parse(config),
               {threads,
                directory,
                {},
                {},
                seconds_of("time_limit", time_limit),
                seconds_of("checkpoint_every", checkpoint_every)},
               show, notify);
      },
      "config"_a, "directory"_a, "threads"_a, "time_limit"_a, "checkpoint_every"_a, "show"_a, "notify"_a);
  module.def(
      "exact",
      [](const std::string& config, const Path& directory, int threads, const py::function& show) {
        solve_in(Config::parse(config), {threads, directory, {}}, show);
      },
      "config"_a, "directory"_a, "threads"_a, "show"_a);
  module.def(
      "merge",
      [](const std::vector<Path>& runs, const Path& directory) {
        merge(runs, {0, directory, {}, stop_by_exception()});
      },
      "runs"_a, "directory"_a, py::call_guard<Unlocked>());
  module.def("estimate", estimate_of, "chains"_a, py::call_guard<Unlocked>());
  module.def("error", error_of, "chains"_a);

  py::class_<Configuration>(module, "Configuration")
      .def_readonly("sign", &Configuration::sign)
      .def_readonly("lattice", &Configuration::lattice)
      .def("monomers", bytes_of<&Configuration::monomers>)
      .def("dimers", bytes_of<&Configuration::dimers>)
      .def("currents", bytes_of<&Configuration::currents>)
      .def("line", line_of);
  py::class_<SharedSampler>(module, "Sampler")
      .def(py::init([](const std::string& config, int chain) {
             const Unlocked unlocked;
             return std::make_unique<SharedSampler>(config, chain);
           }),
           "config"_a, "chain"_a)
      // Stored pickles call this, by the names of the module and the class.
      .def(py::init([](const std::string& config, const std::string& state) {
             const Unlocked unlocked;
             return std::make_unique<SharedSampler>(config, state);
           }),
           "config"_a, "state"_a)
      .def("__reduce__",
           [](SharedSampler& self) {
             return py::make_tuple(
                 py::type::of<SharedSampler>(),
                 py::make_tuple(py::bytes(self.config()), py::bytes(self.with(saved_state))));
           })
      .def("config", &SharedSampler::config)
      .def(
          "sweep",
          [](SharedSampler& self, std::uint64_t sweeps) {
            self.with([&](Sampler& sampler) { sampler.sweep(sweeps, SignalWatch()); });
          },
          "sweeps"_a)
      .def("sweeps", [](SharedSampler& self) { return self.with(std::mem_fn(&Sampler::sweeps)); })
      .def("configuration",
           [](SharedSampler& self) { return self.with(std::mem_fn(&Sampler::configuration)); })
      .def("result", [](SharedSampler& self) {
        return internal::point_json(self.with(std::mem_fn(&Sampler::result))).dump();
      });
}

}  // namespace
}  // namespace mdp::python

PYBIND11_MODULE(_core, module) { mdp::python::define(module); }
