#include "common/arrays/zip_archive.h"

#include <zip.h>
#include <memory>
#include <vector>

#include "common/input_error.h"

namespace subfloor {
namespace {

using Archive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

Archive OpenArchive(const std::string& name, std::string_view bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  Archive archive(zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
  if (archive) return archive;
  zip_source_free(source);
  Refuse("%s: starts as a zip archive, such as .xlsx or .npz, but is damaged or cut short", name);
}

// One more byte is asked for, since the checksum is tested at the end, and a size may be untrue.
std::string ReadMember(const std::string& name, zip_t* archive, const zip_stat_t& member) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive, member.index, 0), zip_fclose);
  if (!file) Refuse("%s: the archive cannot be unpacked: %s", name, zip_strerror(archive));
  std::string contents(member.size, '\0');
  char more = 0;
  if (zip_fread(file.get(), contents.data(), contents.size()) != std::ssize(contents) ||
      zip_fread(file.get(), &more, 1) != 0)
    Refuse("%s: the archive is damaged: a member does not unpack to what it states", name);
  return contents;
}

}  // namespace

bool LooksLikeZip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

ZipMembers Unzip(const std::string& name, std::string_view bytes, size_t most_bytes) {
  const Archive archive = OpenArchive(name, bytes);
  std::vector<zip_stat_t> members(zip_get_num_entries(archive.get(), 0));
  size_t left = most_bytes;
  for (size_t i = 0; i < members.size(); ++i) {
    if (zip_stat_index(archive.get(), i, 0, &members[i]) != 0)
      Refuse("%s: the archive is damaged", name);
    if (members[i].size > left) {
      Refuse("%s: unpacks to more than the limit of %d MiB; save the matrix in a sparse form", name,
             most_bytes >> 20);
    }
    left -= members[i].size;
  }
  ZipMembers contents;
  for (const zip_stat_t& member : members)
    contents[member.name] = ReadMember(name, archive.get(), member);
  return contents;
}

}  // namespace subfloor
