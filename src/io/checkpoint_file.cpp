#include "io/checkpoint_file.hpp"

#include <nlohmann/json.hpp>

namespace mdp::internal {
namespace {

using hdf5::Type;

/// Long arrays of reals are fields on the lattice, which do not compress, and go to the last of these.
constexpr std::array<const char*, 3> kStores = {"integers", "reals", "bulk"};
constexpr std::size_t kShortestBulk = std::size_t{1} << 15;
/// A field's row: its name, store, start and size.
constexpr std::size_t kRow = 4;

}  // namespace

CheckpointWriter::CheckpointWriter(const std::filesystem::path& file, std::uint64_t seed)
    : file_(file, kCheckpointFormat), seed_(seed) {
  file_.create("index", Type::kByte, {}, true);
  file_.create(fields_.name, Type::kInteger, {}, true);
  file_.create(integers_.name, Type::kInteger, {}, true);
  file_.create(reals_.name, Type::kReal, {}, true);
  file_.create(bulk_.name, Type::kReal, {}, false);
}

void CheckpointWriter::add(SavedChain chain, const ArchiveUser& save) {
  chain.first_field = fields_.size() / kRow;
  save(Archive::saving(*this));
  chain.fields = fields_.size() / kRow - chain.first_field;
  chains_.push_back(std::move(chain));
}

std::size_t CheckpointWriter::bytes() const {
  return 8 * (fields_.size() + integers_.size() + reals_.size() + bulk_.size());
}

void CheckpointWriter::begin(const std::string& name, Shape shape) {
  is_bulk_ = shape.is_real && shape.size >= kShortestBulk;
  const int store = (shape.is_real ? 1 : 0) + (is_bulk_ ? 1 : 0);
  const std::array<std::size_t, 3> starts = {integers_.size(), reals_.size(), bulk_.size()};
  const std::array<std::int64_t, kRow> row = {names_.try_emplace(name, names_.size()).first->second, store,
                                              static_cast<std::int64_t>(starts[store]),
                                              static_cast<std::int64_t>(shape.size)};
  push<std::int64_t>(fields_, row);
}

template <class Number>
void CheckpointWriter::push(Column<Number>& column, std::span<const Number> numbers,
                            std::size_t most_waiting) {
  column.waiting.insert(column.waiting.end(), numbers.begin(), numbers.end());
  if (column.waiting.size() <= most_waiting) return;
  file_.write(column.name, column.stored, column.waiting.size(), column.waiting.data());
  column.stored += column.waiting.size();
  column.waiting.clear();
}

template void CheckpointWriter::push(Column<std::int64_t>&, std::span<const std::int64_t>, std::size_t);
template void CheckpointWriter::push(Column<double>&, std::span<const double>, std::size_t);

std::vector<SavedChain> CheckpointWriter::commit() {
  for (auto* column : {&fields_, &integers_}) push(*column, {}, 0);
  for (auto* column : {&reals_, &bulk_}) push(*column, {}, 0);
  std::vector<std::string> names(names_.size());
  for (const auto& [name, number] : names_) names[number] = name;
  const std::string index = Json{{"seed", seed_}, {"names", names}, {"chains", chains_}}.dump();
  file_.write("index", 0, index.size(), index.data());
  file_.commit();
  return std::move(chains_);
}

CheckpointReader::CheckpointReader(const std::filesystem::path& file) : file_(file, kCheckpointFormat) {
  std::string text(file_.size("index"), ' ');
  file_.read("index", Type::kByte, 0, text.size(), text.data());
  try {
    const Json index = Json::parse(text);
    index.at("seed").get_to(seed_);
    index.at("names").get_to(names_);
    index.at("chains").get_to(chains_);
  } catch (const Json::exception&) {
    throw UnusableFile(file, "its index cannot be read");
  }
  for (std::size_t i = 0; i < kStores.size(); ++i) sizes_[i] = file_.size(kStores[i]);
}

void CheckpointReader::read_fields(const SavedChain& chain) {
  const std::size_t rows = file_.size("fields") / kRow;
  if (chain.fields > rows || chain.first_field > rows - chain.fields)
    throw std::runtime_error("a chain lies beyond its fields");
  std::vector<std::int64_t> table(chain.fields * kRow);
  file_.read("fields", Type::kInteger, chain.first_field * kRow, table.size(), table.data());
  fields_.clear();
  for (std::size_t i = 0; i < table.size(); i += kRow) {
    const auto column = [&](std::size_t j) { return static_cast<std::size_t>(table[i + j]); };
    const Field field{column(1), column(2), column(3)};
    if (column(0) >= names_.size() || field.store >= sizes_.size() || field.size > sizes_[field.store] ||
        field.start > sizes_[field.store] - field.size) {
      throw std::runtime_error("a field lies beyond its numbers");
    }
    fields_[names_[column(0)]] = field;
  }
}

void CheckpointReader::load(const SavedChain& chain, const ArchiveUser& load) {
  try {
    read_fields(chain);
    load(Archive::loading(*this));
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw UnusableFile(file_.path(), error.what());
  } catch (const std::logic_error&) {
    throw UnusableFile(file_.path(), "a chain in it breaks its model's constraints");
  }
}

std::vector<std::string> CheckpointReader::names() const {
  std::vector<std::string> names;
  for (const auto& entry : fields_) names.push_back(entry.first);
  return names;
}

std::optional<Shape> CheckpointReader::find(const std::string& name) const {
  const auto field = fields_.find(name);
  if (field == fields_.end()) return std::nullopt;
  return Shape{field->second.store > 0, field->second.size};
}

template <class Number>
void CheckpointReader::read_through(Window<Number>& window, const Field& field, std::size_t offset,
                                    std::span<Number> numbers) const {
  constexpr std::size_t kWindow = 4096;
  const std::size_t start = field.start + offset;
  if (field.store != window.store || start < window.start ||
      start + numbers.size() > window.start + window.numbers.size()) {
    window = {field.store, start,
              std::vector<Number>(std::min(std::max(kWindow, numbers.size()), sizes_[field.store] - start))};
    file_.read(kStores[field.store], field.store > 0 ? Type::kReal : Type::kInteger, start,
               window.numbers.size(), window.numbers.data());
  }
  std::copy_n(window.numbers.data() + (start - window.start), numbers.size(), numbers.begin());
}

void CheckpointReader::read(const std::string& name, std::size_t offset,
                            std::span<std::int64_t> numbers) const {
  read_through(integers_, fields_.at(name), offset, numbers);
}

void CheckpointReader::read(const std::string& name, std::size_t offset, std::span<double> numbers) const {
  read_through(reals_, fields_.at(name), offset, numbers);
}

}  // namespace mdp::internal
