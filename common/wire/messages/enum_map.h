#pragma once

#include <array>
#include <initializer_list>
#include <optional>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_format.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/generated_enum_reflection.h"

namespace subfloor {

// What each value of one of the schema's enums stands for. A switch cannot be checked for missing
// cases, because a message may hold any number. A constexpr EnumMap does not compile unless it has
// every value from 1 to `kLast`, which is the enum's _MAX. The unspecified value, 0, is optional.
template <auto kLast, typename Meaning>
class EnumMap {
 public:
  using Enum = decltype(kLast);

  constexpr EnumMap(std::initializer_list<std::pair<Enum, Meaning>> entries) {
    for (const auto& [value, meaning] : entries) meanings_[value] = std::optional(meaning);
    for (int value = 1; value <= kLast; ++value) {
      if (!meanings_[value]) throw std::logic_error("a value of the enum has no entry");
    }
  }

  bool contains(Enum value) const { return value >= 0 && value <= kLast && meanings_[value]; }

  // Throws std::runtime_error for a value that comes from a later release.
  const Meaning& at(Enum value) const {
    if (contains(value)) return *meanings_[value];
    throw std::runtime_error(
        absl::StrFormat("%s has no value %d in this version of Subfloor; it needs a later release",
                        google::protobuf::GetEnumDescriptor<Enum>()->full_name(), value));
  }

 private:
  std::array<std::optional<Meaning>, kLast + 1> meanings_;
};

}  // namespace subfloor
