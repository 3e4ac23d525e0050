#include "client/spec/load_device.h"

#include <filesystem>
#include <iostream>

#include "common/formats/device_file.h"
#include "common/text/files.h"
#include "common/text/words.h"
#include "common/wire/channels/channel.h"
#include "common/wire/messages/nested.h"

namespace subfloor {

void LoadDevices(v1::JobSpec& spec) {
  for (v1::FlashDevice* device : FindAll<v1::FlashDevice>(spec)) {
    const std::string path = device->file();
    if (path.empty() || !device->levels().empty() || !device->voltages().empty()) continue;
    if (path == kTlcPreset && !std::filesystem::is_regular_file(path)) {
      *device = DeviceMessage(TlcPreset());
      continue;
    }
    std::vector<std::string> unused;
    *device = DeviceMessage(ParseDeviceFile(path, ReadFile(path, kMaxDeviceFileBytes), &unused));
    for (const std::string& heading : unused)
      std::cerr << Printable(path) << ": passed over the column " << Quote(heading) << '\n';
  }
}

}  // namespace subfloor
