#pragma once

#include "common/input_error.h"
#include "common/text/words.h"
#include "grpcpp/support/status.h"
#include "server/scheduler/scheduler.h"

namespace subfloor {

inline grpc::Status Stopping() {
  return {grpc::StatusCode::UNAVAILABLE, "the coordinator is stopping"};
}

// Runs the body of an RPC, and turns what it throws into the status that the schema promises.
template <typename Body>
grpc::Status Guarded(Scheduler& scheduler, const Body& body) {
  try {
    if (!scheduler.closed()) body();
    if (scheduler.closed()) return Stopping();
    return grpc::Status::OK;
  } catch (const InputError& error) {
    return {grpc::StatusCode::INVALID_ARGUMENT, Printable(error.what())};
  } catch (const NotFound& error) {
    return {grpc::StatusCode::NOT_FOUND, Printable(error.what())};
  } catch (const std::exception& error) {
    return {grpc::StatusCode::INTERNAL, Printable(error.what())};
  }
}

// The same for a call that does not wait on purpose, and so has a latency to record.
template <typename Body>
grpc::Status Timed(Scheduler& scheduler, const char* method, const Body& body) {
  const double start = SteadySeconds();
  grpc::Status status = Guarded(scheduler, body);
  scheduler.metrics().TimeCall(method, SteadySeconds() - start);
  return status;
}

}  // namespace subfloor
