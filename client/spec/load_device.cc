#include "client/spec/load_device.h"

#include "common/formats/device_file.h"
#include "common/text/files.h"
#include "common/wire/channel.h"

namespace subfloor {

std::vector<v1::FlashDevice*> DevicesOf(google::protobuf::Message& message) {
  if (auto* device = dynamic_cast<v1::FlashDevice*>(&message)) return {device};
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  std::vector<v1::FlashDevice*> devices;
  for (const google::protobuf::FieldDescriptor* field : fields) {
    if (field->message_type() == nullptr || field->is_repeated()) continue;
    for (v1::FlashDevice* device : DevicesOf(*reflection.MutableMessage(&message, field)))
      devices.push_back(device);
  }
  return devices;
}

void LoadDevices(v1::JobSpec& spec) {
  for (v1::FlashDevice* device : DevicesOf(spec)) {
    const std::string path = device->file();
    if (path.empty() || !device->levels().empty() || !device->voltages().empty()) continue;
    *device = DeviceMessage(ParseDeviceFile(path, ReadFile(path, kMaxDeviceFileBytes)));
  }
}

}  // namespace subfloor
