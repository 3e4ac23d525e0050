#pragma once

#include <string>

#include "subfloor/v1/floor_task.pb.h"
#include "worker/estimate/word_list.h"
#include "worker/tasks/task_context.h"

namespace subfloor {

// The blobs of floor_task.proto, to and from the mathematics.

std::string SymmetryToBlob(const Symmetry& symmetry);
Symmetry GetSymmetry(Blobs& blobs, const v1::SearchTask& search);
Symmetry GetSymmetry(Blobs& blobs, const v1::SetSource& source);

SetSource GetSource(Blobs& blobs, const v1::SetSource& message);

std::string WordsToBlob(const WordList& words);
WordList GetWords(Blobs& blobs, const std::string& hash);
// The words of all the lists together.
WordList GetWords(Blobs& blobs, const google::protobuf::RepeatedPtrField<std::string>& hashes);

}  // namespace subfloor
