#include "server/jobs/distance/distance.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <cmath>

#include "common/seeded_random.h"
#include "common/stats/weights.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/job_steps.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

// The part of the job for random information sets. The exhaustive search comes first.
constexpr double kForLightWords = 0.1;

class DistanceSearch {
 public:
  DistanceSearch(JobContext& context, v1::Job& job)
      : spec_(job.spec().distance()),
        result_(*job.mutable_distance()),
        limits_(*result_.mutable_distance()),
        steps_(context, job, spec_.has_time() ? &spec_.time() : nullptr,
               spec_.has_work() ? &spec_.work() : nullptr),
        work_left_((1 - kForLightWords) * steps_.work().value_or(HUGE_VAL)) {
    result_.set_job_id(job.id());
    limits_.set_low(1);
  }

  // Weight by weight, so that a search that runs out still has a limit that it proved.
  bool Run() {
    if (!HasCodewords()) return false;
    double next = 0;  // The seconds that the next weight will take.
    for (double before = 0; next <= work_left_; limits_.set_low(limits_.low() + 1)) {
      const JobSteps::Batch batch = Count(next);
      double seconds = 0;
      bool finished = batch.finished;
      for (const v1::TaskResult* part : batch.results) {
        Take(part->distance().word());
        seconds += part->distance().seconds();
        finished = finished && part->distance().finished();
      }
      if (!batch.ended()) return false;
      if (!finished) break;
      if (limits_.high() == limits_.low()) {
        limits_.set_words(WordsIn(batch.results));
        return true;
      }
      work_left_ -= seconds;
      next = RoundedToBits(seconds * std::clamp(seconds / (before + 1e-9), 1.5, 30.0), 8);
      before = seconds;
    }
    return FindLightWords();
  }

 private:
  bool HasCodewords() {
    const std::string& code = steps_.spec().code().hash();
    const int n = steps_.context().GetCode(code)->n();
    if (steps_.context().GetCode(code)->checks() < n) return true;
    const std::optional<int> k = InformationSymbols(steps_.context(), code);
    if (k == 0) Refuse("the matrix has rank n = %d, so its only codeword is zero", n);
    return k.has_value();
  }

  std::vector<v1::TaskSpec> Tasks(int weight, int parts, double seconds) const {
    std::vector<v1::TaskSpec> tasks(parts);
    for (int part = 0; part < parts; ++part) {
      v1::DistanceTask& task = *tasks[part].mutable_distance();
      task.set_code(steps_.spec().code().hash());
      task.set_weight(weight);
      task.set_part(part);
      task.set_parts(parts);
      task.set_seconds(RoundedToBits(std::min(seconds, 1e9), 8));
      if (weight == 0) task.set_seed(MixBits(steps_.spec().seed()) + part);
    }
    return tasks;
  }

  bool FindLightWords() {
    const double seconds = kForLightWords * steps_.work().value_or(2 * steps_.planned_seconds());
    const int parts = static_cast<int>(std::clamp(seconds, 1.0, 1024.0));
    const JobSteps::Batch batch =
        steps_.RunUntil("light", 1, Tasks(0, parts, seconds / parts), "looking for light words", 1);
    for (const v1::TaskResult* part : batch.results) Take(part->distance().word());
    return batch.ended();
  }

  // Some parts take several times as long as others.
  JobSteps::Batch Count(double seconds) {
    const int parts = static_cast<int>(std::clamp(4 * seconds, 1.0, 1024.0));
    const int weight = limits_.low();
    return steps_.RunUntil(absl::StrFormat("weight/%d", weight), 1 - kForLightWords,
                           Tasks(weight, parts, work_left_ * std::min(1.0, 4.0 / parts)),
                           absl::StrFormat("searching all words of weight %d", weight));
  }

  void Take(const v1::Word& word) {
    if (word.variables().empty() || (limits_.has_high() && word.variables_size() >= limits_.high()))
      return;
    limits_.set_high(word.variables_size());
    *result_.mutable_variables() = word.variables();
    *result_.mutable_values() = word.values();
  }

  static uint64_t WordsIn(const std::vector<const v1::TaskResult*>& parts) {
    std::vector<uint64_t> sums;
    for (const v1::TaskResult* part : parts) {
      const auto& counts = part->distance().counts();
      sums.resize(std::max<size_t>(sums.size(), counts.size()));
      for (int i = 0; i < counts.size(); ++i) sums[i] += counts[i];
    }
    uint64_t words = 0;
    for (size_t i = 0; i < sums.size(); ++i) words += sums[i] / (i + 1);
    return words;
  }

  const v1::DistanceSpec& spec_;
  v1::DistanceResult& result_;
  v1::DistanceResult::Limits& limits_;
  JobSteps steps_;
  double work_left_;
};

}  // namespace

void NormaliseDistance(v1::JobSpec& job, const CodeByHash& /*codes*/) {
  constexpr double kUsualWork = 120;
  v1::DistanceSpec& spec = *job.mutable_distance();
  CheckWork(spec);
  CheckTime(spec);
  if (!spec.has_time() && !spec.has_work()) *spec.mutable_work() = DurationOf(kUsualWork);
}

bool DriveDistance(JobContext& context, v1::Job& job) { return DistanceSearch(context, job).Run(); }

}  // namespace subfloor
