#include "core/formats/bytes.h"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

namespace fs = std::filesystem;

constexpr size_t kPieceBytes = size_t{1} << 16;

absl::Status SystemError(std::string_view doing) {
  const int number = errno;
  return Error(absl::ErrnoToStatusCode(number), "cannot {}: {}", doing,
               std::generic_category().message(number));
}

absl::StatusOr<std::shared_ptr<FILE>> Open(const std::string& path,
                                           const char* mode) {
  FILE* file = std::fopen(path.c_str(), mode);
  if (file == nullptr) return SystemError(mode[0] == 'r' ? "read" : "write");
  return std::shared_ptr<FILE>(file, [](FILE* f) { std::fclose(f); });
}

absl::Status WriteTo(FILE* file, const ByteProducer& produce) {
  RECOURSE_RETURN_IF_ERROR(produce([file](std::string_view piece) {
    const size_t written = std::fwrite(piece.data(), 1, piece.size(), file);
    return written == piece.size() ? absl::OkStatus() : SystemError("write");
  }));
  return std::fflush(file) == 0 ? absl::OkStatus() : SystemError("write");
}

absl::Status Replace(const fs::path& path, const ByteProducer& produce) {
  const std::string draft = fmt::format("{}.{}.part", path.string(), getpid());
  RECOURSE_ASSIGN_OR_RETURN(const auto file, Open(draft, "wb"));
  std::error_code error;
  if (const fs::file_status old = fs::status(path, error); fs::exists(old)) {
    fs::permissions(draft, old.permissions(), error);
  }
  absl::Status status = WriteTo(file.get(), produce);
  if (status.ok() && (fsync(fileno(file.get())) != 0 ||
                      std::rename(draft.c_str(), path.c_str()) != 0)) {
    status = SystemError("write");
  }
  if (!status.ok()) fs::remove(draft, error);
  return status;
}

absl::Status Write(const std::string& path, const ByteProducer& produce) {
  std::error_code error;
  if (!fs::exists(path, error)) return Replace(path, produce);
  if (fs::is_regular_file(path, error)) {
    const fs::path target = fs::canonical(path, error);
    if (!error) return Replace(target, produce);
  }
  // A pipe or a device cannot be replaced.
  RECOURSE_ASSIGN_OR_RETURN(const auto file, Open(path, "wb"));
  return WriteTo(file.get(), produce);
}

}  // namespace

ByteSource StringSource(std::string_view bytes) {
  return [bytes]() mutable -> absl::StatusOr<std::string_view> {
    const std::string_view piece = bytes.substr(0, kPieceBytes);
    bytes.remove_prefix(piece.size());
    return piece;
  };
}

absl::StatusOr<ByteSource> FileSource(const std::string& path) {
  std::shared_ptr<FILE> file(stdin, [](FILE*) {});
  if (path != "-") {
    RECOURSE_ASSIGN_OR_RETURN(file, Open(path, "rb"));
  }
  return [file, buffer = std::string(kPieceBytes, '\0')]() mutable
             -> absl::StatusOr<std::string_view> {
    const ssize_t size = TEMP_FAILURE_RETRY(
        read(fileno(file.get()), buffer.data(), buffer.size()));
    if (size < 0) return SystemError("read");
    return std::string_view(buffer.data(), size);
  };
}

absl::Status WriteFile(const std::string& path, const ByteProducer& produce) {
  if (path == "-") return WriteTo(stdout, produce);
  return At(Printable(path), Write(path, produce));
}

}  // namespace recourse
