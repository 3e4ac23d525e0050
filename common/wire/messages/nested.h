#pragma once

#include <functional>
#include <string>
#include <vector>

#include "google/protobuf/message.h"

namespace subfloor {

// Visits `message` and every message that it holds, at any depth.
void VisitMessages(google::protobuf::Message& message,
                   const std::function<void(google::protobuf::Message&)>& visit);

// The values of all string fields in those messages, among them the hashes of blobs.
std::vector<std::string> FindStrings(google::protobuf::Message& message);

// The messages of one type, such as every CodeSpec of a job.
template <typename Wanted>
std::vector<Wanted*> FindAll(google::protobuf::Message& message) {
  std::vector<Wanted*> found;
  VisitMessages(message, [&](google::protobuf::Message& inner) {
    if (auto* wanted = dynamic_cast<Wanted*>(&inner)) found.push_back(wanted);
  });
  return found;
}

}  // namespace subfloor
