#include "runner/io/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

namespace salvage {
namespace {

namespace fs = std::filesystem;

void check(const std::error_code& code, const std::string& action, const std::string& path) {
  if (!code) return;
  throw Error(Fault::failed, fmt::format("cannot {} {}: {}", action, path, code.message()),
              "check the path, its permissions and the free space");
}

// A file that this process was given open, such as /dev/stdout, is written to where it stands.
std::optional<int> descriptor_of(const std::string& path, const struct stat& file) {
  std::vector<int> candidates{STDOUT_FILENO, STDERR_FILENO};
  if (path.starts_with("/dev/fd/") || path.starts_with("/proc/self/fd/"))
    candidates.insert(candidates.begin(), std::atoi(path.c_str() + path.rfind('/') + 1));
  for (const int candidate : candidates) {
    struct stat given {};
    if (fstat(candidate, &given) == 0 && given.st_dev == file.st_dev && given.st_ino == file.st_ino)
      return candidate;
  }
  return std::nullopt;
}

// The rights of a group are not for another.
void take_mode(int descriptor, const struct stat& model) {
  const bool has_group = fchown(descriptor, model.st_uid, model.st_gid) == 0 ||
                         fchown(descriptor, static_cast<uid_t>(-1), model.st_gid) == 0;
  fchmod(descriptor, model.st_mode & (has_group ? 0777U : 0707U));
}

}  // namespace

InputFile::InputFile(std::string path)
    : path_(std::move(path)), file_(path_ == "-" ? stdin : std::fopen(path_.c_str(), "rbe")) {
  if (file_ == nullptr) throw failure();
}

InputFile::~InputFile() {
  if (file_ != stdin) std::fclose(file_);
}

Error InputFile::failure() const {
  const bool is_misnamed =
      errno == ENOENT || errno == EISDIR || errno == ENOTDIR || errno == ENAMETOOLONG;
  return {is_misnamed ? Fault::bad_input : Fault::failed,
          fmt::format("cannot read {}: {}", path_, std::strerror(errno)),
          "check the path and its permissions"};
}

bool InputFile::read(std::string& bytes) {
  std::array<char, 1U << 16U> buffer;
  const size_t count = std::fread(buffer.data(), 1, buffer.size(), file_);
  if (std::ferror(file_) != 0) throw failure();
  bytes.append(buffer.data(), count);
  return count > 0;
}

std::string read_file(const std::string& path, size_t limit) {
  InputFile file(path);
  std::string bytes;
  bytes.reserve(static_cast<size_t>(std::min<uint64_t>(size_of_file(path), limit)));
  while (file.read(bytes)) {
    if (bytes.size() <= limit) continue;
    throw bad_input(
        fmt::format("{} is larger than the limit of {} MB for such a file", path, limit >> 20U),
        "check that it is the right file, or leave out what is not needed");
  }
  return bytes;
}

NewFile::NewFile(std::string path, Sync sync, const std::string& model)
    : path_(std::move(path)), needs_sync_(sync == Sync::yes) {
  struct stat old {};
  const bool is_there = stat(path_.c_str(), &old) == 0;
  if (const std::optional<int> open_one = is_there ? descriptor_of(path_, old) : std::nullopt) {
    descriptor_ = fcntl(*open_one, F_DUPFD_CLOEXEC, 0);
  } else if (is_there && !S_ISREG(old.st_mode)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);  // a device or a pipe
  } else {
    std::error_code ignored;
    if (fs::is_symlink(path_, ignored)) path_ = fs::weakly_canonical(path_, ignored);
    temporary_ = path_ + std::string(suffix);
    unlink(temporary_.c_str());
    const bool has_model = is_there || (!model.empty() && stat(model.c_str(), &old) == 0);
    descriptor_ =
        open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, has_model ? 0600 : 0666);
    if (descriptor_ >= 0 && has_model) take_mode(descriptor_, old);
  }
  if (descriptor_ < 0) throw failure();
}

NewFile::~NewFile() {
  close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

Error NewFile::failure() const {
  const bool is_full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
  return {
      Fault::failed, fmt::format("cannot write {}: {}", path_, std::strerror(errno)),
      is_full
          ? "make room on the disk and give the same command again; what was saved before is intact"
          : "check the path and its permissions"};
}

void NewFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw failure();
    bytes.remove_prefix(static_cast<size_t>(std::max<ssize_t>(count, 0)));
  }
}

void NewFile::sync() {
  if (!temporary_.empty() && std::exchange(needs_sync_, false) && fsync(descriptor_) != 0)
    throw failure();
}

void NewFile::commit() {
  if (temporary_.empty()) return;
  sync();
  if (rename(temporary_.c_str(), path_.c_str()) != 0) throw failure();
  temporary_.clear();
}

void write_file(const std::string& path, std::string_view bytes, Sync sync,
                const std::string& model) {
  NewFile file(path, sync, model);
  file.write(bytes);
  file.commit();
}

void sync_folder(const std::string& path) {
  const int folder = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);  // some file systems cannot, and need not
  close(folder);
}

FileLock::FileLock(const std::string& path, const std::string& owner)
    : descriptor_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) check({errno, std::generic_category()}, "write", path);
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0) return;
  if (errno != EWOULDBLOCK) {
    warning = "this file system has no locks: take care that only one process uses " + owner;
    return;
  }
  close(descriptor_);
  throw Error(Fault::failed, owner + " is in use by another salvage process",
              "wait for it to end, or use another folder");
}

FileLock::~FileLock() { close(descriptor_); }

void move_file(const std::string& from, const std::string& to) {
  if (rename(from.c_str(), to.c_str()) != 0 && errno != ENOENT)
    check({errno, std::generic_category()}, "rename", from);
}

bool exists(const std::string& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

uint64_t size_of_file(const std::string& path) {
  std::error_code failure;
  const uint64_t size = fs::file_size(path, failure);
  return failure ? 0 : size;
}

bool is_same_file(const std::string& a, const std::string& b) {
  std::error_code ignored;
  return fs::equivalent(a, b, ignored);
}

bool is_newer(const std::string& a, const std::string& b) {
  std::error_code ignored;
  return exists(a) && exists(b) &&
         std::filesystem::last_write_time(a, ignored) >
             std::filesystem::last_write_time(b, ignored);
}

void make_folder(const std::string& path) {
  std::error_code code;
  fs::create_directories(path, code);
  check(code, "create the folder", path);
}

void remove_path(const std::string& path) {
  std::error_code code;
  fs::remove_all(path, code);
  check(code, "remove", path);
}

std::vector<std::string> names_in(const std::string& folder) {
  std::error_code code;
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder, code))
    names.push_back(entry.path().filename());
  check(code, "list", folder);
  std::sort(names.begin(), names.end());
  return names;
}

std::string beside(const std::string& file, const std::string& name) {
  return fs::path(file).parent_path() / name;
}

}  // namespace salvage
