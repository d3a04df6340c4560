#include "c/container.h"

#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <system_error>

#include "support/error.h"

namespace damn::c {
namespace {

const std::string kMagic =
    "\x89"
    "DAMN\r\n\x1a";
constexpr size_t kVersionAt = 8, kLengthAt = 12, kChecksumAt = 16;
constexpr uint32_t kVersion = 1, kLongestHeader = 1 << 24;

uint32_t wordAt(const std::string& bytes, size_t at) {
  uint32_t word;
  std::memcpy(&word, bytes.data() + at, sizeof word);
  return word;
}

uint32_t checksumOf(const std::string& bytes) {
  return ::crc32(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

bool isPermutation(const int32_t* indices, int64_t count) {
  std::vector<bool> seen(count);
  for (int64_t k = 0; k < count; k++) {
    if (indices[k] < 0 || indices[k] >= count || seen[indices[k]]) return false;
    seen[indices[k]] = true;
  }
  return true;
}

}  // namespace

Container::Container(int fd, uint64_t offset, uint64_t size, int depth)
    : fd_(fd), depth_(depth), offset_(offset), size_(size) {
  const std::string text = readHeaderText();
  headerEnd_ = kPreambleBytes + text.size();
  header_ = parseHeader(text);
  checkHeaderRules(header_, headerEnd_, depth);
  for (const Section& section : header_.sections) sectionIndex_.emplace(section.name, sectionIndex_.size());
  const uint64_t due = aligned(header_.sections.empty() ? headerEnd_ : checksumsEnd(header_.sections.back()));
  if (size < due) {
    throw Error("TRUNCATED", "the file has " + std::to_string(size) + " of its " + std::to_string(due) + " bytes");
  }
  checkData(size == due, "the last section is followed by stray bytes");
}

std::string Container::read(uint64_t start, uint64_t length) const {
  std::string bytes(length, '\0');
  for (uint64_t done = 0; done < length;) {
    const ssize_t count = pread(fd_, bytes.data() + done, length - done, offset_ + start + done);
    if (count < 0 && errno != EINTR) throw std::system_error(errno, std::generic_category());
    if (count == 0) throw Error("TRUNCATED", "the file became shorter while it was open");
    done += std::max<ssize_t>(count, 0);
  }
  return bytes;
}

std::string Container::readHeaderText() const {
  const std::string preamble = read(0, std::min(kPreambleBytes, size_));
  if (preamble.substr(0, kMagic.size()) != kMagic.substr(0, preamble.size())) {
    throw Error("NOT_DAMN", "this is not a .damn file, or its preamble is damaged");
  }
  if (preamble.size() < kPreambleBytes) throw Error("TRUNCATED", "the file ends inside the preamble");
  if (const uint32_t version = wordAt(preamble, kVersionAt); version != kVersion) {
    const std::string given = "the preamble gives format version " + std::to_string(version);
    throw Error("UNSUPPORTED_VERSION", given + ", and this library reads version " + std::to_string(kVersion));
  }
  const uint32_t length = wordAt(preamble, kLengthAt);
  checkHeader(length <= kLongestHeader, "it is longer than the format allows");
  if (kPreambleBytes + length > size_) throw Error("TRUNCATED", "the file ends inside the header");
  std::string text = read(kPreambleBytes, length);
  if (checksumOf(preamble.substr(0, kChecksumAt) + text) != wordAt(preamble, kChecksumAt)) {
    throw Error("CHECKSUM_MISMATCH", "the header does not match its checksum");
  }
  return text;
}

Container Container::nested(const std::string& name) const {
  return {fd_, offset_ + section(name).offset, section(name).length, depth_ + 1};
}

void Container::readSection(const Section& section, const std::function<void(const std::string&)>& take) const {
  const uint64_t end = section.offset + section.length;
  const std::string checksums = read(end, checksumsEnd(section) - end);
  for (size_t index = 0; 4 * index < checksums.size(); index++) {
    const uint64_t start = section.offset + index * kCheckedChunkBytes;
    const std::string chunk = read(start, std::min(kCheckedChunkBytes, end - start));
    if (checksumOf(chunk) != wordAt(checksums, 4 * index)) {
      const std::string place = " in the chunk at byte " + std::to_string(offset_ + start);
      throw Error("CHECKSUM_MISMATCH", "section " + quoted(section.name) + " does not match its checksum" + place);
    }
    take(chunk);
  }
}

void Container::checkPadding() const {
  const auto checkAt = [&](uint64_t start) {
    if (read(start, aligned(start) - start).find_first_not_of('\0') == std::string::npos) return;
    throw Error("INVALID_DATA", "the padding at byte " + std::to_string(offset_ + start) + " is not zero");
  };
  checkAt(headerEnd_);
  for (const Section& section : header_.sections) checkAt(checksumsEnd(section));
}

std::vector<int32_t> Container::readPermutation() const {
  if (!header_.permutation) return {};
  std::vector<int32_t> indices(header_.permutationLength());
  char* next = reinterpret_cast<char*>(indices.data());
  readSection(section(*header_.permutation),
              [&](const std::string& chunk) { next = std::copy(chunk.begin(), chunk.end(), next); });
  checkData(isPermutation(indices.data(), header_.rows) &&
                isPermutation(indices.data() + header_.rows, indices.size() - header_.rows),
            "the permutation does not hold each index exactly once");
  return indices;
}

StoredMatrix Container::storedMatrix(const uint8_t* mapping) const {
  StoredMatrix stored;
  spmv::Description& matrix = stored.description;
  matrix.rows = header_.rows, matrix.columns = header_.columns, matrix.entries = header_.entries;
  matrix.symmetry = header_.symmetry, matrix.scalarType = header_.scalarType;
  for (const Part& part : header_.parts) {
    spmv::PartDescription& described = matrix.parts.emplace_back(spmv::PartDescription{part.layout, part.numbers, {}});
    for (const auto& [key, name] : part.arrays) {
      described.arrays[key] = {mapping ? mapping + section(name).offset : nullptr, section(name).length};
      described.numbers[key] = section(name).offset;
    }
  }
  stored.bandwidth = header_.bandwidth, stored.dense = header_.dense;
  stored.storage.fd = fd_, stored.storage.fileOffset = offset_;
  return stored;
}

}  // namespace damn::c
