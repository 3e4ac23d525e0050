#pragma once

#include <utility>

#include "worker/channel/frame_sampler.h"

namespace subfloor {

// The base of a sampler that changes only a little of what another does.
class ForwardingSampler : public FrameSampler {
 public:
  explicit ForwardingSampler(std::unique_ptr<FrameSampler> inner) : inner_(std::move(inner)) {}

  void Draw(uint64_t frame) override { inner_->Draw(frame); }
  size_t normals() const override { return inner_->normals(); }
  void DrawFrom(std::span<const float> normals) override { inner_->DrawFrom(normals); }
  void FitNormals(std::span<float> normals, SeededRandom& random) override {
    inner_->FitNormals(normals.first(inner_->normals()), random);
  }
  void Emit(std::byte* input) const override { inner_->Emit(input); }

  int PlaceOf(int variable) const override { return inner_->PlaceOf(variable); }
  std::span<const int> CopiesOf(int variable) const override { return inner_->CopiesOf(variable); }
  int SeatOf(int position) const override { return inner_->SeatOf(position); }
  double most_tilt() const override { return inner_->most_tilt(); }
  int site_bits() const override { return inner_->site_bits(); }
  size_t features() const override { return inner_->features(); }
  void DropOverlaps(std::vector<Feature>& features, size_t first) const override {
    inner_->DropOverlaps(features, first);
  }
  double Moment(unsigned pattern, double tilt) const override {
    return inner_->Moment(pattern, tilt);
  }
  float Tilt(Feature feature, double tilt, double uniform) override {
    return inner_->Tilt(feature, tilt, uniform);
  }
  TiltFactors LogRatios(float* ratios, size_t stride) const override {
    return inner_->LogRatios(ratios, stride);
  }

 private:
  std::unique_ptr<FrameSampler> inner_;
};

}  // namespace subfloor
