#include "worker/tasks/set_blobs.h"

#include <algorithm>

#include "common/wire/messages/schema.h"
#include "common/wire/tally.h"

namespace subfloor {
namespace {

template <typename Message>
Message GetMessage(Blobs& blobs, const std::string& hash) {
  Message message;
  if (!message.ParseFromString(*blobs.Get(hash))) {
    throw std::runtime_error("blob " + hash + " is not a " + message.GetTypeName());
  }
  CheckKnown(message, "blob " + hash);
  return message;
}

template <typename Message>
Symmetry SymmetryNamedBy(Blobs& blobs, const Message& message) {
  const auto blob = GetMessage<v1::SymmetryBlob>(blobs, message.symmetry());
  Symmetry symmetry{.block_variables = blob.block_variables(),
                    .block_checks = blob.block_checks(),
                    .circulant = blob.circulant()};
  for (const v1::SymmetryBlob::Permutation& generator : blob.generators()) {
    symmetry.generators.emplace_back(generator.nodes().begin(), generator.nodes().end());
  }
  if (message.has_closing())
    symmetry.closing = Entry{message.closing().check(), message.closing().variable()};
  return symmetry;
}

}  // namespace

std::string SymmetryToBlob(const Symmetry& symmetry) {
  v1::SymmetryBlob blob;
  blob.set_block_variables(symmetry.block_variables);
  blob.set_block_checks(symmetry.block_checks);
  blob.set_circulant(symmetry.circulant);
  for (const NodePermutation& nodes : symmetry.generators) {
    blob.add_generators()->mutable_nodes()->Add(nodes.begin(), nodes.end());
  }
  return blob.SerializeAsString();
}

Symmetry GetSymmetry(Blobs& blobs, const v1::SearchTask& search) {
  return SymmetryNamedBy(blobs, search);
}

Symmetry GetSymmetry(Blobs& blobs, const v1::SetSource& source) {
  return SymmetryNamedBy(blobs, source);
}

SetSource GetSource(Blobs& blobs, const v1::SetSource& message) {
  SetSource source;
  for (const v1::SetSource::Level& level : message.levels()) {
    std::vector<int> variables;
    for (const std::string& hash : level.representatives()) {
      const auto blob = GetMessage<v1::RepresentativesBlob>(blobs, hash);
      variables.insert(variables.end(), blob.variables().begin(), blob.variables().end());
    }
    source.levels.push_back({level.range().a(), level.range().max_b(), std::move(variables)});
  }
  for (const v1::Word& trap : message.traps()) source.traps.push_back(WordOf(trap));
  return source;
}

std::string WordsToBlob(const WordList& words) {
  v1::WordsBlob blob;
  for (const auto& [set_class, symbols] : words) {
    v1::WordsBlob::Group& group = *blob.add_groups();
    *group.mutable_set_class() = ClassMessage(set_class);
    for (const auto& [variable, value] : symbols) {
      group.add_variables(variable);
      group.mutable_values()->push_back(static_cast<char>(value));
    }
  }
  return blob.SerializeAsString();
}

WordList GetWords(Blobs& blobs, const std::string& hash) {
  WordList words;
  const auto blob = GetMessage<v1::WordsBlob>(blobs, hash);
  for (const v1::WordsBlob::Group& group : blob.groups()) {
    std::vector<WrongSymbol>& symbols = words[ClassOf(group.set_class())];
    symbols.reserve(symbols.size() + group.variables_size());
    for (int i = 0; i < group.variables_size(); ++i)
      symbols.push_back({group.variables(i), static_cast<Symbol>(group.values().at(i))});
  }
  return words;
}

WordList GetWords(Blobs& blobs, const google::protobuf::RepeatedPtrField<std::string>& hashes) {
  WordList words;
  for (const std::string& hash : hashes) {
    for (const auto& [set_class, symbols] : GetWords(blobs, hash))
      words[set_class].insert(words[set_class].end(), symbols.begin(), symbols.end());
  }
  return words;
}

}  // namespace subfloor
