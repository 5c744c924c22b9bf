#pragma once

#include <pybind11/pybind11.h>
#include <unistd.h>

#include <chrono>
#include <map>
#include <thread>

namespace mdp::python {

/// Work without the interpreter's lock.
///
/// Python does not wait for daemon threads. It ends one that asks for the lock during its exit, in a way that
/// aborts C++, and then destroys the statics that our own threads use. So the exit first stops all such work,
/// with a SystemExit that threads take silently.
class Unlocked {
 public:
  Unlocked() {
    throw_if_exiting();
    ++count_;
    state_ = PyEval_SaveThread();
  }
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked() {
    PyEval_RestoreThread(state_);
    --count_;
  }

  /// The work calls this now and then, with the lock.
  static void throw_if_exiting() {
    if (exiting == std::thread::id() || exiting == std::this_thread::get_id()) return;
    PyErr_SetNone(PyExc_SystemExit);
    throw pybind11::error_already_set();
  }

  /// For the module atexit, which calls it while the lock still works.
  static void stop_all() {
    exiting = std::this_thread::get_id();
    while (working[getpid()] > 0) {
      const pybind11::gil_scoped_release release;
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  }

 private:
  // The lock guards both.
  static inline std::map<pid_t, int>
      working;  // by process, since a forked child has none of its parent's threads
  static inline std::thread::id exiting;

  int& count_ = working[getpid()];
  PyThreadState* state_ = nullptr;
};

}  // namespace mdp::python
