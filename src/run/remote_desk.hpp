#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <mutex>

#include "run/desk.hpp"
#include "run/team.hpp"

// The two ends of a Desk that is on another rank. Only job numbers and indices travel: each rank reads and
// writes its own chains' checkpoints.
namespace mdp::internal {

class RemoteDesk final : public Desk {
 public:
  explicit RemoteDesk(Team& team) : team_(team) {}

  std::optional<Assignment> next_job() override;
  bool report(const Report& report) override;
  void note_checkpoint(const std::string& file, const std::vector<SavedChain>& chains) override;
  /// Says that this rank has done all that it will.
  void leave();

 private:
  Json ask(const Json& question);

  Team& team_;
  std::mutex mutex_;
};

/// Answers the assistants on a thread of its own, until all have left.
class DeskServer {
 public:
  DeskServer(Team& team, Desk& desk);
  DeskServer(const DeskServer&) = delete;
  DeskServer& operator=(const DeskServer&) = delete;
  ~DeskServer() { is_abandoned_ = true; }

  /// Whether the last has left, or does within `patience`. Throws what the server has failed with.
  bool is_done(std::chrono::milliseconds patience);

 private:
  std::atomic<bool> is_abandoned_ = false;
  std::future<void> thread_;
};

}  // namespace mdp::internal
