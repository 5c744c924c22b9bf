#include "chain/chain.hpp"

#include <fmt/format.h>

#include "mdp/config.hpp"

namespace mdp::internal {

void Chain::archive(const Archive& archive) {
  // The first release saved no version.
  int version = archive.is_loading() ? 1 : state_version();
  if (!archive.lacks("version")) archive.value("version", version);
  if (version > state_version()) {
    throw InputError(fmt::format(
        "a checkpoint holds a chain's state of version {}, and this mdpworm reads up to {}; use a newer one",
        version, state_version()));
  }
  if (archive.has_streams()) {
    stream_.archive(archive.group("stream"));
    measurements_.archive(archive.group("measurements"));
  }
  archive_model(archive.group("model").of_version(version));
}

}  // namespace mdp::internal
