#include "common/formats/frames/frame_writer.h"

#include <algorithm>
#include <iostream>

#include "common/arrays/mat_file.h"
#include "common/arrays/npy.h"
#include "common/formats/frames/hex_words.h"
#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/gzip.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {

FrameWriter::Format FrameWriter::FormatOf(const std::string& path) {
  std::string name = Lowercase(path);
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  for (const char* ending : {".npz", ".json", ".xlsx", ".xls", ".bin", ".h5", ".pkl"}) {
    if (name.ends_with(ending))
      Refuse("%s: frames are written as .txt, .csv, .npy, .mat or .hex, and not as %s", path,
             ending);
  }
  if (IsHexPath(path)) return Format::kHex;
  if (name.ends_with(".npy")) return Format::kNpy;
  if (name.ends_with(".mat")) return Format::kMat;
  return name.ends_with(".csv") ? Format::kCsv : Format::kText;
}

void FrameWriter::CheckPath(const std::string& path) {
  CheckWritable(path);
  FormatOf(path);
}

FrameWriter::FrameWriter(const std::string& path, Contents contents)
    : contents_(std::move(contents)),
      format_(FormatOf(path)),
      gzip_(Lowercase(path).ends_with(".gz")),
      for_mat_{contents_.frames, contents_.width} {
  if (format_ == Format::kMat && contents_.frames > kMaxArrayNumbers / contents_.width)
    Refuse("%s: would have more than the limit of %d numbers; use .npy", path, kMaxArrayNumbers);
  if (format_ == Format::kHex && contents_.word_bits == 0)
    Refuse("%s: hexadecimal words need a binary code and a decoder in fixed point", path);
  if (!path.empty()) file_.emplace(path);
  if (format_ == Format::kNpy)
    bytes_ = FormatNpyHeader(contents_.frames, contents_.width, contents_.whole_numbers);
  if (format_ == Format::kText && !contents_.comment.empty())
    bytes_ = "# " + contents_.comment + "\n";
  if (format_ == Format::kHex) {
    bytes_ = absl::StrFormat("// %d-bit words. %s\n", contents_.word_bits,
                             contents_.comment.empty() ? contents_.variable : contents_.comment);
  }
}

void FrameWriter::Add(std::span<const double> frame, std::span<const std::string_view> labels) {
  constexpr size_t kMostHeld = 1 << 20;
  if (format_ == Format::kHex) {
    AddHex(frame, labels);
  } else if (frame.size() < contents_.width) {
    std::vector<double> filled(contents_.width);
    std::ranges::copy(frame, filled.begin());
    AddRow(filled);
  } else {
    AddRow(frame);
  }
  if (bytes_.size() > kMostHeld) Flush();
}

void FrameWriter::AddHex(std::span<const double> frame, std::span<const std::string_view> labels) {
  for (size_t i = 0; i < labels.size(); ++i) {
    absl::StrAppendFormat(&bytes_, "%s%s %.0f%s", i == 0 ? "// " : ", ", labels[i], frame[i],
                          i + 1 == labels.size() ? "\n" : "");
  }
  AppendHexWords(frame.subspan(labels.size()), contents_.word_bits, bytes_);
}

void FrameWriter::AddRow(std::span<const double> frame) {
  if (format_ == Format::kMat) {
    for_mat_.values.insert(for_mat_.values.end(), frame.begin(), frame.end());
  } else if (format_ == Format::kNpy) {
    AppendNpyValues(frame, contents_.whole_numbers, bytes_);
  } else {
    for (const double value : frame) {
      bytes_ +=
          contents_.whole_numbers ? std::to_string(static_cast<int>(value)) : FormatExactly(value);
      bytes_ += format_ == Format::kCsv ? ',' : ' ';
    }
    bytes_.back() = '\n';
  }
}

// A gzip file may be a run of members.
void FrameWriter::Flush() {
  if (file_) {
    file_->Write(gzip_ ? Gzip(bytes_) : bytes_);
  } else if (!(std::cout << bytes_)) {
    throw std::runtime_error("could not write the output");
  }
  bytes_.clear();
}

void FrameWriter::Finish() {
  if (format_ == Format::kMat) {
    MatVariables variables;
    variables[contents_.variable].array = std::move(for_mat_);
    bytes_ = FormatMatFile(variables);
  }
  Flush();
  if (file_) file_->Finish();
}

}  // namespace subfloor
