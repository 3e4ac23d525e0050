#pragma once

#include <vector>

#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// Every Flash device that a message holds, at any depth.
std::vector<v1::FlashDevice*> DevicesOf(google::protobuf::Message& message);

// Replaces each device's file by what it holds. Throws InputError.
void LoadDevices(v1::JobSpec& spec);

}  // namespace subfloor
