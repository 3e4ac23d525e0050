#include "common/wire/rpc/route.h"

namespace subfloor {

Route::Route(Dialler dial, std::chrono::seconds patience)
    : dial_(std::move(dial)),
      patience_(patience),
      channel_(dial_()),
      dialled_at_(std::chrono::steady_clock::now()) {}

std::shared_ptr<grpc::Channel> Route::channel() {
  const MutexLock lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  if (dial_ && now - dialled_at_ >= patience_ &&
      channel_->GetState(false) == GRPC_CHANNEL_TRANSIENT_FAILURE) {
    channel_ = dial_();
    dialled_at_ = now;
  }
  return channel_;
}

}  // namespace subfloor
