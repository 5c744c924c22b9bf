#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "chain/measure.hpp"
#include "chain/move.hpp"
#include "chain/rate.hpp"

namespace mdp::internal {

/// When an estimator is taken. A sweep is one pass, or several on a small lattice.
enum class When { kEveryPass, kMeasuredPass, kMeasuredSweep };

/// How a move stands in a Pass. Its two names are part of the format of results and checkpoints.
struct MoveEntry {
  /// Of its counts, which moves of one name share. A heatbath, which cannot fail, may go without.
  std::string name;
  Rate rate = Rate::once();
  /// The group of its saved state and its rate's, if that is not its name.
  std::string saved_as = {};
};

/// The moves and estimators of a chain, in the order of their turns. Together they update the whole lattice
/// about once. It counts, paces and saves all moves alike.
class Pass {
 public:
  /// Gives the sign of the present configuration. It is empty where all are positive.
  using Sign = std::function<int()>;

  explicit Pass(Measurements& record, Sign sign = {}) : record_(record), sign_(std::move(sign)) {}
  Pass(const Pass&) = delete;
  Pass& operator=(const Pass&) = delete;
  ~Pass() = default;

  /// Makes a Move of that kind from the arguments. A loaded state that lacks it leaves it as it was made.
  template <std::derived_from<Move> Kind, class... Arguments>
  Kind& add_move(MoveEntry entry, Arguments&&... arguments) {
    auto turn =
        std::make_unique<MoveTurn<Kind>>(*this, std::move(entry), std::forward<Arguments>(arguments)...);
    Kind& move = turn->move;
    add(When::kEveryPass, std::move(turn));
    return move;
  }

  /// For a move with no state of its own: each attempt calls attempt(stream, tally).
  template <std::invocable<Stream&, Tally&> Attempt>
  void add_move(MoveEntry entry, Attempt attempt) {
    add_move<StatelessMove<Attempt>>(std::move(entry), std::move(attempt));
  }

  /// Makes a Measure of that kind from the arguments.
  template <std::derived_from<Measure> Kind, class... Arguments>
  Kind& add_measure(When when, Arguments&&... arguments) {
    auto measure = std::make_unique<Kind>(std::forward<Arguments>(arguments)...);
    Kind& added = *measure;
    measures_.push_back(std::move(measure));
    add_own_measure(when, added);
    return added;
  }

  /// For one that the chain owns, because moves feed it.
  template <std::derived_from<Measure> Kind>
  void add_own_measure(When when, Kind& measure) {
    add(when, std::make_unique<MeasureTurn<Kind>>(measure, sign_));
  }

  /// Bookkeeping that has to come between two turns.
  void add_step(When when, std::function<void(Phase)> step);

  /// What `list` adds has its turns that many times over.
  void repeat(int times, const std::function<void()>& list);

  void run(Phase phase, Stream& stream) {
    take_turns(phase == Phase::kMeasuring ? measuring_ : thermalizing_, phase, stream);
  }
  /// After the passes of a measured sweep.
  void end_sweep(Stream& stream) { take_turns(after_sweep_, Phase::kMeasuring, stream); }

  /// After the configuration, which an estimator may look at when it is loaded.
  void archive(const Archive& archive);

 private:
  struct Turn {
    virtual ~Turn() = default;
    virtual void take(Phase phase, Stream& stream) = 0;
    virtual void archive(const Archive& /*archive*/) {}
  };
  struct StepTurn;

  /// It holds the move by its own type, so that an attempt of a few nanoseconds needs no virtual call.
  template <class Kind>
  struct MoveTurn final : Turn {
    template <class... Arguments>
    MoveTurn(Pass& pass, MoveEntry listed, Arguments&&... arguments)
        : move(std::forward<Arguments>(arguments)...),
          entry(std::move(listed)),
          count(pass.count_of(entry)) {}

    void take(Phase phase, Stream& stream) override {
      Tally sum;
      move.begin_turn();
      move.end_turn(entry.rate.run(phase, stream, [&] {
        Tally tally;
        move.attempt(phase, stream, tally);
        sum += tally;
        return tally.work;
      }));
      count.attempts += sum.attempts;
      count.accepted += sum.accepted;
    }

    void archive(const Archive& archive) override { archive_move(move, entry, archive); }

    Kind move;
    MoveEntry entry;
    MoveCount& count;
  };

  template <class Kind>
  struct MeasureTurn final : Turn {
    MeasureTurn(Kind& listed, const Sign& of_chain) : measure(listed), sign(of_chain) {}
    void take(Phase /*phase*/, Stream& /*stream*/) override { measure.take(sign ? sign() : 1); }
    void archive(const Archive& archive) override { measure.archive(archive); }

    Kind& measure;
    const Sign& sign;
  };

  template <class Attempt>
  struct StatelessMove final : Move {
    explicit StatelessMove(Attempt given) : function(std::move(given)) {}
    void attempt(Phase /*phase*/, Stream& stream, Tally& tally) override { function(stream, tally); }
    Attempt function;
  };

  static void take_turns(const std::vector<Turn*>& turns, Phase phase, Stream& stream) {
    for (Turn* const turn : turns) turn->take(phase, stream);
  }
  static void archive_move(Move& move, MoveEntry& entry, const Archive& archive);
  MoveCount& count_of(const MoveEntry& entry);
  void add(When when, std::unique_ptr<Turn> turn);

  Measurements& record_;
  Sign sign_;
  MoveCount unnamed_;
  std::vector<std::unique_ptr<Measure>> measures_;
  std::vector<std::unique_ptr<Turn>> turns_;
  // The order of the turns, in which a repeated one stands several times.
  std::vector<Turn*> thermalizing_;
  std::vector<Turn*> measuring_;
  std::vector<Turn*> after_sweep_;
};

}  // namespace mdp::internal
