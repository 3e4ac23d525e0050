#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "google/protobuf/message.h"

namespace subfloor {

// Names a field, a case of a oneof or an enum value in `message`, at any depth, that this release
// does not know. Empty if there is none.
std::string FindUnknown(const google::protobuf::Message& message);

// Throws std::runtime_error if there is one. `what` names the message for people.
void CheckKnown(const google::protobuf::Message& message, const std::string& what);

// What some release knows of tasks and their blobs: the numbers of the fields and enum values. It
// is read from the generated code, so a new field needs nothing here. That rests on three rules: a
// field that is left out means what it meant before it existed, a new meaning takes a new field or
// enum value, and the message of a blob is Code or has a name that ends in Blob.
class Schema {
 public:
  // This release's, in the form of LeaseRequest.schema.
  static const std::string& OwnText();

  // The line that adds a plug-in to such a text.
  static std::string PluginLine(const std::string& hash) { return hash + " 0\n"; }

  // `text` has that form too. Throws InputError.
  explicit Schema(std::string_view text);

  // The same for equal texts.
  const std::string& hash() const { return hash_; }
  // Whether it lacks nothing that this release has, in tasks and blobs or in blobs alone.
  bool complete() const { return complete_; }
  bool complete_for_blobs() const { return partly_known_blobs_.empty(); }
  bool HasPlugin(const std::string& hash) const { return Knows(hash, 0); }

  // Names something that is set in the message or the blob, and that the other release would not
  // see. Empty if there is nothing.
  std::string FindMissing(const google::protobuf::Message& message) const;
  std::string FindMissingInBlob(const std::string& bytes) const;

 private:
  bool Covers(const google::protobuf::Descriptor& type) const;
  bool Knows(const std::string& type, int number) const;

  std::string hash_;
  std::map<std::string, std::set<int>> numbers_;  // By the full name of the message or enum.
  std::vector<const google::protobuf::Descriptor*> partly_known_blobs_;
  bool complete_ = false;
};

}  // namespace subfloor
