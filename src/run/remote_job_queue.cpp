#include "run/remote_job_queue.hpp"

#include <nlohmann/json.hpp>

namespace mdp::internal {
namespace {

Json answer(JobQueue& queue, const Json& question) {
  if (question.at("ask") == "report")
    return queue.report({question.at("cost"),
                         question.at("finished"),
                         question.at("stop"),
                         {question.at("slow_job"), question.at("slow_seconds")}});
  if (question.at("ask") == "checkpoint") {
    queue.note_checkpoint(question.at("file"), question.at("chains"));
    return {};
  }
  const std::optional<Assignment> assignment = queue.next_job();
  if (!assignment) return {};
  if (!assignment->saved) return {{"job", assignment->job}};
  return {{"job", assignment->job}, {"file", assignment->saved->file}, {"saved", assignment->saved->saved}};
}

}  // namespace

Json RemoteJobQueue::ask(const Json& question) {
  const std::scoped_lock lock(mutex_);
  return Json::parse(ranks_.ask(question.dump()));
}

std::optional<Assignment> RemoteJobQueue::next_job() {
  const Json reply = ask({{"ask", "job"}});
  if (reply.is_null()) return std::nullopt;
  Assignment assignment{reply.at("job"), std::nullopt};
  if (reply.contains("file")) assignment.saved = {reply.at("file"), reply.at("saved")};
  return assignment;
}

bool RemoteJobQueue::report(const Report& report) {
  return ask({{"ask", "report"},
              {"cost", report.cost},
              {"finished", report.finished_jobs},
              {"stop", report.wants_to_stop},
              {"slow_job", report.slowest.job},
              {"slow_seconds", report.slowest.seconds}});
}

void RemoteJobQueue::note_checkpoint(const std::string& file, const std::vector<SavedChain>& chains) {
  ask({{"ask", "checkpoint"}, {"file", file}, {"chains", chains}});
}

void RemoteJobQueue::leave() { ask({{"ask", "leave"}}); }

JobQueueServer::JobQueueServer(Communicator& ranks, JobQueue& queue)
    : thread_(std::async(std::launch::async, [this, &ranks, &queue] {
        for (int assistants = ranks.size() - 1; assistants > 0 && !is_abandoned_;) {
          ranks.serve([&](const std::string& text) {
            const Json question = Json::parse(text);
            if (question.at("ask") != "leave") return answer(queue, question).dump();
            --assistants;
            return Json().dump();
          });
        }
      })) {}

bool JobQueueServer::is_done(std::chrono::milliseconds patience) {
  if (thread_.valid() && thread_.wait_for(patience) == std::future_status::ready) thread_.get();
  return !thread_.valid();
}

}  // namespace mdp::internal
